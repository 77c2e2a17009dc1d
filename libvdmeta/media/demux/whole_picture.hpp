#pragma once

#include "demux/demuxer.hpp"

namespace vdmeta {

/// An error if decoding the video would not give the panorama: it is encrypted, it is in Dolby's
/// own colour space, or it is one of two tracks that hold half each.
void require_whole_picture(const Demuxer& film);

}  // namespace vdmeta
