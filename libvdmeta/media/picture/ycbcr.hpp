#pragma once

#include "ffmpeg/ffmpeg.hpp"
#include "geometry/projection.hpp"
#include "math/linear.hpp"
#include "picture/picture.hpp"

namespace vdmeta {

/// Each `width` pixels of a row are filtered apart from the rest. `wraps` says that a segment's
/// ends meet, as a panorama's do.
struct ChromaSegments {
  int width = 0;
  bool wraps = false;
};

ChromaSegments chroma_segments(const v1::Sequence& sequence, Size picture);

/// Stores R'G'B' rows in a limited-range 4:2:0 frame of 8 or 10 bits, with chroma sited left.
class YcbcrWriter {
 public:
  YcbcrWriter(AVFrame& frame, Vec3 luma_weights, ChromaSegments segments);

  /// Rows `y` and `y + 1`, which it overwrites.
  void write_pair(int y, RgbRow top, RgbRow bottom);

 private:
  void store(const float* values, int plane, int y);

  AVFrame& frame_;
  std::array<float, 9> matrix_;
  int segment_width_;
  bool wraps_;
  std::vector<float> chroma_;
};

}  // namespace vdmeta
