#pragma once

#include "base/bytes.hpp"
#include "math/size.hpp"

namespace vdmeta {

/// A baseline JFIF file, with full chroma. `rgb` holds three bytes a pixel, in rows from the top.
/// `quality` runs from 1 to 100.
Bytes encode_jpeg(ByteView rgb, Size size, int quality);

}  // namespace vdmeta
