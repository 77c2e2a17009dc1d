// What a long job tells its user on standard error.
#pragma once

#include <fmt/format.h>

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace vdmeta {

enum class Verbosity { errors, everything };
void set_verbosity(Verbosity verbosity);

/// What becomes of the notes and warnings of one job. A thread has the rules of the scopes that are
/// alive on it, so one job never hides the messages of another.
struct MessageRules;
using MessageRulesPtr = std::shared_ptr<const MessageRules>;
MessageRulesPtr current_message_rules();

/// Gives this thread some rules for as long as it lives. A thread that does part of another's job
/// takes that one's current_message_rules().
class MessageScope {
 public:
  explicit MessageScope(MessageRulesPtr rules);
  ~MessageScope();
  MessageScope(const MessageScope&) = delete;
  MessageScope& operator=(const MessageScope&) = delete;

 private:
  MessageRulesPtr outer_;
};

/// Drops the job's notes and warnings: for work that is being done a second time.
class Silence : MessageScope {
 public:
  Silence();
};

/// Drops any that the job has printed already: for a job of many like steps.
class ReportOnce : MessageScope {
 public:
  ReportOnce();
};

/// Keeps the job's notes and warnings, in place of printing them. It must outlive the job.
class MessageLog : MessageScope {
 public:
  MessageLog();

  /// Each one's label and text.
  std::vector<std::pair<std::string, std::string>> messages;
};

/// Prints one line, whatever the verbosity. Safe from any thread.
void report_error(std::string_view message);
void report(std::string_view label, std::string_view message);

/// For what is found each time that a file is opened.
void report_once(std::string_view label, std::string_view message);

/// Something may be wrong with the result.
template <typename... Args>
void warn(fmt::format_string<Args...> format, Args&&... args) {
  report("warning", fmt::format(format, std::forward<Args>(args)...));
}

/// A choice was made for the user.
template <typename... Args>
void note(fmt::format_string<Args...> format, Args&&... args) {
  report("note", fmt::format(format, std::forward<Args>(args)...));
}

/// `text` with control characters spelled out, so that a file's name cannot steer a terminal.
std::string printable(std::string_view text);

/// "1 frame", "2 frames".
inline std::string counted(int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

class ProgressSteps;

/// One self-erasing line with the rate and the time left, shown on a terminal only.
class Progress {
 public:
  /// `unit` is what is counted, in the plural.
  explicit Progress(std::string activity, std::string unit = "frames");
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// `fraction` is the share of the work that is done, or 0 where that is unknown.
  void update(int64_t count, double fraction);

 private:
  using Clock = std::chrono::steady_clock;
  std::string activity_;
  std::string unit_;
  const ProgressSteps* steps_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_update_ = start_;
};

/// While it lives, each Progress that its thread makes is that of one of a job's equal steps, and
/// shows the time that all of them have left.
class ProgressSteps {
 public:
  explicit ProgressSteps(int64_t count);
  ~ProgressSteps();
  ProgressSteps(const ProgressSteps&) = delete;
  ProgressSteps& operator=(const ProgressSteps&) = delete;

  void finish_step() { ++done_; }

 private:
  friend class Progress;
  int64_t count_;
  int64_t done_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace vdmeta
