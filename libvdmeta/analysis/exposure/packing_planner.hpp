#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "geometry/tiling.hpp"
#include "math/transfer.hpp"
#include "tone/exposures.hpp"

// Choosing the exposures that hold a scene in 8 bits, and stacking them (spec 2.5).

namespace vdmeta {

/// How the light of a scene's frames is spread over the light codes.
class SceneLight {
 public:
  void add(const v1::Light& light, const v1::Sequence& sequence, const TileGrid& grid);

  /// The whites, falling by one ratio, that lose least to clipping and to 8-bit steps.
  [[nodiscard]] std::vector<double> choose_whites(int count, std::optional<double> ratio) const;
  /// Which of `whites` looks best on its own.
  [[nodiscard]] size_t best_alone(const std::vector<double>& whites) const;

 private:
  [[nodiscard]] double loss(const std::vector<double>& whites) const;

  std::array<double, kHighestCode + 1> weights_{};
};

/// With enough guard rows that no codec's filter reaches from one exposure to the next.
v1::ExposurePacking make_packing(const std::vector<double>& whites, int rows, bool hidden);

}  // namespace vdmeta
