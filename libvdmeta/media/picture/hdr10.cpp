#include "picture/hdr10.hpp"

#include "parallel/parallel.hpp"
#include "picture/frame_picture.hpp"
#include "picture/ycbcr.hpp"

namespace vdmeta {
namespace {

const AVFrame* hdr10_frame_of(const Picture& picture) {
  const PlanarFrame* planar = picture.planar();
  return planar != nullptr && planar->is_hdr10 ? planar->frame.get() : nullptr;
}

/// PQ rises with light, so the largest signal gives the largest component: one curve a pixel.
void measure_hdr10(const AVFrame& frame, LightPlane& light) {
  // From here on, a quarter of the rows still gives each tile thousands of samples.
  constexpr int kLargeRows = 1440;
  if (frame.height >= kLargeRows) {
    light.skip_rows();
    for_each_part(frame.height, 16, [&](int first, int end) {
      std::vector<int16_t> steps(frame.width);
      for (int y = first; y < end; ++y) {
        const int peak = kernels().max_signal_steps(
            row_of<uint16_t>(frame, 0, y), row_of<uint16_t>(frame, 1, y / 2),
            row_of<uint16_t>(frame, 2, y / 2), steps.size() / 2, steps.data());
        light.set_pq_row(y, steps, peak);
      }
    });
    return;
  }
  for_each_part(frame.height, 16, [&](int first, int end) {
    const Kernels& run = kernels();
    std::vector<float> most(frame.width);
    for (int y = first; y < end; ++y) {
      run.max_signal(row_of<uint16_t>(frame, 0, y), row_of<uint16_t>(frame, 1, y / 2),
                     row_of<uint16_t>(frame, 2, y / 2), most.size() / 2, most.data());
      run.apply_curve(most.data(), most.size(), nits_table(Transfer::pq));
      light.set_row(y, {most.data(), most.data(), most.data()});
    }
  });
}

}  // namespace

LightPlane measure_light(const Picture& picture) {
  LightPlane light(picture.size());
  if (const AVFrame* frame = hdr10_frame_of(picture)) {
    measure_hdr10(*frame, light);
    return light;
  }
  for_each_band(picture, [&](int first_row, int count, RgbBand& band) {
    for (int index = 0; index < count; ++index) light.set_row(first_row + index, band.row(index));
  });
  return light;
}

std::shared_ptr<const AVFrame> to_hdr10(const Picture& picture, ChromaSegments segments,
                                        LightPlane& light) {
  if (const AVFrame* frame = hdr10_frame_of(picture)) {
    measure_hdr10(*frame, light);
    return picture.planar()->frame;
  }
  FramePtr frame = make_frame(AV_PIX_FMT_YUV420P10LE, picture.size());
  frame->chroma_location = AVCHROMA_LOC_LEFT;
  for_each_band(picture, [&](int first_row, int count, RgbBand& band) {
    YcbcrWriter writer(*frame, kBt2020Luma, segments);
    for (int index = 0; index < count; ++index) {
      const RgbRow row = band.row(index);
      light.set_row(first_row + index, row);
      for (float* values : components(row)) kernels().encode_pq(values, band.width());
      if (index % 2 == 1) writer.write_pair(first_row + index - 1, band.row(index - 1), row);
    }
  });
  return frame;
}

}  // namespace vdmeta
