#include "exposure/packing_planner.hpp"

#include <numeric>

#include "base/bytes.hpp"

namespace vdmeta {
namespace {

/// Past this ratio, an exposure's first usable codes are so far apart that a sky bands there.
constexpr int kWidestRatioCodes = 72;
constexpr int kSearchStepCodes = 3;
/// A clipped highlight is on the tone curve's shoulder, where an error shows less.
constexpr double kClippingWeight = 0.3;
/// Steps this coarse, or light this dark, cannot be told from black.
constexpr double kCoarsestStepStops = 0.3;
constexpr double kDarkestUsefulNits = 0.1;

/// The stops between neighbouring codes, at a share of white.
double step_stops(double share) {
  return std::log2(linear_from_srgb(srgb_from_linear(share) + 1 / 219.0) / share);
}

}  // namespace

void SceneLight::add(const v1::Light& light, const v1::Sequence& sequence, const TileGrid& grid) {
  const int ranks = sequence.quantiles_size();
  for (int tile = 0; tile < grid.size(); ++tile) {
    const ByteView knots = as_bytes(light.tile_quantiles()).subspan(tile * ranks, ranks);
    const double area = grid.area_share(tile);
    for (int k = 0; k < ranks; ++k) weights_[knots[k]] += area * knot_share(sequence, k);
  }
}

double SceneLight::loss(const std::vector<double>& whites) const {
  double sum = 0;
  for (int code = kLowestCode; code <= kHighestCode; ++code) {
    if (weights_[code] == 0) continue;
    const double nits = std::max(nits_from_code(code), kDarkestUsefulNits);
    double step = std::min(step_stops(std::min(nits / whites[0], 1.0)), kCoarsestStepStops);
    for (size_t i = 1; i < whites.size() && nits < whites[i]; ++i) {
      const double share = nits / whites[i];
      step = std::lerp(step, std::min(step_stops(share), kCoarsestStepStops),
                       exposure_trust(static_cast<float>(share)));
    }
    // A saturated colour is higher in BT.709 than its light code says, so clipping starts early.
    const double clipped = std::max(0.0, std::log2(std::min(1.25 * nits, kPqPeakNits) / whites[0]));
    sum += weights_[code] * (step * step + kClippingWeight * clipped * clipped);
  }
  return sum;
}

std::vector<double> SceneLight::choose_whites(int count, std::optional<double> ratio) const {
  constexpr double kLowestWhiteNits = 0.01;
  std::vector<double> best;
  double least = 0;
  for (int top = kHighestCode; top > kLowestCode; top -= kSearchStepCodes) {
    for (int gap = 12; gap <= (ratio ? 12 : kWidestRatioCodes); gap += kSearchStepCodes) {
      std::vector whites{nits_from_code(top)};
      while (std::ssize(whites) < count) {
        whites.push_back(whites.back() / ratio.value_or(std::exp2(gap / kCodesPerStop)));
      }
      if (whites.back() < kLowestWhiteNits && !best.empty()) continue;
      if (const double lost = loss(whites); best.empty() || lost < least) {
        best = whites;
        least = lost;
      }
    }
  }
  return best;
}

size_t SceneLight::best_alone(const std::vector<double>& whites) const {
  double moment = 0;
  for (int code = kLowestCode; code <= kHighestCode; ++code) moment += code * weights_[code];
  const double average = nits_from_code(moment / std::reduce(weights_.begin(), weights_.end()));
  const auto stops_off = [&](double white) { return std::abs(std::log2(average / white / 0.18)); };
  return std::ranges::min_element(whites, {}, stops_off) - whites.begin();
}

v1::ExposurePacking make_packing(const std::vector<double>& whites, int rows, bool hidden) {
  constexpr int kLeastGuardRows = 16;
  constexpr int kBlockRows = 32;
  v1::ExposurePacking packing;
  for (const double white : whites) packing.add_white_nits(static_cast<float>(white));
  packing.set_rows(rows);
  packing.set_guard_rows((rows + kLeastGuardRows + kBlockRows - 1) / kBlockRows * kBlockRows -
                         rows);
  if (hidden) packing.set_hidden(true);
  return packing;
}

}  // namespace vdmeta
