#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <thread>

namespace vdmeta::test {
namespace {

namespace fs = std::filesystem;

std::string contents_of(File& file) {
  Bytes bytes(file.size());
  file.seek(0);
  file.read(bytes);
  return std::string(as_text(bytes));
}

}  // namespace

nlohmann::json Outcome::json() const { return nlohmann::json::parse(out); }

Workspace::Workspace() : previous_(fs::current_path()) {
  static const int set_path = [] {
    const char* path = std::getenv("PATH");
    return setenv("PATH", fmt::format("{}:{}", VDMETA_BIN_DIR, path != nullptr ? path : "").c_str(),
                  1);
  }();
  REQUIRE(set_path == 0);
  std::string name = (fs::temp_directory_path() / "vdmeta-test-XXXXXX").string();
  REQUIRE(mkdtemp(name.data()) != nullptr);
  folder_ = name;
  fs::current_path(folder_);
}

Workspace::~Workspace() {
  std::error_code ignored;
  fs::current_path(previous_, ignored);
  fs::remove_all(folder_, ignored);
}

Words Workspace::files() const {
  Words names;
  for (const auto& entry : fs::directory_iterator(folder_))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

Process::Process(const Words& command)
    : out_(File::scratch(fs::temp_directory_path())),
      err_(File::scratch(fs::temp_directory_path())) {
  Words words = command;
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, out_.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, err_.descriptor(), STDERR_FILENO);
  const int error = posix_spawnp(&id_, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  REQUIRE_MESSAGE(error == 0, "cannot start ", command[0]);
}

Process::~Process() {
  if (id_ == 0) return;
  send(SIGKILL);
  waitpid(id_, nullptr, 0);
}

void Process::send(int signal) const {
  if (id_ != 0) kill(id_, signal);
}

bool Process::has_ended() const {
  siginfo_t info{};
  return id_ == 0 ||
         (waitid(P_PID, id_, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid != 0);
}

Outcome Process::wait() {
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents_of(out_),
          contents_of(err_)};
}

Outcome shell(const std::string& line) {
  return Process({"bash", "-o", "pipefail", "-c", line}).wait();
}

Outcome must(const std::string& line) {
  Outcome outcome = shell(line);
  REQUIRE_MESSAGE(outcome.status == 0, line, "\n", outcome.err, outcome.out.substr(0, 2000));
  return outcome;
}

void refuses(const std::string& line, int status, const Words& parts) {
  const Outcome outcome = shell(line);
  INFO(line, "\n", outcome.err);
  CHECK(outcome.status == status);
  for (const std::string& part : parts) CHECK_MESSAGE(mentions(outcome.err, part), part);
}

std::string read_file(const Path& path) {
  File file = File::open(path);
  return contents_of(file);
}

void write_file(const Path& path, std::string_view content) {
  File file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666), "wb", path.string());
  file.write(content);
  file.flush();
}

bool eventually(const std::function<bool()>& condition) {
  using Clock = std::chrono::steady_clock;
  for (const auto end = Clock::now() + std::chrono::minutes(5); Clock::now() < end;) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return false;
}

}  // namespace vdmeta::test
