#include "parallel/parallel.hpp"

#include "base/report.hpp"

#ifndef VDMETA_THREAD_SANITIZER

#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>

#include <array>

namespace vdmeta {

void for_each_part(int count, int grain, const std::function<void(int, int)>& work) {
  const MessageRulesPtr rules = current_message_rules();
  tbb::parallel_for(tbb::blocked_range(0, count, grain), [&](const auto& part) {
    const MessageScope scope(rules);
    work(part.begin(), part.end());
  });
}

void run_frame_pipeline(const std::function<std::unique_ptr<FrameSteps>()>& read) {
  // The frames are owned here, because TBB loses what waits between stages when one of them throws.
  std::array<std::unique_ptr<FrameSteps>, kFramesInFlight> in_flight;
  using Steps = std::unique_ptr<FrameSteps>*;
  size_t frames = 0;
  const MessageRulesPtr rules = current_message_rules();
  const auto reading = [&](tbb::flow_control& control) {
    const MessageScope scope(rules);
    Steps steps = &in_flight[frames++ % kFramesInFlight];
    *steps = read();
    if (!*steps) control.stop();
    return steps;
  };
  const auto converting = [&](Steps steps) {
    const MessageScope scope(rules);
    (*steps)->convert();
    return steps;
  };
  const auto consuming = [&](Steps steps) {
    const MessageScope scope(rules);
    (*steps)->consume();
    steps->reset();
  };
  tbb::parallel_pipeline(
      kFramesInFlight,
      tbb::make_filter<void, Steps>(tbb::filter_mode::serial_in_order, reading) &
          tbb::make_filter<Steps, Steps>(tbb::filter_mode::parallel, converting) &
          tbb::make_filter<Steps, void>(tbb::filter_mode::serial_in_order, consuming));
}

}  // namespace vdmeta

#else

// ThreadSanitizer cannot see how Debian's TBB orders its tasks, and so reports every one. This twin
// overlaps the same work on plain threads, which it understands.

#include <future>
#include <utility>

namespace vdmeta {
namespace {

template <typename Work>
std::future<void> start_thread(Work work) {
  return std::async(std::launch::async, [work = std::move(work), rules = current_message_rules()] {
    const MessageScope scope(rules);
    work();
  });
}

}  // namespace

void for_each_part(int count, int grain, const std::function<void(int, int)>& work) {
  const int middle = count > grain ? count / 2 : 0;
  std::future<void> first_half;
  if (middle > 0) first_half = start_thread([&] { work(0, middle); });
  if (count > 0) work(middle, count);
  if (first_half.valid()) first_half.get();
}

void run_frame_pipeline(const std::function<std::unique_ptr<FrameSteps>()>& read) {
  // While one frame is read, the one before is converted, and the one before that is consumed.
  std::unique_ptr<FrameSteps> to_convert = read();
  std::unique_ptr<FrameSteps> to_consume;
  while (to_convert || to_consume) {
    std::future<void> converting = start_thread([&] {
      if (to_convert) to_convert->convert();
    });
    std::future<void> consuming = start_thread([&] {
      if (to_consume) to_consume->consume();
    });
    std::unique_ptr<FrameSteps> next = to_convert ? read() : nullptr;
    consuming.get();
    converting.get();
    to_consume = std::exchange(to_convert, std::move(next));
  }
}

}  // namespace vdmeta

#endif
