// The Catmull-Rom filter that resizes a panorama, along one axis at a time.
#pragma once

#include <functional>
#include <vector>

#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

/// For each output pixel along one axis, `count` source pixels and their weights.
struct ResizeTaps {
  int count = 0;
  std::vector<int> sources;
  std::vector<float> weights;

  [[nodiscard]] int outputs() const { return static_cast<int>(sources.size()) / count; }
};

/// How one axis is cut into stretches that are filtered apart.
struct AxisParts {
  int eyes = 1;
  int parts_per_eye = 1;
  double margin = 0;  ///< pixels at each end of a part that keep their size
  bool wraps = false;
  /// Where a sample lies in its pixel, which is 0.25 for chroma that is sited at an edge.
  double siting = 0.5;
};

AxisParts parts_across(const v1::Sequence& sequence);
AxisParts parts_down(const v1::Sequence& sequence);

ResizeTaps make_taps(int from, int to, const AxisParts& axis);

/// Filters along rows, several at a time: they are turned into columns, so that the vector kernel
/// that filters down a picture serves here too.
class RowFilter {
 public:
  static constexpr int kRows = 48;
  using Rows = std::function<float*(int index)>;

  RowFilter(const ResizeTaps& taps, int width)
      : taps_(taps),
        width_(width),
        columns_(std::make_unique_for_overwrite<float[]>(size_t{kRows} * width)) {}
  /// `count` is at most kRows.
  void filter(int count, const Rows& from, const Rows& to);

 private:
  const ResizeTaps& taps_;
  int width_;
  std::unique_ptr<float[]> columns_;
};

}  // namespace vdmeta
