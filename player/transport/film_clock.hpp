#pragma once

#include <cstdint>
#include <optional>

namespace vdmeta {

/// The time in the film. It follows the sound device while that is asking for sound, and otherwise
/// the caller's `now`, which is any steady clock in seconds. It has no lock of its own.
class FilmClock {
 public:
  [[nodiscard]] double seconds() const { return seconds_; }
  /// The first sample that the device has not been given.
  [[nodiscard]] int64_t next_sample() const { return next_sample_; }

  /// Moves to a time, from which the sound starts afresh.
  void jump_to(double seconds);

  /// Returns the time since the last call. Call it whether the film is running or not.
  double tick(double now);
  /// Runs on to `now`, which is `elapsed` after the last tick, but never past `horizon`. Returns
  /// whether the sound device led it.
  bool run(double now, double elapsed, double horizon);

  /// The device has asked for sound, whether or not it is given any.
  void hear_device(double now) { last_request_ = now; }
  /// It has been given so many samples, of which the first will be heard at `heard`.
  void give_sound(int samples, double heard);

 private:
  double seconds_ = 0;
  std::optional<double> last_now_;
  int64_t next_sample_ = 0;
  std::optional<double> last_request_;
  /// The film's time minus `now`, while sound is running.
  std::optional<double> sound_offset_;
};

}  // namespace vdmeta
