#pragma once

#include "source/source.hpp"

namespace vdmeta {

/// A source whose layout has a lens, as VR180. Circles that are not given are found in its first
/// frame.
std::unique_ptr<Source> unwrap_fisheye(std::unique_ptr<Source> source,
                                       const SourceOptions& options);

}  // namespace vdmeta
