#pragma once

#include "ffmpeg/planar_frame.hpp"
#include "layout/rearrangement.hpp"

namespace vdmeta {

/// The plain picture. Samples are only moved, unless chroma would then lie between its places.
PlanarFrame rearrange(PlanarFrame frame, const Rearrangement& steps, int64_t max_pixels);

}  // namespace vdmeta
