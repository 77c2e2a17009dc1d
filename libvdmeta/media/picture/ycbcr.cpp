#include "picture/ycbcr.hpp"

#include <algorithm>

#include "math/primaries.hpp"

namespace vdmeta {

ChromaSegments chroma_segments(const v1::Sequence& sequence, Size picture) {
  const int eye = eye_rect(sequence.stereo(), picture, 0).size.width;
  const int stretches = traits_of(sequence.projection()).stretches.width;
  return {eye % (2 * stretches) == 0 ? eye / stretches : eye, rows_wrap(sequence.projection())};
}

YcbcrWriter::YcbcrWriter(AVFrame& frame, Vec3 luma_weights, ChromaSegments segments)
    : frame_(frame),
      matrix_(to_floats(inverse(ycbcr_to_rgb(luma_weights)))),
      segment_width_(segments.width),
      wraps_(segments.wraps),
      chroma_(frame.width / 2) {}

void YcbcrWriter::store(const float* values, int plane, int y) {
  const int count = plane == 0 ? frame_.width : frame_.width / 2;
  const float range = plane == 0 ? 219 : 224;
  const float zero = plane == 0 ? 16 : 128;
  if (frame_.format == AV_PIX_FMT_YUV420P) {
    kernels().quantise_bytes(values, count, range, zero, row_of<uint8_t>(frame_, plane, y));
  } else {
    kernels().quantise(values, count, 4 * range, 4 * zero, row_of<uint16_t>(frame_, plane, y));
  }
}

void YcbcrWriter::write_pair(int y, RgbRow top, RgbRow bottom) {
  const Kernels& run = kernels();
  run.transform(top, frame_.width, matrix_, -1);
  run.transform(bottom, frame_.width, matrix_, -1);
  store(top.r, 0, y);
  store(bottom.r, 0, y + 1);
  for (int plane = 1; plane <= 2; ++plane) {
    float* const upper = components(top)[plane];
    float* const lower = components(bottom)[plane];
    for (int x = 0; x < frame_.width; x += segment_width_) {
      // The sample before a segment is spare, or belongs to one that is done.
      const int outside = wraps_ ? x + segment_width_ - 1 : x + 1;
      upper[x - 1] = upper[outside];
      lower[x - 1] = lower[outside];
      run.subsample_chroma(upper + x, lower + x, segment_width_ / 2, &chroma_[x / 2]);
    }
    store(chroma_.data(), plane, y / 2);
  }
}

}  // namespace vdmeta
