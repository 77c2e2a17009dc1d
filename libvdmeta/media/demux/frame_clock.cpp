#include "demux/frame_clock.hpp"

#include <numeric>

namespace vdmeta {

FrameClock::FrameClock(const Demuxer& demuxer)
    : file_time_base_(demuxer.video().time_base),
      frame_period_(av_inv_q(demuxer.frame_rate())),
      time_base_{1, frame_period_.den},
      trusts_file_(!demuxer.options().frame_rate && !demuxer.is_raw_stream() &&
                   (demuxer.format().iformat->flags & AVFMT_NOTIMESTAMPS) == 0) {
  if (!trusts_file_) return;
  constexpr int64_t kFinest = 1'000'000;
  const int64_t both = std::lcm<int64_t>(frame_period_.den, file_time_base_.den);
  time_base_.den = static_cast<int>(std::min(both, kFinest));
}

int64_t FrameClock::next(int64_t timestamp) {
  const int64_t regular = av_rescale_q(frames_, frame_period_, time_base_);
  const int64_t one_later = frames_ == 0 ? 0 : last_ + av_rescale_q(1, frame_period_, time_base_);
  int64_t time = trusts_file_ ? one_later : regular;
  if (trusts_file_ && timestamp != AV_NOPTS_VALUE) {
    if (!origin_) origin_ = timestamp - av_rescale_q(time, time_base_, file_time_base_);
    time = av_rescale_q(av_sat_sub64(timestamp, *origin_), file_time_base_, time_base_) + shift_;
    // Matroska rounds times to milliseconds. A steady rate is restored from them.
    if (std::abs(time - regular) < av_rescale_q(1, file_time_base_, time_base_)) time = regular;
    if (frames_ > 0 && time <= last_) {
      shift_ += one_later - time;
      time = one_later;
    }
  }
  ++frames_;
  return last_ = time;
}

}  // namespace vdmeta
