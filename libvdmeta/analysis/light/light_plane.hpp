#pragma once

#include <span>
#include <vector>

#include "base/recycled_bytes.hpp"
#include "kernels/kernels.hpp"
#include "math/size.hpp"

namespace vdmeta {

/// The bright pixels within under a degree of a row, as they were before any limit.
struct BrightSpan {
  float x = 0;                  ///< of their light's centre
  std::array<float, 3> nits{};  ///< summed
  float peak_nits = 0;
  int pixels = 0;
};

/// The light code of every pixel's max(R, G, B): all that analysis needs to know of a picture.
class LightPlane {
 public:
  explicit LightPlane(Size size)
      : size_(size),
        codes_(take_recycled_bytes(size.area())),
        rows_(size.height),
        bright_(size.height) {}

  /// `nits` is linear BT.2020. Different rows may be set at the same time.
  void set_row(int y, RgbRow nits);

  /// For a large PQ picture, from Kernels::max_signal_steps(). Only one row in row_step() gets
  /// codes of its own, but every row's peak and bright spans are found.
  void set_pq_row(int y, std::span<const int16_t> steps, int peak);
  /// Before any of those.
  void skip_rows() { row_step_ = 4; }
  [[nodiscard]] int row_step() const { return row_step_; }

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] const uint8_t* row(int y) const { return codes_.get() + offset(y); }
  [[nodiscard]] const std::vector<RowLight>& row_light() const { return rows_; }

  /// The bright runs of a row, from the left.
  [[nodiscard]] const std::vector<BrightSpan>& bright_spans(int y) const { return bright_[y]; }

 private:
  [[nodiscard]] size_t offset(int y) const {
    return static_cast<size_t>(y / row_step_) * size_.width;
  }
  template <typename IsBright, typename NitsAt>
  void find_spans(int y, const IsBright& is_bright, const NitsAt& nits_at);

  Size size_;
  int row_step_ = 1;
  RecycledBytes codes_;
  std::vector<RowLight> rows_;
  std::vector<std::vector<BrightSpan>> bright_;
};

}  // namespace vdmeta
