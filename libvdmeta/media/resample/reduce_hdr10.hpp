#pragma once

#include "ffmpeg/ffmpeg.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

/// A smaller copy of an HDR10 panorama, made plane by plane, at a quarter of the cost of a Resizer.
/// Luma is filtered nearly as light is, so that a small lamp keeps its strength.
FramePtr reduce_hdr10(const AVFrame& frame, Size size, const v1::Sequence& sequence);

}  // namespace vdmeta
