#pragma once

#include "cli/program.hpp"
#include "package/package.hpp"

namespace vdmeta {

/// The flags of `encode` but for its input and output, which a batch's jobs take too.
void add_encode_flags(Flags& flags, EncodeJob& job);

/// The flags of `encode`, and those of a ladder.
void add_package_flags(Flags& flags, PackageJob& job);

}  // namespace vdmeta
