#include "resample/reduce_hdr10.hpp"

#include "kernels/kernels.hpp"
#include "parallel/parallel.hpp"
#include "resample/resize_taps.hpp"

namespace vdmeta {

namespace {

/// The eighth power of a luma code plus this rises about as PQ does, and is quick to undo.
constexpr float kLumaOffset = 155;
constexpr float kCodeScale = 1.F / 1024;

struct PlaneReduction {
  const AVFrame& from;
  AVFrame& to;
  int plane;
  int width;
  ResizeTaps across;
  ResizeTaps down;

  [[nodiscard]] float offset() const { return plane == 0 ? kLumaOffset : 0; }

  void make_rows(int first_row, int end_row) const {
    const Kernels& run = kernels();
    const int length = across.outputs();
    // A ring of source rows, and then a group of rows before and after it is filtered across.
    const auto memory = std::make_unique_for_overwrite<float[]>(
        static_cast<size_t>(down.count + RowFilter::kRows) * width +
        size_t{RowFilter::kRows} * length);
    const auto wide = [&](int index) {
      return memory.get() + static_cast<ptrdiff_t>(down.count + index) * width;
    };
    const auto narrow = [&](int index) {
      return wide(RowFilter::kRows) + static_cast<ptrdiff_t>(index) * length;
    };
    std::vector<int> held(down.count, -1);
    const auto source_row = [&](int y) {
      float* const row = wide(y % down.count - down.count);
      if (std::exchange(held[y % down.count], y) == y) return row;
      run.dequantise(row_of<uint16_t>(from, plane, y), width, kCodeScale, offset() * kCodeScale,
                     row);
      if (plane == 0) run.eighth_power(row, width, false);
      return row;
    };
    RowFilter filter(across, width);
    std::vector<const float*> taps(down.count);
    for (int group = first_row; group < end_row; group += RowFilter::kRows) {
      const int rows = std::min(RowFilter::kRows, end_row - group);
      for (int index = 0; index < rows; ++index) {
        const int first = (group + index) * down.count;
        for (int tap = 0; tap < down.count; ++tap)
          taps[tap] = source_row(down.sources[first + tap]);
        run.filter_rows(taps.data(), &down.weights[first], taps.size(), width, wide(index));
      }
      filter.filter(rows, wide, narrow);
      for (int index = 0; index < rows; ++index) {
        if (plane == 0) run.eighth_power(narrow(index), length, true);
        auto* const codes = row_of<uint16_t>(to, plane, group + index);
        run.quantise(narrow(index), length, 1 / kCodeScale, -offset(), codes);
        for (int x = 0; x < length; ++x)
          codes[x] = std::min<int16_t>(static_cast<int16_t>(codes[x]), 1023);
      }
    }
  }
};

}  // namespace

FramePtr reduce_hdr10(const AVFrame& frame, Size size, const v1::Sequence& sequence) {
  FramePtr reduced = make_frame(AV_PIX_FMT_YUV420P10LE, size);
  const AVChromaLocation location = reduced->chroma_location = frame.chroma_location;
  for_each_index(3, [&](int plane) {
    const int step = plane == 0 ? 1 : 2;
    AxisParts across = parts_across(sequence);
    AxisParts down = parts_down(sequence);
    across.margin /= step;
    down.margin /= step;
    if (plane > 0 && location != AVCHROMA_LOC_CENTER) across.siting = 0.25;
    if (plane > 0 && location == AVCHROMA_LOC_TOPLEFT) down.siting = 0.25;
    const PlaneReduction work{frame,
                              *reduced,
                              plane,
                              frame.width / step,
                              make_taps(frame.width / step, size.width / step, across),
                              make_taps(frame.height / step, size.height / step, down)};
    constexpr int kBandRows = 5 * RowFilter::kRows;
    for_each_index((size.height / step + kBandRows - 1) / kBandRows, [&](int band) {
      const int first = band * kBandRows;
      work.make_rows(first, std::min(first + kBandRows, size.height / step));
    });
  });
  return reduced;
}

}  // namespace vdmeta
