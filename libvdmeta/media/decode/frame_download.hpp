#pragma once

#include "ffmpeg/ffmpeg.hpp"

namespace vdmeta {

/// Brings a frame from a hardware decoder into memory, in the layout that the decoder has. One that
/// is in memory already is returned as it is.
FramePtr download_frame(FramePtr frame);

/// Stands in for a hardware decoder: 4:2:0 frames of 8 or 10 bits become NV12 or P010.
FramePtr imitate_download(FramePtr frame);

}  // namespace vdmeta
