#include "remux/video_copier.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "isobmff/sphere_boxes.hpp"

namespace vdmeta {

namespace {

/// The file's own, unless that cannot express a frame's length and the output's can.
AVRational copy_time_base(const Demuxer& input, const FrameClock& clock, Container container) {
  const bool gains = !input.is_format("mov") && !is_matroska(container);
  return !clock.follows_file() || gains ? clock.time_base() : input.video().time_base;
}

}  // namespace

VideoCopier::VideoCopier(const Demuxer& input, const FrameClock& clock, Muxer& muxer,
                         AVStream& stream)
    : input_(input),
      muxer_(muxer),
      index_(stream.index),
      untimed_(!clock.follows_file()),
      time_base_(copy_time_base(input, clock, muxer.container())),
      period_(std::max<int64_t>(1, av_rescale_q(1, av_inv_q(input.frame_rate()), time_base_))),
      delay_(input.video().codecpar->video_delay),
      can_hide_(muxer.can_edit_boxes() && !muxer.is_fragmented() && input.tags().edit_parts <= 1 &&
                !untimed_) {
  stream.time_base = time_base_;
  if (untimed_ || stream.avg_frame_rate.num == 0 ||
      std::abs(av_q2d(av_div_q(stream.avg_frame_rate, input.frame_rate())) - 1) < 1e-3)
    stream.avg_frame_rate = input.frame_rate();
  if (!can_hide_ || !input.hides_pictures()) return;
  muxer.edit_boxes(stream, [this](Box& track) {
    if (hides_end_) end_edit_list(track, to_seconds(shown_end_, time_base_));
  });
}

bool VideoCopier::is_kept(const OrderedPacket& packet) {
  // A picture that cannot be decoded has no place in time either.
  if (packet.slot < 0) return !untimed_ || muxer_.container() == Container::raw;
  if (packet.unit->resets_order() || (packet.is_entry_point && packet.shown))
    lacks_reference_ = false;
  if (!packet.shown) {
    const bool is_hidden_again = can_hide_ && (packet.frame > 0 || packet.av->pts < 0);
    hides_end_ = hides_end_ || (is_hidden_again && packet.frame > 0);
    lacks_reference_ = lacks_reference_ || !is_hidden_again;
    return is_hidden_again;
  }
  if (lacks_reference_) {
    fail(
        "{}: frame {} is decoded from pictures that its edit list hides, and this output cannot "
        "hide them; write a plain "
        "file in the input's container, or use `vdmeta encode`",
        input_.name(), packet.frame);
  }
  return true;
}

void VideoCopier::add(const OrderedPacket& packet, ByteView data) {
  // A packet with no picture has no time of its own. It ends the picture before it.
  if (held_ && packet.unit->first_slice() == nullptr &&
      (untimed_ || packet.av->pts == AV_NOPTS_VALUE)) {
    const int size = held_->size;
    av_check(av_grow_packet(held_.get(), static_cast<int>(data.size())), "cannot grow a packet");
    std::ranges::copy(data, held_->data + size);
    return;
  }
  if (!is_kept(packet)) return;
  flush();
  held_ = make_packet(data);
  av_check(av_packet_copy_props(held_.get(), packet.av.get()), "cannot copy a packet");
  held_->stream_index = index_;
  held_->flags &= ~AV_PKT_FLAG_DISCARD;
  set_times(packet);
  if (input_.options().is_live) flush();
}

void VideoCopier::flush() {
  if (held_) muxer_.write(*std::exchange(held_, nullptr), time_base_);
}

int64_t VideoCopier::restored(int64_t timestamp) const {
  const AVStream& video = input_.video();
  if (timestamp == AV_NOPTS_VALUE || av_cmp_q(video.time_base, time_base_) == 0) return timestamp;
  const int64_t time = av_rescale_q(timestamp, video.time_base, time_base_);
  const int64_t origin = video.start_time == AV_NOPTS_VALUE
                             ? 0
                             : av_rescale_q(video.start_time, video.time_base, time_base_);
  const AVRational period = av_inv_q(input_.frame_rate());
  const int64_t regular =
      origin + av_rescale_q(av_rescale_q(time - origin, time_base_, period), period, time_base_);
  return std::abs(time - regular) <= av_rescale_q(1, video.time_base, time_base_) ? regular : time;
}

void VideoCopier::set_times(const OrderedPacket& packet) {
  AVPacket& out = *held_;
  if (untimed_) {
    out.pts = muxer_.container() == Container::raw ? count_ * period_ : packet.ticks;
    out.dts = (count_ - delay_) * period_;
    out.duration = period_;
  } else {
    out.pts = restored(out.pts);
    out.dts = restored(out.dts);
    const AVRational unit = input_.video().time_base;
    out.duration = av_rescale_q(out.duration, unit, time_base_);
    if (out.duration == 0 || std::abs(out.duration - period_) < av_rescale_q(1, unit, time_base_))
      out.duration = period_;
    // Matroska has no decoding times, and FFmpeg cannot tell the first few.
    if (out.dts == AV_NOPTS_VALUE && count_ == 0)
      out.dts = out.pts == AV_NOPTS_VALUE ? 0 : out.pts - delay_ * period_;
    if (out.dts == AV_NOPTS_VALUE)
      out.dts =
          out.pts == AV_NOPTS_VALUE ? last_dts_ + period_ : std::min(last_dts_ + period_, out.pts);
  }
  if (count_++ > 0) out.dts = std::max(out.dts, last_dts_ + 1);
  out.pts = std::max(out.pts, out.dts);
  last_dts_ = out.dts;
  if (packet.shown) shown_end_ = std::max(shown_end_, out.pts + out.duration);
}

}  // namespace vdmeta
