#include "transport/transport.hpp"

#include "base/error.hpp"

namespace vdmeta {
namespace {

/// Enough to ride over a slow picture. An 8K one is 90 MB.
constexpr size_t kQueuedFrames = 4;
/// Sound is decoded this far ahead, since a file may store it a second after its pictures.
constexpr double kSoundAheadSeconds = 1;
/// The clock runs at most this far past the newest picture, and then waits.
constexpr double kMostLagSeconds = 0.2;
/// More than any container's rounding, and less than any frame.
constexpr double kStepBackSeconds = 2.5e-3;

/// A package steps down when the clock has waited this long, more than it has since made up.
constexpr double kMostWaitedSeconds = 0.75;
/// How much of that each second of smooth play makes up.
constexpr double kWaitForgiven = 0.05;

}  // namespace

Transport::Transport(const Path& path, ReaderOptions options) {
  options.film.demux.allows_network = true;
  options.film.demux.is_cancelled = [this] { return stopping_.load(); };
  const auto on_sound = [this](const AVFrame& frame, std::optional<double> seconds) {
    const std::scoped_lock lock(mutex_);
    sound_.push(frame, seconds);
  };
  const auto on_restart = [this] {
    const std::scoped_lock lock(mutex_);
    sound_.clear();
  };
  reader_ =
      open_media(path, options, {on_sound, on_restart, [this] { return has_seek_ || stopping_; }});
  info_ = reader_->info();
  status_.duration_seconds = info_.duration_seconds;
  std::optional<PlayableFrame> first = reader_->next();
  if (!first) fail("{}: no picture can be decoded", info_.name);
  frames_.push_back(std::move(*first));
  if (info_.sound) {
    mixer_.emplace(*info_.sound);
    block_.assign(info_.sound->channels, std::vector<float>(kSoundBlockSamples));
  }
  thread_ = std::thread([this] { run(); });
}

Transport::~Transport() {
  {
    const std::scoped_lock lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  thread_.join();
}

void Transport::run() {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    try {
      work(lock);
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      error_ = std::current_exception();
      return;
    }
  }
}

void Transport::work(std::unique_lock<std::mutex>& lock) {
  const auto unlocked = [&](const auto& job) {
    lock.unlock();
    job();
    lock.lock();
  };
  if (has_seek_.exchange(false)) {
    unlocked([&, target = clock_.seconds()] { reader_->seek(target); });
    can_read_ahead_ = true;
  } else if (waited_seconds_ > kMostWaitedSeconds) {
    waited_seconds_ = 0;
    if (!reader_->step_down()) return;
    ask_to_seek(clock_.seconds());
    keeps_exposure_ = true;
  } else if (!read_all_ && frames_.size() < kQueuedFrames && (frames_.empty() || !needs_sound())) {
    std::optional<PlayableFrame> frame;
    unlocked([&] {
      frame = reader_->next();
      const std::scoped_lock working(frame_work_mutex_);
      if (frame && frame_work_ && !has_seek_) frame_work_(*frame);
    });
    if (has_seek_) return;
    can_read_ahead_ = true;
    read_all_ = !frame;
    if (frame) newest_seconds_ = frames_.emplace_back(std::move(*frame)).seconds;
    if (read_all_ && !(wants_frame_ && frames_.empty()))
      status_.duration_seconds = newest_seconds_ + info_.frame_seconds;
  } else if (needs_sound()) {
    bool could = false;
    unlocked([&] { could = reader_->read_ahead(); });
    can_read_ahead_ = could;
  } else {
    is_idle_ = true;
    wake_.wait(lock, [this] { return !is_idle_ || stopping_; });
  }
}

bool Transport::needs_sound() const {
  return info_.sound && can_read_ahead_ && !read_all_ &&
         sound_.end() < to_samples(clock_.seconds() + kSoundAheadSeconds);
}

bool Transport::is_idle() const {
  const std::scoped_lock lock(mutex_);
  return is_idle_;
}

TransportStatus Transport::status() const {
  const std::scoped_lock lock(mutex_);
  TransportStatus status = status_;
  status.seconds = clock_.seconds();
  const bool is_held = clock_.seconds() >= horizon();
  status.ended = read_all_ && frames_.empty() && is_held;
  status.waiting = wants_frame_ || (is_held && !read_all_);
  return status;
}

void Transport::set_paused(bool paused) {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(status_.paused, paused) != paused) clock_.jump_to(clock_.seconds());
}

void Transport::ask_to_seek(double seconds) {
  if (!info_.can_seek) return;
  clock_.jump_to(std::clamp<double>(
      seconds, 0, status_.duration_seconds > 0 ? status_.duration_seconds : INFINITY));
  frames_.clear();
  read_all_ = steps_ = keeps_exposure_ = false;
  wants_frame_ = has_seek_ = true;
  is_idle_ = false;
  wake_.notify_all();
}

void Transport::seek(double seconds) {
  const std::scoped_lock lock(mutex_);
  ask_to_seek(seconds);
}

void Transport::step(bool forward) {
  const std::scoped_lock lock(mutex_);
  status_.paused = true;
  if (wants_frame_) return;
  if (!forward) ask_to_seek(shown_seconds_ - kStepBackSeconds);
  wants_frame_ = steps_ = forward ? !(read_all_ && frames_.empty()) : info_.can_seek;
}

double Transport::horizon() const {
  return newest_seconds_ + (read_all_ ? info_.frame_seconds : kMostLagSeconds);
}

void Transport::advance(double now) {
  const double elapsed = clock_.tick(now);
  if (status_.paused || wants_frame_) return;
  if (!clock_.run(now, elapsed, horizon())) sound_.forget_before(clock_.next_sample());
  // A long gap between calls is the display's delay, and not the decoder's.
  const bool is_waiting =
      clock_.seconds() >= horizon() && !read_all_ && frames_.size() < kQueuedFrames;
  waited_seconds_ = std::max(0.0, waited_seconds_ + std::min(elapsed, kMostLagSeconds) *
                                                        (is_waiting ? 1 : -kWaitForgiven));
}

std::optional<PlayableFrame> Transport::take_frame(double now) {
  const std::scoped_lock lock(mutex_);
  if (error_ && frames_.empty()) std::rethrow_exception(error_);
  advance(now);
  std::optional<PlayableFrame> due;
  while (!frames_.empty() && (wants_frame_ || frames_.front().seconds <= clock_.seconds())) {
    const bool after_cut = (due && due->after_cut) ||
                           (wants_frame_ && !steps_ && !keeps_exposure_) ||
                           frames_.front().after_cut;
    if (due) ++status_.dropped_frames;
    due = std::move(frames_.front());
    frames_.pop_front();
    due->after_cut = after_cut;
    shown_seconds_ = due->seconds;
    wants_frame_ = false;
    if (std::exchange(steps_, false)) clock_.jump_to(shown_seconds_);
  }
  if (read_all_) wants_frame_ = steps_ = false;
  if (due || needs_sound()) {
    is_idle_ = false;
    wake_.notify_all();
  }
  return due;
}

void Transport::on_each_frame(std::function<void(const PlayableFrame&)> work) {
  const std::scoped_lock working(frame_work_mutex_);
  frame_work_ = std::move(work);
}

void Transport::set_head(const Mat3& rotation) {
  const std::scoped_lock lock(mutex_);
  head_ = rotation;
}

void Transport::fill_sound(std::span<float> stereo, double now, double latency_seconds) {
  for (std::vector<float>& channel : block_) std::ranges::fill(channel, 0.F);
  std::unique_lock lock(mutex_);
  clock_.hear_device(now);
  if (!status_.paused && !wants_frame_ && to_sound_seconds(clock_.next_sample()) < horizon()) {
    sound_.read(clock_.next_sample(), block_);
    clock_.give_sound(kSoundBlockSamples, now + latency_seconds);
  }
  const Mat3 head = head_;
  lock.unlock();
  mixer_->mix(block_, head, stereo);
}

}  // namespace vdmeta
