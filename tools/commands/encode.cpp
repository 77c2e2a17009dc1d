#include "encode/encode.hpp"

#include "base/report.hpp"
#include "cli/common_flags.hpp"
#include "cli/encode_flags.hpp"
#include "commands/commands.hpp"
#include "validation/validate.hpp"

namespace vdmeta {

namespace {

/// An encoder's own parameters can undo what was fitted.
void warn_of_misfit(const EncodeJob& job) {
  Findings findings(1);
  validate(job.output.path, {.demux = {job.analysis.source.demux.max_pixels}, .target = job.target},
           findings);
  for (const auto& [problem, place] : findings.kept()) {
    if (needs_target(problem.rule))
      warn("{}: {}", job.output.path.string(),
           problem.message.substr(0, problem.message.find("; `vdmeta")));
  }
}

}  // namespace

Action define_encode(Flags& flags) {
  const auto job = std::make_shared<EncodeJob>();
  flags.argument("IN", job->input,
                 "A picture, a sequence (name.%04d.exr, name.####.exr or a folder) or a video");
  add_output_flags(
      flags, job->output,
      "An .mp4, .mov, .mkv, .webm, .ts, .hevc or .h264 video, or a .heic or .jpg still");
  add_encode_flags(flags, *job);
  return [job] {
    const EncodeResult result = encode(*job);
    report("wrote",
           fmt::format("{}: {}x{}, {}, MaxCLL {} nits, MaxFALL {} nits", job->output.path.string(),
                       result.size.width, result.size.height, counted(result.frames, "frame"),
                       result.content_light.max_cll_nits, result.content_light.max_fall_nits));
    if (job->target != nullptr && !is_stream(job->output.path)) warn_of_misfit(*job);
    return 0;
  };
}

}  // namespace vdmeta
