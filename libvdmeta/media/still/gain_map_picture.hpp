#pragma once

#include "ffmpeg/planar_frame.hpp"
#include "photo/gain_map.hpp"

namespace vdmeta {

/// The whole of the HDR picture, as 16-bit PQ. The gains act in these primaries.
PlanarFrame apply_gain_map(PlanarFrame sdr, FramePtr map, const GainMapInfo& info,
                           const Primaries& primaries);

}  // namespace vdmeta
