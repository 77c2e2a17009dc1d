#pragma once

#include "source/source.hpp"

namespace vdmeta {

/// The light of a source whose colour `options.studio` describes. `open` opens it as it is stored.
std::unique_ptr<Source> open_with_studio_colour(
    const SourceOptions& options,
    const std::function<std::unique_ptr<Source>(const SourceOptions&)>& open);

}  // namespace vdmeta
