#include "base/report.hpp"

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <mutex>
#include <set>

namespace vdmeta {

struct MessageRules {
  bool is_silent = false;
  MessageLog* log = nullptr;
  /// Set if each message is to be printed only once.
  std::shared_ptr<std::set<std::string>> said;
};

namespace {

std::atomic<bool> quiet{false};
/// It guards the logs and the sets of what has been said, which a job's threads share.
std::mutex log_mutex;
thread_local MessageRulesPtr thread_rules = std::make_shared<MessageRules>();
thread_local const ProgressSteps* progress_steps = nullptr;

template <typename Change>
MessageRulesPtr changed_rules(const Change& change) {
  auto rules = std::make_shared<MessageRules>(*thread_rules);
  change(*rules);
  return rules;
}

/// Replaces the progress line, if one is showing, with `text`.
void show(std::string_view text, bool is_progress) {
  static std::mutex mutex;
  static bool progress_showing = false;
  const std::scoped_lock lock(mutex);
  const std::string line = (progress_showing ? "\r\033[K" : "") + std::string(text);
  (void)std::fwrite(line.data(), 1, line.size(), stderr);
  progress_showing = is_progress;
}

}  // namespace

void set_verbosity(Verbosity verbosity) { quiet = verbosity == Verbosity::errors; }

MessageRulesPtr current_message_rules() { return thread_rules; }

MessageScope::MessageScope(MessageRulesPtr rules)
    : outer_(std::exchange(thread_rules, std::move(rules))) {}
MessageScope::~MessageScope() { thread_rules = std::move(outer_); }

Silence::Silence()
    : MessageScope(changed_rules([](MessageRules& rules) { rules.is_silent = true; })) {}

ReportOnce::ReportOnce()
    : MessageScope(changed_rules(
          [](MessageRules& rules) { rules.said = std::make_shared<std::set<std::string>>(); })) {}

MessageLog::MessageLog()
    : MessageScope(changed_rules([this](MessageRules& rules) { rules.log = this; })) {}

ProgressSteps::ProgressSteps(int64_t count) : count_(count) { progress_steps = this; }
ProgressSteps::~ProgressSteps() { progress_steps = nullptr; }

void report_error(std::string_view message) {
  show(fmt::format("error: {}\n", printable(message)), false);
}

void report_once(std::string_view label, std::string_view message) {
  static std::set<std::string, std::less<>> said;
  if (thread_rules->is_silent) return;
  if (const std::scoped_lock lock(log_mutex); !said.emplace(message).second) return;
  report(label, message);
}

void report(std::string_view label, std::string_view message) {
  const MessageRules& rules = *thread_rules;
  if (rules.is_silent) return;
  const std::scoped_lock lock(log_mutex);
  if (rules.log != nullptr) {
    rules.log->messages.emplace_back(label, message);
  } else if (!quiet && (!rules.said || rules.said->emplace(message).second)) {
    show(fmt::format("{}: {}\n", label, printable(message)), false);
  }
}

std::string printable(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x20 || byte == 0x7f) {
      result += fmt::format("\\x{:02x}", byte);
    } else {
      result += c;
    }
  }
  return result;
}

Progress::Progress(std::string activity, std::string unit)
    : activity_(std::move(activity)), unit_(std::move(unit)), steps_(progress_steps) {}

Progress::~Progress() { show("", false); }

void Progress::update(int64_t count, double fraction) {
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  const Clock::time_point now = Clock::now();
  if (!terminal || quiet || now < next_update_) return;
  next_update_ = now + std::chrono::milliseconds(200);
  double seconds = std::chrono::duration<double>(now - start_).count();
  std::string line = fmt::format("{}: {} {}, {:.1f} {}", activity_, count, unit_,
                                 static_cast<double>(count) / std::max(seconds, 1e-3),
                                 unit_ == "frames" ? "fps" : "a second");
  if (steps_ != nullptr) {
    line = fmt::format("chunk {} of {}, {}", steps_->done_ + 1, steps_->count_, line);
    fraction =
        (static_cast<double>(steps_->done_) + fraction) / static_cast<double>(steps_->count_);
    seconds = std::chrono::duration<double>(now - steps_->start_).count();
  }
  if (fraction > 0 && fraction <= 1) {
    const auto left = static_cast<int64_t>(seconds * (1 - fraction) / fraction);
    line += fmt::format(", {:.0f}%, {}:{:02}:{:02} left", 100 * fraction, left / 3600,
                        left / 60 % 60, left % 60);
  }
  show(line, true);
}

}  // namespace vdmeta
