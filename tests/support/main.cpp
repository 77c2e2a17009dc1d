#define DOCTEST_CONFIG_IMPLEMENT
#include <cstdlib>

#include "support/check.hpp"

namespace vdmeta::test {
namespace {

bool lacks_real_files = false;

}  // namespace

std::optional<Path> real_file(const std::string& name) {
  const char* chosen = std::getenv("VDMETA_TEST_MEDIA");
  const Path folder = chosen != nullptr ? chosen : Path(VDMETA_SOURCE_DIR) / "../shared/media";
  if (!std::filesystem::is_directory(folder)) {
    MESSAGE("skipped: VDMETA_TEST_MEDIA names no folder that could hold ", name);
    lacks_real_files = true;
    return std::nullopt;
  }
  // Where the folder is there, a missing file would be a check that is lost unseen.
  const bool is_there = std::filesystem::is_regular_file(folder / name);
  CHECK_MESSAGE(is_there, name, " is not in ", folder.string(), "; see docs/test-media.md");
  return is_there ? std::optional(std::filesystem::absolute(folder / name)) : std::nullopt;
}

}  // namespace vdmeta::test

// Only the tests in real/ ask for such files. They count as skipped if there is no folder of them.
int main(int argc, char** argv) {
  using namespace vdmeta::test;
  constexpr int kSkipStatus = 77;
  const int status = doctest::Context(argc, argv).run();
  return status == 0 && lacks_real_files ? kSkipStatus : status;
}
