#pragma once

#include "source/source.hpp"

namespace vdmeta {

/// The nearest in which each eye has even sides, and the 16 pixels that x265 needs.
Size codable_size(Size size, v1::Stereo stereo);

/// The source at a size that 4:2:0 can hold: `wanted`, or else the nearest to its own.
std::unique_ptr<Source> shape_for_coding(std::unique_ptr<Source> source,
                                         const v1::Sequence& sequence, std::optional<Size> wanted,
                                         int64_t max_pixels);

}  // namespace vdmeta
