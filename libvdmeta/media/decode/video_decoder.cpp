#include "decode/video_decoder.hpp"

extern "C" {
#include <libavutil/cpu.h>
#include <libavutil/hwcontext.h>
}

#include "base/error.hpp"
#include "base/report.hpp"
#include "decode/frame_download.hpp"
#include "demux/whole_picture.hpp"
#include "records/stated_layout.hpp"

namespace vdmeta {
namespace {
/// Past this much between entry points, decoding starts early rather than hold more.
constexpr size_t kMostHeldBytes = size_t{128} << 20;
/// Some of FFmpeg's AV1 decoders refuse, or complain of, metadata that they do not know.
PacketPtr for_decoder(OrderedPacket& packet) {
  if (!syntax_of(packet.unit->format().codec).has_obus() ||
      packet.unit->find(sei::kUserDataUnregistered) == nullptr)
    return std::move(packet.av);
  PacketPtr bare = make_packet(packet.unit->rewritten(
      [](const SeiMessage& message) { return message.type == sei::kUserDataUnregistered; }, {}));
  av_check(av_packet_copy_props(bare.get(), packet.av.get()), "cannot copy a packet");
  return bare;
}

/// The usual one may be a library's, which drives no hardware. That for AV1 is.
const AVCodec* find_hardware_decoder(AVCodecID codec) {
  void* place = nullptr;
  while (const AVCodec* decoder = av_codec_iterate(&place)) {
    if (decoder->id == codec && av_codec_is_decoder(decoder) != 0 &&
        decoder->wrapper_name == nullptr)
      return decoder;
  }
  return nullptr;
}

}  // namespace

bool falls_back_to_software(AVCodecID codec) {
  return find_hardware_decoder(codec) == avcodec_find_decoder(codec);
}

BufferPtr open_hardware_decoder(AVCodecID codec) {
  const AVCodec* decoder = find_hardware_decoder(codec);
  for (int index = 0; decoder != nullptr; ++index) {
    const AVCodecHWConfig* config = avcodec_get_hw_config(decoder, index);
    if (config == nullptr) break;
    const bool is_wanted = config->device_type == AV_HWDEVICE_TYPE_VAAPI ||
                           config->device_type == AV_HWDEVICE_TYPE_CUDA;
    AVBufferRef* device = nullptr;
    if (is_wanted && av_hwdevice_ctx_create(&device, config->device_type, nullptr, nullptr, 0) >= 0)
      return BufferPtr(device);
  }
  take_av_log();
  return nullptr;
}

VideoDecoder::VideoDecoder(Demuxer& demuxer, OnDamage on_damage, AVBufferRef* hardware)
    : demuxer_(demuxer), on_damage_(on_damage), clock_(demuxer) {
  const AVCodecParameters& parameters = *demuxer.video().codecpar;
  require_whole_picture(demuxer);
  const AVCodec* codec =
      (hardware == nullptr ? avcodec_find_decoder : find_hardware_decoder)(parameters.codec_id);
  if (codec == nullptr) {
    fail("{}: FFmpeg has no decoder for {}", demuxer.name(), avcodec_get_name(parameters.codec_id));
  }
  const std::string what = demuxer.name() + ": cannot start the decoder";
  context_.reset(allocated(avcodec_alloc_context3(codec)));
  av_check(avcodec_parameters_to_context(context_.get(), &parameters), what);
  set_colour_tags(*context_, {});  // so that frames show only what the bitstream says
  context_->thread_count = 0;
  // Each thread past the first holds a frame back.
  constexpr double kLiveDelaySeconds = 0.1;
  if (demuxer.options().is_live)
    context_->thread_count = std::clamp(
        static_cast<int>(kLiveDelaySeconds * av_q2d(demuxer.frame_rate())), 1, av_cpu_count());
  context_->apply_cropping = 0;
  if (hardware != nullptr) {
    context_->hw_device_ctx = allocated(av_buffer_ref(hardware));
    context_->extra_hw_frames = 3;  // a seek holds two, and one is being fetched
  }
  context_->max_pixels = std::min<int64_t>(demuxer.options().max_pixels, INT_MAX);
  context_->pkt_timebase = demuxer.video().time_base;
  if (on_damage == OnDamage::fail && !demuxer.config()) context_->err_recognition |= AV_EF_EXPLODE;
  av_check(avcodec_open2(context_.get(), codec, nullptr), what);
  if (demuxer.config()) ordered_.emplace(demuxer);
  constexpr std::array kIntraCodecs{AV_CODEC_ID_PRORES,   AV_CODEC_ID_DNXHD,    AV_CODEC_ID_CFHD,
                                    AV_CODEC_ID_JPEG2000, AV_CODEC_ID_RAWVIDEO, AV_CODEC_ID_V210};
  is_intra_only_ = std::ranges::count(kIntraCodecs, parameters.codec_id) > 0;
}

Statements VideoDecoder::stated_layout() const {
  Statements all = demuxer_.tags().layout;
  all.insert(all.end(), key_frame_says_.begin(), key_frame_says_.end());
  if (const AVRational aspect = demuxer_.video().codecpar->sample_aspect_ratio;
      aspect.num > 0 && aspect.den > 0)
    all.push_back({Origin::bitstream, "the bitstream", {.pixel_aspect = av_q2d(aspect)}});
  return all;
}

void VideoDecoder::peek_only() {
  peeks_ = true;
  context_->skip_loop_filter = AVDISCARD_ALL;
}

void VideoDecoder::skip_to(int64_t frame) {
  first_frame_ = frame;
  std::erase_if(wanted_, [&](const auto& entry) { return entry.second.frame < frame; });
  skipping_ = wanted_.empty();
}

PacketPtr VideoDecoder::next_ordered_packet() {
  if (has_peeked_ && held_.empty()) {
    read_to_end();  // while the decoder's thread works
    return nullptr;
  }
  while (skipping_ || held_.empty()) {
    const std::unique_ptr<OrderedPacket> packet = ordered_->next();
    if (!packet) return nullptr;
    if (!packet->unit) continue;
    if (on_packet) on_packet(*packet);
    if (packet->shown) frames_seen_ = std::max(frames_seen_, packet->frame + 1);
    const bool wanted = packet->shown && packet->frame >= first_frame_;
    if (wanted) wanted_[packet->slot] = {packet->frame, packet->ticks};
    if (packet->slot < 0) continue;
    if (key_frame_says_.empty()) key_frame_says_ = read_stated_layout(*packet->unit);

    const bool is_later_start =
        skipping_ && packet->is_entry_point && packet->frame <= first_frame_;
    if (is_later_start &&
        (!has_late_parameter_sets_ || packet->unit->has(NalKind::parameter_set))) {
      avcodec_flush_buffers(context_.get());
      held_.clear();
      held_bytes_ = 0;
    }
    has_late_parameter_sets_ |= packet->slot > 0 && packet->unit->has(NalKind::parameter_set);
    has_new_config_ |=
        av_packet_get_side_data(packet->av.get(), AV_PKT_DATA_NEW_EXTRADATA, nullptr) != nullptr;
    held_bytes_ += packet->av->size;
    has_peeked_ = peeks_ && wanted;
    if (wanted || held_bytes_ > kMostHeldBytes) skipping_ = false;
    packet->av->pts = packet->slot;
    packet->av->dts = AV_NOPTS_VALUE;
    packet->av->flags &= ~AV_PKT_FLAG_DISCARD;
    held_.push_back(for_decoder(*packet));
  }
  PacketPtr packet = std::move(held_.front());
  held_.pop_front();
  return packet;
}

void VideoDecoder::read_to_end() {
  while (const std::unique_ptr<OrderedPacket> packet = ordered_ ? ordered_->next() : nullptr) {
    if (packet->unit && on_packet) on_packet(*packet);
  }
}

/// Each packet is one frame that needs no other, so those before the first need not be decoded.
PacketPtr VideoDecoder::place_intra_packet(PacketPtr packet) {
  if ((packet->flags & AV_PKT_FLAG_DISCARD) != 0) return nullptr;
  const Place where{frames_seen_++, clock_.next(packet->pts)};
  if (where.frame < first_frame_) return nullptr;
  wanted_[where.frame] = where;
  packet->pts = where.frame;
  packet->dts = AV_NOPTS_VALUE;
  return packet;
}

PacketPtr VideoDecoder::next_packet() {
  if (ordered_) return next_ordered_packet();
  while (PacketPtr packet = demuxer_.read()) {
    if (packet->stream_index != demuxer_.video().index) continue;
    if (!is_intra_only_) return packet;
    if (PacketPtr wanted = place_intra_packet(std::move(packet))) return wanted;
  }
  return nullptr;
}

void VideoDecoder::damaged(int64_t frame, std::string_view how) {
  const std::string message = fmt::format("{}: frame {} {}", demuxer_.name(), frame, how);
  if (on_damage_ == OnDamage::fail) fail("{}; the file is truncated or damaged", message);
  if (!std::exchange(warned_, true)) warn("{}; playing on", message);
}

void VideoDecoder::report_lost_before(int64_t slot) {
  for (; !wanted_.empty() && wanted_.begin()->first < slot; wanted_.erase(wanted_.begin())) {
    damaged(wanted_.begin()->second.frame, "cannot be decoded");
  }
}

std::optional<DecodedFrame> VideoDecoder::place(FramePtr picture) {
  Place where{};
  if (ordered_ || is_intra_only_) {
    report_lost_before(picture->pts);
    const auto node = wanted_.extract(picture->pts);
    if (!node) return std::nullopt;
    where = node.mapped();
  } else {
    where = {frames_seen_++, clock_.next(picture->best_effort_timestamp)};
    if (where.frame < first_frame_) return std::nullopt;
  }
  if (picture->decode_error_flags != 0) damaged(where.frame, "has errors");
  return DecodedFrame{std::move(picture), where.frame, where.ticks};
}

void VideoDecoder::fetch(DecodedFrame& frame) {
  within(demuxer_.name(), [&] {
    frame.picture = download_frame(std::move(frame.picture));
    if (imitates_hardware_) frame.picture = imitate_download(std::move(frame.picture));
    frame.hidden_rows = static_cast<int>(frame.picture->crop_bottom);
    av_check(av_frame_apply_cropping(frame.picture.get(), AV_FRAME_CROP_UNALIGNED),
             "cannot crop a picture");
  });
}

bool VideoDecoder::restart() {
  if (has_new_config_) return false;
  avcodec_flush_buffers(context_.get());
  if (ordered_) ordered_.emplace(demuxer_);
  clock_ = FrameClock(demuxer_);
  wanted_.clear();
  held_.clear();
  held_bytes_ = 0;
  first_frame_ = frames_seen_ = 0;
  skipping_ = true;
  has_late_parameter_sets_ = false;
  return true;
}

std::optional<DecodedFrame> VideoDecoder::next() {
  std::optional<DecodedFrame> frame = next_in_place();
  if (frame) fetch(*frame);
  return frame;
}

std::optional<DecodedFrame> VideoDecoder::next_in_place() {
  while (true) {
    FramePtr picture = make_frame();
    int result = avcodec_receive_frame(context_.get(), picture.get());
    if (result == AVERROR_EOF) {
      report_lost_before(INT64_MAX);
      return std::nullopt;
    }
    if (result >= 0) {
      if (std::optional<DecodedFrame> frame = place(std::move(picture))) return frame;
    } else if (result == AVERROR(EAGAIN)) {
      result = avcodec_send_packet(context_.get(), next_packet().get());
    }
    if (result == AVERROR(ENOMEM)) throw std::bad_alloc();
    // Where pictures have slots, a loss shows as a slot that never comes out.
    if (result < 0 && !ordered_ && !is_intra_only_) damaged(frames_seen_, "cannot be decoded");
  }
}

}  // namespace vdmeta
