#pragma once

#include "geometry/projection.hpp"
#include "light/light_plane.hpp"

namespace vdmeta {

// Finding a fisheye's circle in a picture.

/// The rim, in pixels from the top left corner of its eye's picture.
struct LensCircle {
  double x = 0;
  double y = 0;
  double radius = 0;
};

/// Nothing unless the picture is dark outside a circle.
std::optional<LensCircle> find_lens_circle(const LightPlane& light, const Rect& eye);

/// From about 0, for circles that show different things, to 1 for two eyes that see the same.
/// Nothing if they have too little detail to tell.
std::optional<double> likeness_of_eyes(const LightPlane& light, const std::array<Rect, 2>& eyes,
                                       const std::array<LensCircle, 2>& circles);

}  // namespace vdmeta
