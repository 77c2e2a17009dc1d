#pragma once

#include "files/file.hpp"

namespace vdmeta::test {

/// Holds up any other process that opens a file, for as long as it lives. So a test can stop a
/// program at a known point in its work, however fast or slow the machine is. Linux lets the
/// program go on by itself after 45 seconds.
class FileGate {
 public:
  explicit FileGate(const Path& path);

  /// Whether a process is waiting at it.
  [[nodiscard]] bool is_reached() const;

 private:
  File file_;
};

}  // namespace vdmeta::test
