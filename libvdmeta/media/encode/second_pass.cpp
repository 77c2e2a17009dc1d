#include "encode/second_pass.hpp"

#include <tbb/parallel_pipeline.h>

#include "base/error.hpp"
#include "base/report.hpp"
#include "measure/analysis_pass.hpp"

namespace vdmeta {
namespace {

struct Conversion {
  SourceFrame source;
  FrameRecipe recipe;
  bool repeats_last = false;
  FramePtr picture;
};
using ConversionPtr = std::shared_ptr<Conversion>;

}  // namespace

void run_second_pass(Source& source, int64_t first_frame, int64_t frames,
                     const std::function<FrameRecipe(int64_t)>& next_recipe,
                     TitleEncoder& encoder) {
  source.skip_to(first_frame);
  Progress progress("encoding");
  int64_t read = 0;
  std::weak_ptr<const Picture> last_read;
  ConversionPtr last_converted;
  const auto reading = [&](tbb::flow_control& control) -> ConversionPtr {
    if (read == frames) {
      control.stop();
      return nullptr;
    }
    std::optional<SourceFrame> frame = source.next();
    if (!frame) fail("{}: it became shorter while it was being encoded", source.info().name);
    auto work = std::make_shared<Conversion>(Conversion{std::move(*frame), next_recipe(read++)});
    work->repeats_last = work->recipe.is_as_last && work->source.picture == last_read.lock();
    last_read = work->source.picture;
    return work;
  };
  const auto converting = [&](ConversionPtr work) {
    if (!work->repeats_last) work->picture = work->recipe.convert(work->source);
    return work;
  };
  const auto coding = [&](const ConversionPtr& work) {
    if (work->picture) last_converted = work;
    encoder.add(*last_converted->picture, work->source.ticks, work->recipe.needs_key_frame);
    const int64_t done = work->source.frame + 1 - first_frame;
    progress.update(done, static_cast<double>(done) / static_cast<double>(frames));
  };
  tbb::parallel_pipeline(
      kFramesInFlight,
      tbb::make_filter<void, ConversionPtr>(tbb::filter_mode::serial_in_order, reading) &
          tbb::make_filter<ConversionPtr, ConversionPtr>(tbb::filter_mode::parallel, converting) &
          tbb::make_filter<ConversionPtr, void>(tbb::filter_mode::serial_in_order, coding));
}

}  // namespace vdmeta
