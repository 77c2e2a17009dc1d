#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "reading/media_reader.hpp"
#include "sound/sound_mixer.hpp"
#include "transport/film_clock.hpp"

namespace vdmeta {

struct TransportStatus {
  double seconds = 0;
  /// 0 where it is unknown.
  double duration_seconds = 0;
  bool paused = false;
  /// For a seek, the network or the decoder.
  bool waiting = false;
  bool ended = false;
  /// Decoded, and already out of date when the display next asked.
  int64_t dropped_frames = 0;
};

/// Decodes on a thread of its own, and says which frame is due. No call waits for the decoder.
///
/// `now` is any steady clock, in seconds. While fill_sound() is being called, the sound device is
/// the film's clock, and `now` only interpolates between its calls.
class Transport {
 public:
  /// Decodes the first frame, so that a file that cannot be played fails here. It starts paused.
  Transport(const Path& path, ReaderOptions options);
  ~Transport();
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;

  [[nodiscard]] const MediaInfo& info() const { return info_; }
  [[nodiscard]] TransportStatus status() const;

  /// Whether the decoder has all in hand that it wants.
  [[nodiscard]] bool is_idle() const;

  void set_paused(bool paused);
  void seek(double seconds);
  /// Pauses, and moves one frame on or back.
  void step(bool forward);

  /// The frame that is due, if it is a new one. An error of the decoder's is thrown from here,
  /// after the frames before it.
  std::optional<PlayableFrame> take_frame(double now);

  /// `work` is done on the decoder's thread to each frame from now on. Once this returns, any
  /// earlier work has ended.
  void on_each_frame(std::function<void(const PlayableFrame&)> work);

  void set_head(const Mat3& rotation);
  /// The next kSoundBlockSamples, in interleaved stereo, which will be heard `latency` after `now`.
  void fill_sound(std::span<float> stereo, double now, double latency_seconds);

 private:
  void run();
  void work(std::unique_lock<std::mutex>& lock);
  void ask_to_seek(double seconds);
  void advance(double now);
  [[nodiscard]] double horizon() const;
  [[nodiscard]] bool needs_sound() const;

  mutable std::mutex mutex_;
  std::condition_variable wake_;
  std::atomic<bool> stopping_{false};
  std::atomic<bool> has_seek_{false};
  std::unique_ptr<MediaReader> reader_;
  MediaInfo info_;
  std::mutex frame_work_mutex_;
  std::function<void(const PlayableFrame&)> frame_work_;

  // From the decoder.
  std::deque<PlayableFrame> frames_;
  SoundQueue sound_;
  double newest_seconds_ = 0;
  bool read_all_ = false;
  bool is_idle_ = false;
  bool can_read_ahead_ = true;
  std::exception_ptr error_;

  // The viewer's side.
  FilmClock clock_;
  /// But for the time, which is the clock's.
  TransportStatus status_{0, 0, true};
  double shown_seconds_ = 0;
  /// The next frame is shown whatever its time, and the clock waits for it.
  bool wants_frame_ = true;
  bool steps_ = false;
  /// The seek is only to another rung, so the eye stays adapted.
  bool keeps_exposure_ = false;
  double waited_seconds_ = 0;

  // The sound device's side.
  std::optional<SoundMixer> mixer_;
  SoundBlock block_;
  Mat3 head_;

  std::thread thread_;
};

}  // namespace vdmeta
