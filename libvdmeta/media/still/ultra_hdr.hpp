#pragma once

#include "files/file.hpp"
#include "picture/picture.hpp"

namespace vdmeta {

/// An SDR JPEG, with a gain map that gives back the picture's own light (spec 3.7). `payload` has a
/// sequence. `quality` runs from 1 to 100.
///
/// A viewer shows that light as it is, so the SDR picture keeps its level too, as `graded` does,
/// unless `follows_intent` gives it the record's own intent.
void write_ultra_hdr(File& file, const Picture& picture, ByteView payload, bool follows_intent,
                     int quality);

}  // namespace vdmeta
