// Running programs as a user would.
#pragma once

#include <sys/types.h>

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "support/check.hpp"

namespace vdmeta::test {

using Words = std::vector<std::string>;

struct Outcome {
  /// 128 plus the signal, for a program that one ended.
  int status = 0;
  std::string out;
  std::string err;
  [[nodiscard]] nlohmann::json json() const;
};

/// A fresh folder that is the working directory for as long as it lives. The programs that were
/// built are first on the PATH.
class Workspace {
 public:
  Workspace();
  ~Workspace();
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  /// Every name in the folder, hidden ones too, sorted.
  [[nodiscard]] Words files() const;

 private:
  Path previous_;
  Path folder_;
};

/// A program that is running. It is killed if it is not waited for.
class Process {
 public:
  explicit Process(const Words& command);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] bool has_ended() const;
  void send(int signal) const;
  Outcome wait();

 private:
  File out_;
  File err_;
  pid_t id_ = 0;
};

/// Put before a command, it fails that command if it takes a gigabyte. A sanitizer needs more
/// address space than that for itself.
#ifdef VDMETA_SANITIZED
inline const std::string kMemoryCap;
#else
inline const std::string kMemoryCap = "ulimit -v 1048576; ";
#endif

/// Runs a line of bash.
Outcome shell(const std::string& line);
/// The same, for a line that must succeed.
Outcome must(const std::string& line);
/// Checks that a line fails with this status, and an error that says each of `parts`.
void refuses(const std::string& line, int status, const Words& parts);

template <typename... Args>
Outcome must(fmt::format_string<Args...> format, Args&&... args) {
  return must(fmt::format(format, std::forward<Args>(args)...));
}

std::string read_file(const Path& path);
void write_file(const Path& path, std::string_view content);
/// Waits up to five minutes for a condition that another process brings about.
bool eventually(const std::function<bool()>& condition);

}  // namespace vdmeta::test
