#pragma once

#include "ffmpeg/tags.hpp"
#include "records/payload_stream.hpp"

namespace vdmeta {

/// What `inspect` says about the pictures beside the metadata.
struct PictureFacts {
  std::string codec;
  Size size;
  std::string pixel_format;
  /// 0 for a still.
  double frames_per_second = 0;
  ColourTags colour;
};

/// Payloads in a file that also has pictures.
class MediaPayloads : public PayloadSource {
 public:
  [[nodiscard]] virtual PictureFacts facts() const = 0;
};

}  // namespace vdmeta
