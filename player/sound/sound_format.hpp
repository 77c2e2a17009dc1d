#pragma once

#include <cmath>
#include <cstdint>

namespace vdmeta {

inline constexpr int kSampleRate = 48000;
inline int64_t to_samples(double seconds) { return std::llround(seconds * kSampleRate); }
inline double to_sound_seconds(int64_t samples) {
  return static_cast<double>(samples) / kSampleRate;
}

struct SoundFormat {
  int channels = 0;
  /// FFmpeg's mask of loudspeakers, or 0 where it is unknown.
  uint64_t speakers = 0;
  bool is_ambisonic = false;
};

}  // namespace vdmeta
