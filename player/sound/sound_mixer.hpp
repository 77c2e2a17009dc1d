#pragma once

#include <memory>

#include "math/linear.hpp"
#include "sound/sound_format.hpp"
#include "sound/sound_queue.hpp"

namespace vdmeta {

inline constexpr int kSoundBlockSamples = 512;

/// Takes a film's sound to two ears. First-order ambisonics stays still in the world as the head
/// turns; any other sound, and a head-locked pair, turns with the head.
class SoundMixer {
 public:
  /// Ambisonics is mixed for headphones, or as plain stereo that suits loudspeakers too.
  explicit SoundMixer(const SoundFormat& format, bool is_for_headphones = true);
  ~SoundMixer();

  /// `block` has kSoundBlockSamples a channel, and is overwritten. `stereo` is interleaved.
  void mix(SoundBlock& block, const Mat3& head, std::span<float> stereo);

 private:
  struct Binaural;

  void turn(SoundBlock& block, const Mat3& head);

  SoundFormat format_;
  std::array<std::vector<double>, 2> gains_;  ///< of each channel, in each ear
  std::unique_ptr<Binaural> binaural_;
  std::optional<Mat3> last_head_;
};

}  // namespace vdmeta
