#pragma once

#include <memory>

#include "codec/video_encoder.hpp"
#include "ffmpeg/tags.hpp"
#include "files/file.hpp"

// HEIC and AVIF stills, through libheif (spec 3.7).

namespace vdmeta {

/// False for a pipe.
bool is_heif(const Path& path);

/// The primary image of a file. Errors do not name the file.
class HeifFile {
 public:
  explicit HeifFile(const Path& path);
  ~HeifFile();

  /// Thumbnails, gain maps and the like are not counted.
  [[nodiscard]] int count_images() const;
  [[nodiscard]] Size size() const;
  [[nodiscard]] int depth() const;
  [[nodiscard]] ColourTags colour() const;
  /// Our metadata item, or nothing.
  [[nodiscard]] Bytes payload() const;
  /// Planar RGB, with its colour tags and any ICC profile.
  [[nodiscard]] FramePtr decode(int64_t max_pixels) const;
  /// Null if it has none. This libheif cannot reach a map that is stored as ISO 21496-1 has it.
  [[nodiscard]] FramePtr decode_apple_gain_map(int64_t max_pixels) const;

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

/// `picture` is 10-bit limited-range BT.2020 PQ 4:2:0. `xmp` may be empty.
void write_heic(File& file, const AVFrame& picture, const CodecOptions& codec, ByteView payload,
                std::string_view xmp);

}  // namespace vdmeta
