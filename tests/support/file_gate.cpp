#include "support/file_gate.hpp"

#include <fcntl.h>

#include <csignal>

#include "support/check.hpp"

namespace vdmeta::test {

FileGate::FileGate(const Path& path)
    : file_(open(path.c_str(), O_RDONLY | O_CLOEXEC), "rb", path.string()) {
  // The holder of a lease is told of a waiter by a signal. This one is ignored.
  REQUIRE(fcntl(file_.descriptor(), F_SETSIG, SIGURG) == 0);
  REQUIRE(fcntl(file_.descriptor(), F_SETLEASE, F_WRLCK) == 0);
}

bool FileGate::is_reached() const { return fcntl(file_.descriptor(), F_GETLEASE) != F_WRLCK; }

}  // namespace vdmeta::test
