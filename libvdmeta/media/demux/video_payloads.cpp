#include "demux/video_payloads.hpp"

#include "payload/payload.hpp"
#include "records/seal.hpp"

namespace vdmeta {

void PayloadCollector::add(const OrderedPacket& packet) {
  if (!packet.unit || packet.slot < 0) return;
  const AccessUnit::Message* ours = packet.unit->find_ours();
  slots_[packet.slot] = {packet.shown,
                         {packet.frame, ours == nullptr ? Bytes() : ours->sei.payload}};
}

std::optional<FramePayload> PayloadCollector::pop() {
  while (auto node = slots_.extract(next_slot_)) {
    ++next_slot_;
    auto& [shown, entry] = node.mapped();
    v1::Record record;
    if ((!shown || carried_) && !open_payload(entry.payload, record)) {
      if (!record.has_sequence() && carried_) {
        *record.mutable_sequence() = *carried_;
        entry.payload = seal_payload(record);
      }
      carried_ = !shown && record.has_sequence() ? std::optional(record.sequence()) : std::nullopt;
    }
    if (shown) return std::move(entry);
  }
  return std::nullopt;
}

PictureFacts VideoPayloads::facts() const {
  const AVCodecParameters& video = *demuxer_.video().codecpar;
  const char* format = av_get_pix_fmt_name(static_cast<AVPixelFormat>(video.format));
  return {avcodec_get_name(video.codec_id), demuxer_.size(), format == nullptr ? "unknown" : format,
          av_q2d(demuxer_.frame_rate()), colour_tags(video)};
}

std::optional<FramePayload> VideoPayloads::next() {
  while (true) {
    if (std::optional<FramePayload> entry = collector_.pop()) return entry;
    const std::unique_ptr<OrderedPacket> packet = packets_.next();
    if (!packet) return std::nullopt;
    // Encryption may leave SEI in the clear.
    if (packet->unit && packet->unit->find_ours() == nullptr)
      demuxer_.require_clear(demuxer_.video().index);
    collector_.add(*packet);
  }
}

}  // namespace vdmeta
