#pragma once

#include "audio/sound_decoder.hpp"
#include "reading/media_reader.hpp"
#include "sound/sound_queue.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {

/// The sound track that a player takes, and its format. Nothing if there is none. An encrypted or
/// empty one is an error.
std::optional<std::pair<AVStream*, SoundFormat>> choose_sound(const Demuxer& film,
                                                              const PackageInput* package,
                                                              bool is_ambisonic);

/// A film's sound, read apart from its pictures, for an export.
class FilmSound {
 public:
  /// Null if there is none, or if it cannot be had, which is said.
  static std::unique_ptr<FilmSound> open(const Path& path, const ReaderOptions& options);
  FilmSound(Path path, ReaderOptions options)
      : path_(std::move(path)), options_(std::move(options)) {}

  [[nodiscard]] const SoundFormat& format() const { return format_; }
  /// Copies over `block` wherever there is sound. `position` counts samples from the first frame.
  /// Going back is slow.
  void read(int64_t position, SoundBlock& block);

 private:
  bool start();

  Path path_;
  ReaderOptions options_;
  std::optional<Demuxer> film_;
  AVStream* track_ = nullptr;
  SoundFormat format_;
  std::optional<SoundDecoder> decoder_;
  SoundQueue queue_;
  int64_t last_position_ = 0;
  bool has_ended_ = false;
  bool has_warned_ = false;
};

}  // namespace vdmeta
