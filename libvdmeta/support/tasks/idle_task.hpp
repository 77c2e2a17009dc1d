#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <future>
#include <optional>

#include "base/report.hpp"

namespace vdmeta {

/// One job at a time on a thread of low priority, for a caller that must not wait. Declare it after
/// whatever its jobs use.
template <typename Result>
class IdleTask {
 public:
  /// Until its result has been taken.
  [[nodiscard]] bool is_busy() const { return result_.valid(); }

  /// It must not be busy.
  template <typename Job>
  void start(Job job) {
    result_ = std::async(std::launch::async,
                         [job = std::move(job), rules = current_message_rules()]() mutable {
                           const MessageScope scope(rules);
                           (void)setpriority(PRIO_PROCESS, gettid(), 10);
                           return job();
                         });
  }

  /// The result, once, if the job has ended. Its error is thrown from here.
  std::optional<Result> take() {
    if (!is_busy() || result_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
      return std::nullopt;
    return result_.get();
  }

  void wait() const {
    if (is_busy()) result_.wait();
  }

 private:
  std::future<Result> result_;
};

}  // namespace vdmeta
