#pragma once

#include <cstdint>
#include <optional>

#include "demux/demuxer.hpp"

namespace vdmeta {

/// Gives frames times that start at 0 and always rise, whatever their timestamps do.
class FrameClock {
 public:
  explicit FrameClock(const Demuxer& demuxer);

  /// The unit of next(). It can express both the file's timestamps and whole frames.
  [[nodiscard]] AVRational time_base() const { return time_base_; }
  /// The time of the next frame in display order, from its timestamp in the file, if it has one.
  int64_t next(int64_t timestamp);
  /// The timestamp of time 0, once there has been one.
  [[nodiscard]] std::optional<int64_t> origin() const { return origin_; }
  /// False where times are counted from the frame rate instead.
  [[nodiscard]] bool follows_file() const { return trusts_file_; }

 private:
  AVRational file_time_base_;
  AVRational frame_period_;
  AVRational time_base_;
  bool trusts_file_;
  std::optional<int64_t> origin_;
  int64_t shift_ = 0;  ///< makes up for jumps backward
  int64_t frames_ = 0;
  int64_t last_ = 0;
};

/// Exact where the result is, so that the same frame has the same time in every time base.
inline double to_seconds(int64_t ticks, AVRational time_base) {
  return static_cast<double>(ticks * time_base.num) / time_base.den;
}

}  // namespace vdmeta
