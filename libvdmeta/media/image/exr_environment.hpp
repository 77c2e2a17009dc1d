#pragma once

#include "picture/picture.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

enum class EnvironmentMap { latitude_longitude, cube };

/// An OpenEXR environment map in one of our projections. OpenEXR puts pixel centres on the edges of
/// the sphere and of each face, and stacks a cube's faces in one column, so both need resampling.
PicturePtr unwrap_environment(const Picture& map, EnvironmentMap kind, v1::Projection projection,
                              int64_t max_pixels);

}  // namespace vdmeta
