#pragma once

#include <cstdlib>
#include <string_view>

#include "base/bytes.hpp"

namespace vdmeta::fuzz {

using Target = void (*)(ByteView);

inline void insist(bool holds) {
  if (!holds) std::abort();
}

/// Those that need no media tier. run.sh lists their names.
Target target_named(std::string_view name);

void radiance_files(ByteView data);
void exr_chunks(ByteView data);

}  // namespace vdmeta::fuzz
