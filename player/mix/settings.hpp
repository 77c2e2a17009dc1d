#pragma once

#include "files/file.hpp"
#include "vdmeta/mix/v1/settings.fields.h"
#include "xr/tracking.hpp"

namespace vdmeta {

namespace mixing = mix::v1;

/// Checked.
mixing::Settings read_mix_settings(File file);

double fov_degrees_of(const mixing::Camera& camera);
Placement placement_of(const mixing::Place& place);
/// Where the camera is when it is not tracked.
Placement fixed_placement(const mixing::Camera& camera);

/// A stencil as one camera sees it: for each wall, the inward normals of the four planes through
/// the lens and its edges, on the camera's axes.
using Stencil = std::vector<std::array<Vec3, 4>>;
Stencil stencil_seen_from(const mixing::Settings& settings, const Placement& lens);
/// An empty stencil hides nothing.
bool is_inside(const Stencil& stencil, Vec3 ray);

}  // namespace vdmeta
