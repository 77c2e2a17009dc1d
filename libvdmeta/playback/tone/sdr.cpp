#include "tone/sdr.hpp"

#include <algorithm>
#include <numeric>

namespace vdmeta {
namespace {

constexpr double kGainCodesPerStop = 256;
/// Of white. Anything darker is scaled as this is, which keeps black black.
constexpr double kDarkestSdrLevel = 1e-6;

/// Each node's share of a direction.
std::vector<double> node_shares(const std::vector<Vec3>& nodes, double spread_degrees,
                                Vec3 direction) {
  const double spread = radians(spread_degrees);
  std::vector<double> shares(nodes.size());
  std::ranges::transform(nodes, shares.begin(), [&](Vec3 node) {
    return std::exp((dot(node, direction) - 1) / (spread * spread));
  });
  const double total = std::reduce(shares.begin(), shares.end());
  for (double& share : shares) share /= total;
  return shares;
}

/// The stops by which the shoulder has lowered a pixel that is shown at `level`.
double shoulder_loss_stops(const SdrCurve& curve, double gain_stops, double level) {
  const double excess = std::max(0.0, gain_stops + curve.contrast * curve.white_stops);
  const double gentle = std::min(excess, curve.shoulder_stops);
  return gentle * std::pow(level, 1.5) + (excess - gentle) * std::pow(level, 9);
}

}  // namespace

double sdr_gain_stops(uint32_t code) { return code / kGainCodesPerStop - kWidestSdrGainStops; }

uint32_t sdr_gain_code(double stops) {
  const double limited = std::clamp(stops, -kWidestSdrGainStops, kWidestSdrGainStops);
  return static_cast<uint32_t>(std::lround((limited + kWidestSdrGainStops) * kGainCodesPerStop));
}

std::vector<Vec3> sdr_node_directions(const v1::Tiling& nodes) {
  std::vector<Vec3> directions;
  for (int ring = 0; ring < nodes.columns_size(); ++ring) {
    const uint32_t columns = nodes.columns(ring);
    for (uint32_t column = 0; column < columns; ++column) {
      directions.push_back(direction_of(
          {360 * (column + 0.5) / columns - 180, 90 - 180 * (ring + 0.5) / nodes.columns_size()}));
    }
  }
  return directions;
}

double sdr_gain_towards(const v1::SdrMapping& mapping, Vec3 direction) {
  const std::vector<double> shares =
      node_shares(sdr_node_directions(mapping.nodes()), mapping.spread_degrees(), direction);
  double stops = 0;
  for (int node = 0; node < mapping.gains_size(); ++node)
    stops += shares[node] * sdr_gain_stops(mapping.gains(node));
  return stops;
}

std::vector<float> SdrGainGrid::sample(const v1::SdrMapping& mapping) {
  constexpr size_t kPoints = size_t{kSize.width} * kSize.height;
  const auto& columns = mapping.nodes().columns();
  if (mapping.spread_degrees() != spread_degrees_ || !std::ranges::equal(columns, columns_)) {
    columns_.assign(columns.begin(), columns.end());
    spread_degrees_ = mapping.spread_degrees();
    const std::vector<Vec3> nodes = sdr_node_directions(mapping.nodes());
    shares_.resize(nodes.size() * kPoints);
    for (size_t point = 0; point < kPoints; ++point) {
      const auto [row, column] = std::div(static_cast<int>(point), kSize.width);
      const Pose pose{360.0 * column / (kSize.width - 1) - 180,
                      90 - 180.0 * row / (kSize.height - 1)};
      const std::vector<double> shares = node_shares(nodes, spread_degrees_, direction_of(pose));
      for (size_t node = 0; node < nodes.size(); ++node) {
        // Sums with subnormal floats are slow.
        shares_[node * kPoints + point] =
            shares[node] < 1e-12 ? 0 : static_cast<float>(shares[node]);
      }
    }
  }
  std::vector<float> stops(kPoints);
  for (int node = 0; node < mapping.gains_size(); ++node) {
    const auto gain = static_cast<float>(sdr_gain_stops(mapping.gains(node)));
    const float* const shares = &shares_[node * kPoints];
    for (size_t point = 0; point < kPoints; ++point) stops[point] += gain * shares[point];
  }
  return stops;
}

SdrCurve sdr_curve_of(const v1::SdrMapping& mapping) {
  return {std::log2(mapping.white_nits() / kReferenceWhiteNits), mapping.contrast(),
          mapping.shoulder_stops()};
}

Vec3 nits_from_sdr(const SdrCurve& curve, double gain_stops, Vec3 pixel) {
  const double level = std::max({pixel.x, pixel.y, pixel.z, kDarkestSdrLevel});
  const double exposed = std::log2(level) + shoulder_loss_stops(curve, gain_stops, level);
  const double stops = std::min((exposed - gain_stops) / curve.contrast, curve.white_stops);
  return pixel * (kReferenceWhiteNits * std::exp2(stops) / level);
}

Vec3 sdr_from_nits(const SdrCurve& curve, double gain_stops, Vec3 nits) {
  const double most = std::max({nits.x, nits.y, nits.z, kDarkestSdrLevel});
  const double exposed =
      gain_stops +
      curve.contrast * std::min(std::log2(most / kReferenceWhiteNits), curve.white_stops);
  // Only the way back has a closed form, since that is the one that players need.
  double high = std::min(exposed, 0.0);
  double low = high - shoulder_loss_stops(curve, gain_stops, 1);
  while (high - low > 1e-9) {
    const double middle = (low + high) / 2;
    const bool is_over =
        middle + shoulder_loss_stops(curve, gain_stops, std::exp2(middle)) > exposed;
    (is_over ? high : low) = middle;
  }
  return nits * (std::exp2(high) / most);
}

}  // namespace vdmeta
