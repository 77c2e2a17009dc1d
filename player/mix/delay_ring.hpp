#pragma once

#include <algorithm>
#include <deque>
#include <mutex>
#include <optional>

namespace vdmeta {

/// The last few seconds of something, for a reader who is late. One thread may push while another
/// reads, and neither waits for longer than a copy takes.
template <typename Item>
class DelayRing {
 public:
  struct Entry {
    double seconds;
    Item item;
  };

  explicit DelayRing(double span_seconds) : span_seconds_(span_seconds) {}

  /// Times must not fall.
  void push(double seconds, Item item) {
    const std::scoped_lock lock(mutex_);
    entries_.push_back({seconds, std::move(item)});
    while (entries_.size() > kMostEntries ||
           (entries_.size() > 1 && entries_[1].seconds < seconds - span_seconds_))
      entries_.pop_front();
  }

  /// The entry in force at a time, and the next. Past either end, both are that end's.
  [[nodiscard]] std::optional<std::pair<Entry, Entry>> around(double seconds) const {
    const std::scoped_lock lock(mutex_);
    if (entries_.empty()) return std::nullopt;
    const auto next = std::ranges::upper_bound(entries_, seconds, {}, &Entry::seconds);
    return std::pair{next == entries_.begin() ? *next : next[-1],
                     next == entries_.end() ? next[-1] : *next};
  }

  [[nodiscard]] size_t size() const {
    const std::scoped_lock lock(mutex_);
    return entries_.size();
  }

 private:
  /// This bounds the ring even if the clock stands still.
  static constexpr size_t kMostEntries = 8192;

  double span_seconds_;
  mutable std::mutex mutex_;
  std::deque<Entry> entries_;
};

}  // namespace vdmeta
