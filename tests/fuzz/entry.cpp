#include <cstdint>
#include <cstdlib>

#include "targets.hpp"

namespace {
vdmeta::fuzz::Target target = nullptr;
}

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* const chosen = std::getenv("VDMETA_FUZZ_TARGET");
  const std::string_view name = chosen == nullptr ? "" : chosen;
  if (name == "radiance") {
    target = vdmeta::fuzz::radiance_files;
  } else {
    target = name == "exr" ? vdmeta::fuzz::exr_chunks : vdmeta::fuzz::target_named(name);
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  target({data, size});
  return 0;
}
