#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "ffmpeg/ffmpeg.hpp"

namespace vdmeta {

/// One array for each channel.
using SoundBlock = std::vector<std::vector<float>>;

/// Decoded sound, placed in time. Positions count samples from the film's first frame.
class SoundQueue {
 public:
  void clear() { *this = {}; }
  void push(const AVFrame& frame, std::optional<double> seconds);
  /// Copies over `block` wherever there is sound, and forgets what is well before it.
  void read(int64_t position, SoundBlock& block);
  void forget_before(int64_t position);
  [[nodiscard]] int64_t end() const { return end_.value_or(0); }

 private:
  struct Chunk {
    int64_t start;
    SoundBlock samples;
  };

  std::deque<Chunk> chunks_;
  std::optional<int64_t> end_;
  int64_t shift_ = 0;  ///< makes up for timestamps that jump backward
};

}  // namespace vdmeta
