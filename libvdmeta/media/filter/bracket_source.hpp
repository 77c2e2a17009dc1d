#pragma once

#include "source/source.hpp"

namespace vdmeta {

using SourceOpener = std::function<std::unique_ptr<Source>(const Path&, const SourceOptions&)>;

/// The light that several captures of one scene hold between them. `low` is the darkest, and
/// `options` names the others, which `open` opens.
std::unique_ptr<Source> open_bracket(std::unique_ptr<Source> low, const SourceOptions& options,
                                     const SourceOpener& open);

}  // namespace vdmeta
