// What the headers of JPEG, PNG, TIFF and DPX files say, that FFmpeg does not pass on.
#pragma once

#include <array>
#include <optional>

#include "base/bytes.hpp"
#include "layout/hints.hpp"
#include "math/primaries.hpp"

namespace vdmeta {

struct StillTags {
  Statements statements;
  /// What the file holds beside its first picture, such as "further pages".
  std::string other_pictures;
  /// PNG's cICP chunk: the code points of ITU-T H.273 for primaries, transfer, matrix and range.
  std::optional<std::array<uint8_t, 4>> code_points;
  /// PNG's gAMA chunk, as the power that gives linear light, and its cHRM chunk.
  std::optional<double> gamma;
  std::optional<Primaries> primaries;
};

/// Of any other kind of file, only the XMP is read. Damaged tags are passed over.
StillTags read_still_tags(ByteView file);

}  // namespace vdmeta
