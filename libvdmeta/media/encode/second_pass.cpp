#include "encode/second_pass.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "parallel/parallel.hpp"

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
  const auto coding = [&](const ConversionPtr& work) {
    if (work->picture) last_converted = work;
    encoder.add(*last_converted->picture, work->source.ticks, work->recipe.needs_key_frame);
    const int64_t done = work->source.frame + 1 - first_frame;
    progress.update(done, static_cast<double>(done) / static_cast<double>(frames));
  };
  run_frame_pipeline([&]() -> std::unique_ptr<FrameSteps> {
    if (read == frames) return nullptr;
    std::optional<SourceFrame> frame = source.next();
    if (!frame) fail("{}: it became shorter while it was being encoded", source.info().name);
    const auto work =
        std::make_shared<Conversion>(Conversion{std::move(*frame), next_recipe(read++)});
    work->repeats_last = work->recipe.is_as_last && work->source.picture == last_read.lock();
    last_read = work->source.picture;
    const auto converting = [work] {
      if (!work->repeats_last) work->picture = work->recipe.convert(work->source);
    };
    return std::make_unique<FrameSteps>(FrameSteps{converting, [&coding, work] { coding(work); }});
  });
}

}  // namespace vdmeta
