#include "transport/film_clock.hpp"

#include <algorithm>
#include <utility>

#include "sound/sound_format.hpp"

namespace vdmeta {
namespace {

/// A device that has not asked for sound for this long is gone, and the clock goes on without it.
constexpr double kDeviceSilenceSeconds = 0.25;

}  // namespace

void FilmClock::jump_to(double seconds) {
  seconds_ = seconds;
  next_sample_ = to_samples(seconds);
  sound_offset_.reset();
}

double FilmClock::tick(double now) { return now - std::exchange(last_now_, now).value_or(now); }

bool FilmClock::run(double now, double elapsed, double horizon) {
  const bool has_device = last_request_ && now - *last_request_ < kDeviceSilenceSeconds;
  double wanted = seconds_ + elapsed;
  if (has_device) {
    wanted = sound_offset_ ? std::min(now + *sound_offset_, to_sound_seconds(next_sample_)) : 0;
  } else {
    next_sample_ = to_samples(std::min(wanted, horizon));
  }
  seconds_ = std::max(seconds_, std::min(wanted, horizon));
  return has_device;
}

void FilmClock::give_sound(int samples, double heard) {
  sound_offset_ = to_sound_seconds(next_sample_) - heard;
  next_sample_ += samples;
}

}  // namespace vdmeta
