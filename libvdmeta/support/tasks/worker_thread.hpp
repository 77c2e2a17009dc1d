#pragma once

#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

#include "base/report.hpp"

namespace vdmeta {

/// Runs jobs on another thread, one at a time, so that the caller can prepare the next meanwhile.
/// A job's error is thrown from the next call. Declare it after whatever its jobs use.
class WorkerThread {
 public:
  WorkerThread() = default;
  WorkerThread(const WorkerThread&) = delete;
  WorkerThread& operator=(const WorkerThread&) = delete;
  ~WorkerThread() {
    if (last_.valid()) last_.wait();
  }

  template <typename Job>
  void run(Job job) {
    wait();
    // One thread for all jobs: a new one starts on its maker's core, and short jobs never leave it.
    if (!thread_.joinable())
      thread_ = std::jthread([this](const std::stop_token& stop) { serve(stop); });
    {
      const std::scoped_lock lock(mutex_);
      next_ = std::packaged_task<void()>(
          [job = std::move(job), rules = current_message_rules()]() mutable {
            const MessageScope scope(rules);
            job();
          });
      last_ = next_.get_future();
    }
    wake_.notify_one();
  }

  void wait() {
    if (last_.valid()) last_.get();
  }

 private:
  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (wake_.wait(lock, stop, [&] { return next_.valid(); })) {
      std::packaged_task<void()> job = std::move(next_);
      lock.unlock();
      job();
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::packaged_task<void()> next_;
  std::future<void> last_;
  std::jthread thread_;
};

}  // namespace vdmeta
