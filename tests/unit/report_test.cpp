#include "base/report.hpp"

#include <thread>

#include "parallel/parallel.hpp"
#include "support/check.hpp"
#include "tasks/worker_thread.hpp"

namespace vdmeta::test {
namespace {

TEST_CASE("one job's silence hides no other thread's warning") {
  const Silence silence;
  size_t kept = 0;
  std::thread([&] {
    MessageLog log;
    warn("heard");
    kept = log.messages.size();
  }).join();
  CHECK(kept == 1);
}

TEST_CASE("the threads that work for a job keep its rules, until its scope ends") {
  MessageLog log;
  WorkerThread worker;
  const auto talk = [&] {
    for_each_index(100, [](int index) { note("{}", index); });
    int left = 10;
    run_frame_pipeline([&]() -> std::unique_ptr<FrameSteps> {
      if (left-- == 0) return nullptr;
      return std::make_unique<FrameSteps>(FrameSteps{[] { note("a"); }, [] { note("b"); }});
    });
    worker.run([] { note("c"); });
    worker.wait();
  };
  {
    const Silence silence;
    talk();
  }
  CHECK(log.messages.empty());
  talk();
  CHECK(log.messages.size() == 121);
}

}  // namespace
}  // namespace vdmeta::test
