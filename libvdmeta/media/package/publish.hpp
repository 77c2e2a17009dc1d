// Putting a package's parts in their places on disk, so that none is ever seen half made.
#pragma once

#include "package/package.hpp"

namespace vdmeta {

/// As encode_rungs(), but the folder gets its name only when every rung is whole.
void encode_stretch(const PackageJob& job, const Path& folder);

/// Whether a folder has any part of a package but its HLS manifest.
bool has_package_parts(const Path& folder);

/// Moves a finished package into `folder`, in place of any that is there. The HLS manifest comes
/// last, so its absence meanwhile says that the package is not whole.
void publish_package(const Path& finished, const Path& folder);

}  // namespace vdmeta
