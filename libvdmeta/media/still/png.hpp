#pragma once

#include "files/file.hpp"
#include "math/size.hpp"

namespace vdmeta {

enum class PngKind {
  srgb8,  ///< three bytes a pixel
  pq16,   ///< three native 16-bit words a pixel, BT.2020 PQ, marked by a cICP chunk
};

/// `pixels` holds rows from the top, without padding.
Bytes encode_png(ByteView pixels, Size size, PngKind kind);
void write_png(File& file, ByteView pixels, Size size, PngKind kind);

}  // namespace vdmeta
