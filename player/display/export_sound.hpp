#pragma once

#include <deque>

#include "reading/film_sound.hpp"
#include "sound/sound_mixer.hpp"

namespace vdmeta {

/// Sound that is not the film's, such as a camera's. Positions count samples of the export.
struct OtherSound {
  SoundFormat format;
  std::function<void(int64_t position, SoundBlock& block)> read;
};

/// Makes the stereo sound of an export, picture by picture.
class ExportSound {
 public:
  /// Each call gives the next samples of the left and the right channel.
  using Sink = std::function<void(SoundBlock& stereo)>;

  /// `film` may be null. The sound is made `lag_seconds` after its pictures, so that a live
  /// source's has come.
  ExportSound(std::unique_ptr<FilmSound> film, std::optional<OtherSound> other,
              double lag_seconds = 0);

  [[nodiscard]] bool is_silent() const { return !film_ && !other_; }
  /// The picture at this time of the export shows that time of the film, from a head that is turned
  /// so.
  void add_picture(double seconds, double film_seconds, const Mat3& head, const Sink& sink);
  void finish(double end_seconds, const Sink& sink);

 private:
  struct Picture {
    double seconds;
    double film_seconds;
    Mat3 head;
    /// The film has not moved since the picture before.
    bool is_paused;
  };

  void mix_film(std::span<float> stereo);
  void mix_until(int64_t end, bool is_last, const Sink& sink);

  std::unique_ptr<FilmSound> film_;
  std::optional<SoundMixer> film_mixer_;
  std::optional<OtherSound> other_;
  std::optional<SoundMixer> other_mixer_;
  double lag_seconds_;
  std::deque<Picture> pictures_;
  int64_t position_ = 0;
  /// What is added to that for a position in the film.
  std::optional<int64_t> film_offset_;
};

}  // namespace vdmeta
