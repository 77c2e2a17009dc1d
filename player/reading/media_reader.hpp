#pragma once

#include <functional>

#include "input/frame_reader.hpp"
#include "sound/sound_format.hpp"

namespace vdmeta {

struct ReaderOptions {
  FrameReaderOptions film;
  bool software_decoding = false;
  /// A software decoder's frames are laid out as a hardware decoder's are, to try that path without
  /// one.
  bool imitates_hardware = false;
  bool no_sound = false;
  bool ambisonic = false;
};

struct ReaderCallbacks {
  /// Planar floats at kSampleRate, and their time, if they have one.
  std::function<void(const AVFrame&, std::optional<double> seconds)> on_sound =
      [](const AVFrame&, std::optional<double>) {};
  /// The sound that has been passed on is no longer wanted.
  std::function<void()> on_restart = [] {};
  /// True gives up a seek, since another has been asked for.
  std::function<bool()> is_seek_stale = [] { return false; };
};

struct MediaInfo {
  std::string name;
  /// 0 where it is unknown.
  double duration_seconds = 0;
  double frame_seconds = 1 / 30.0;
  bool can_seek = true;
  bool decodes_in_hardware = false;
  std::optional<SoundFormat> sound;
  /// What decoded the first frame, as in "hevc, by vaapi".
  std::string decoder;
};

/// Reads a film for a player, on one thread: pictures with metadata, sound, and exact seeks. Times
/// count from the first frame.
class MediaReader {
 public:
  virtual ~MediaReader() = default;

  [[nodiscard]] const MediaInfo& info() const { return info_; }
  virtual std::optional<PlayableFrame> next() = 0;
  /// The next frame is then the one on show at this time.
  virtual void seek(double seconds) = 0;
  /// Reads one more packet for its sound, and decodes no picture. False if it cannot.
  virtual bool read_ahead() = 0;
  /// The next seek moves to a lower rung of a package. False if there is none.
  virtual bool step_down() { return false; }

 protected:
  MediaInfo info_;
};

/// A file, a pipe or an HTTP address.
std::unique_ptr<MediaReader> open_media(const Path& path, const ReaderOptions& options,
                                        ReaderCallbacks callbacks);

}  // namespace vdmeta
