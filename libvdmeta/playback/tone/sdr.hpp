// SDR pictures that give their light back (spec 11). shaders/sdr.glsl has the same curve.
#pragma once

#include <vector>

#include "math/size.hpp"
#include "math/sphere.hpp"
#include "math/transfer.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

/// Whether a picture's light must be rebuilt. An HDR picture holds its light, whatever its record
/// says.
inline bool is_mapped(const v1::Record& record, Transfer transfer) {
  return record.has_sdr() && transfer != Transfer::pq && transfer != Transfer::hlg;
}

/// A gain is within this many stops of none.
inline constexpr double kWidestSdrGainStops = 16;

/// Convert between stops and a value of SdrMapping.gains.
double sdr_gain_stops(uint32_t code);
uint32_t sdr_gain_code(double stops);

/// The unit direction of each node, on the picture's sphere.
std::vector<Vec3> sdr_node_directions(const v1::Tiling& nodes);

/// The gain in a unit direction of the picture's sphere.
double sdr_gain_towards(const v1::SdrMapping& mapping, Vec3 direction);

/// Gives the gains at the points of an even grid, which are close enough to interpolate between.
/// Column 0 is yaw -180, and the last is yaw 180. Row 0 is pitch 90, and the last is pitch -90.
class SdrGainGrid {
 public:
  static constexpr Size kSize{97, 49};

  /// Stops, row by row. It is quick unless the nodes differ from those of the last call.
  std::vector<float> sample(const v1::SdrMapping& mapping);

 private:
  std::vector<uint32_t> columns_;
  float spread_degrees_ = 0;
  std::vector<float> shares_;  ///< for each node in turn, its share of each point
};

/// The part of a mapping that is the same in every direction.
struct SdrCurve {
  /// Stops by which the brightest light is above SDR white.
  double white_stops = 0;
  double contrast = 1;
  double shoulder_stops = 0;
};

SdrCurve sdr_curve_of(const v1::SdrMapping& mapping);

/// The light of a pixel whose linear components run from 0 to 1. Both are in the picture's own
/// primaries.
Vec3 nits_from_sdr(const SdrCurve& curve, double gain_stops, Vec3 pixel);

/// The other way. Light above the curve's white keeps its hue.
Vec3 sdr_from_nits(const SdrCurve& curve, double gain_stops, Vec3 nits);

}  // namespace vdmeta
