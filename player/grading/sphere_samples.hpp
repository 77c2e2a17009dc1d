#pragma once

#include "input/frame_reader.hpp"

namespace vdmeta {

/// The direction in the world of a point on an equirectangular map.
Vec3 map_direction(Size map, double x, double y);

/// The left eye's light at the centre of each pixel of a small map, in BT.2020 nits. Only about
/// twice as many rows are converted as the map has.
std::vector<Vec3> sample_sphere(const PlayableFrame& frame, Size map);

}  // namespace vdmeta
