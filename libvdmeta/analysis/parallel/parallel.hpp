// Work that is shared among the cores. It keeps its job's rules for messages, and its first error
// is thrown to the caller.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace vdmeta {

/// Calls `work(first, end)` on parts of 0 to `count`. No part of `grain` items or fewer is split.
void for_each_part(int count, int grain, const std::function<void(int, int)>& work);

/// Calls `work(index)` on each of 0 to `count`.
template <typename Count, typename Work>
void for_each_index(Count count, const Work& work) {
  for_each_part(static_cast<int>(count), 1, [&](int first, int end) {
    for (int index = first; index < end; ++index) work(static_cast<Count>(index));
  });
}

/// One being read, one being converted and one being encoded. Each stage is parallel within a
/// frame, so more would only cost memory.
inline constexpr size_t kFramesInFlight = 3;

/// The rest of the work on one frame.
struct FrameSteps {
  /// It runs on several frames at once.
  std::function<void()> convert;
  /// It runs on one frame at a time, in order.
  std::function<void()> consume;
};

/// Calls `read` for each frame in turn, until it gives null. The stages overlap.
void run_frame_pipeline(const std::function<std::unique_ptr<FrameSteps>()>& read);

}  // namespace vdmeta
