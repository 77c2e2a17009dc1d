#include "resample/resize_taps.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "geometry/projection.hpp"
#include "kernels/kernels.hpp"

namespace vdmeta {

namespace {

double catmull_rom(double x) {
  x = std::abs(x);
  if (x < 1) return (1.5 * x - 2.5) * x * x + 1;
  return x < 2 ? ((2.5 - 0.5 * x) * x - 4) * x + 2 : 0;
}

}  // namespace

ResizeTaps make_taps(int from, int to, const AxisParts& axis) {
  const int from_eye = from / axis.eyes;
  const int to_eye = to / axis.eyes;
  const double from_part = static_cast<double>(from_eye) / axis.parts_per_eye;
  const double to_part = static_cast<double>(to_eye) / axis.parts_per_eye;
  const double scale =
      std::max(1.0, from_part - 2 * axis.margin) / std::max(1.0, to_part - 2 * axis.margin);
  const double width = std::max(1.0, scale);
  ResizeTaps taps;
  taps.count = static_cast<int>(std::ceil(4 * width));
  for (int out = 0; out < to; ++out) {
    const int eye = std::min(out / to_eye, axis.eyes - 1);
    const double within_eye = out - eye * to_eye + axis.siting;
    const int part = std::min(static_cast<int>(within_eye / to_part), axis.parts_per_eye - 1);
    const double centre = part * from_part + axis.margin +
                          (within_eye - part * to_part - axis.margin) * scale - axis.siting;
    const auto begin = static_cast<int>(std::lround(part * from_part));
    const int length = std::max(1, static_cast<int>(std::lround((part + 1) * from_part)) - begin);
    const int first = static_cast<int>(std::floor(centre - 2 * width)) + 1;
    double total = 0;
    for (int at = first; at < first + taps.count; ++at) total += catmull_rom((at - centre) / width);
    for (int at = first; at < first + taps.count; ++at) {
      const int inside =
          axis.wraps ? (at % length + length) % length : std::clamp(at - begin, 0, length - 1);
      taps.sources.push_back(std::min(eye * from_eye + begin + inside, from - 1));
      taps.weights.push_back(static_cast<float>(catmull_rom((at - centre) / width) / total));
    }
  }
  return taps;
}

AxisParts parts_across(const v1::Sequence& sequence) {
  const auto& traits = traits_of(sequence.projection());
  return {sequence.stereo() == v1::STEREO_SIDE_BY_SIDE ? 2 : 1, traits.stretches.width,
          traits.margin, rows_wrap(sequence.projection())};
}

AxisParts parts_down(const v1::Sequence& sequence) {
  const auto& traits = traits_of(sequence.projection());
  return {sequence.stereo() == v1::STEREO_TOP_BOTTOM ? 2 : 1, traits.stretches.height,
          traits.margin};
}

void RowFilter::filter(int count, const Rows& from, const Rows& to) {
  std::array<const float*, kRows> in{};
  std::array<float*, kRows> out{};
  for (int lane = 0; lane < kRows; ++lane) {
    // A short group does its last row more than once.
    in[lane] = from(std::min(lane, count - 1));
    out[lane] = to(std::min(lane, count - 1));
  }
  // Both turns go in small blocks, which stay in the cache.
  constexpr int kBlock = 16;
  float* const columns = columns_.get();
  for (int start = 0; start < width_; start += kBlock) {
    const int end = std::min(width_, start + kBlock);
    for (int lane = 0; lane < kRows; ++lane) {
#pragma GCC unroll 4
      for (int x = start; x < end; ++x) columns[x * kRows + lane] = in[lane][x];
    }
  }
  const Kernels& run = kernels();
  std::vector<const float*> sources(taps_.count);
  std::array<float, size_t{kBlock} * kRows> block{};
  for (int start = 0, width = taps_.outputs(); start < width; start += kBlock) {
    const int length = std::min(kBlock, width - start);
    for (int x = 0; x < length; ++x) {
      const int first = (start + x) * taps_.count;
      for (int tap = 0; tap < taps_.count; ++tap)
        sources[tap] = columns + taps_.sources[first + tap] * kRows;
      run.filter_rows(sources.data(), &taps_.weights[first], sources.size(), kRows,
                      &block[x * kRows]);
    }
    for (int lane = 0; lane < kRows; ++lane) {
#pragma GCC unroll 4
      for (int x = 0; x < length; ++x) out[lane][start + x] = block[x * kRows + lane];
    }
  }
}

}  // namespace vdmeta
