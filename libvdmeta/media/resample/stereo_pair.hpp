#pragma once

#include "picture/picture.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

/// Two pictures of one size as one stereo picture.
PicturePtr join_eyes(PicturePtr left, PicturePtr right, v1::Stereo stereo, int64_t max_pixels);

/// A stereo picture with each eye in the other's place.
PicturePtr swap_eyes(const PicturePtr& picture, v1::Stereo stereo);

}  // namespace vdmeta
