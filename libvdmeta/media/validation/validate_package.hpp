#pragma once

#include "validation/validate.hpp"

namespace vdmeta {

/// Checks every rung of a manifest, or of both in a package's folder, and then the rungs against
/// each other and against the manifests (spec 3.10). Returns the number of frames in a rung, or
/// nothing if the path is not a package.
std::optional<int64_t> validate_package(const Path& path, const ValidateOptions& options,
                                        Findings& findings);

}  // namespace vdmeta
