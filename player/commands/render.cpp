#include "commands/player_commands.hpp"
#include "commands/player_flags.hpp"
#include "display/file_render.hpp"
#include "input/file_sequence.hpp"

namespace vdmeta {
namespace {

struct RenderOptions {
  RenderJob job;
  ViewFlags view;
  ViewerFlags viewer;
  ScreenFlags screen;
  std::optional<Path> head_track;
  std::optional<int64_t> frame;
  FrameRange frames;
  std::optional<Size> size;
  std::optional<Transfer> transfer;
};

RenderJob complete_job(const RenderOptions& options) {
  RenderJob job = options.job;
  job.viewer = options.viewer.settings();
  Size usual{job.compares ? 2048 : 1024, 1024};
  if (options.screen.screen.layout == ScreenLayout::side_by_side) usual = {2048, 768};
  job.size = options.size.value_or(usual);
  if (job.compares && job.size.width % 2 != 0)
    fail_usage("--compare needs an even width, and --size gives {}", job.size.width);
  job.screen = options.screen.options(false);
  job.fov_degrees = options.view.fov_degrees;
  job.film.first_frame = options.frame.value_or(options.frames.first);
  job.viewer.metering = options.view.metering;
  const bool has_headroom = job.viewer.display.peak_nits > kReferenceWhiteNits;
  job.transfer = options.transfer.value_or(has_headroom ? Transfer::pq : Transfer::srgb);
  if (job.transfer == Transfer::pq) job.viewer.display.primaries = kBt2020;
  job.output.inputs = {job.input, job.film.metadata.value_or(""), options.head_track.value_or(""),
                       options.view.views_file.value_or(""), options.viewer.effects.value_or("")};
  return job;
}

int run_render(const RenderOptions& options) {
  const RenderJob job = complete_job(options);
  const std::string name = job.output.path.string();
  const bool is_video = is_pipe(job.output.path) || container_named(job.output.path);
  const bool has_range = options.frames.first > 0 || options.frames.end != FrameRange().end;
  if (!is_video && extension_of(job.output.path) != ".png") {
    fail_usage("{}: the output must end in .png, .mp4, .mkv, .mov, .ts or .y4m", name);
  }
  if (!is_video && !options.head_track && !has_range) {
    render_views(job, options.view.poses());
    return 0;
  }
  if (options.view.views_file) fail_usage("--views makes pictures; write to view-%03d.png");
  if (!is_video && !numbered_output(job.output.path)) {
    fail_usage("{}: many frames need a video, or a numbered name such as frame-%04d.png", name);
  }
  if (is_video && (job.size.width % 2 != 0 || job.size.height % 2 != 0)) {
    fail_usage("--size {}x{} must be even for a video", job.size.width, job.size.height);
  }
  render_track(job,
               options.head_track ? HeadTrack(File::open(*options.head_track))
                                  : HeadTrack(options.view.pose),
               options.frames.end);
  return 0;
}

}  // namespace

Action define_render(Flags& flags) {
  const auto options = std::make_shared<RenderOptions>();
  RenderJob& job = options->job;
  flags.argument("FILE", job.input, "A video with metadata");
  add_output_flags(flags, job.output,
                   "A .png, numbered (view-%03d.png) for many; or an .mp4, .mkv or .y4m video");
  flags.number<int64_t>("--frame", "N", options->frame, 0, kLastFrame,
                        "The frame of a picture, or the first of a video (default 0)");
  add_frames_flag(flags, options->frames, "Only frames A up to, but not including, B");
  flags.exclude("--frames", {"--frame"});

  flags.group("View");
  options->view.add_to(flags);
  flags.text("--head-track", "CSV", options->head_track,
             "A moving view: columns time, yaw, pitch and optionally roll");
  flags.exclude("--head-track", {"--yaw", "--pitch", "--roll", "--views"});
  add_eye_flag(flags, job.eye);

  flags.group("Display");
  add_size_flag(flags, options->size,
                "Pixels (default 1024x1024; 2048x1024 to compare; 2048x768 side by side)");
  flags.flag("--compare", job.compares,
             "Two labelled halves: exposed for the whole frame, and for the view");
  flags.number("--display-peak", "NITS", options->viewer.viewer.display.peak_nits, 10.0,
               kPqPeakNits,
               "The display's peak (default 100). Above 203, the output is BT.2020 PQ");
  flags.choice<Transfer>("--output-transfer", options->transfer,
                         {{"srgb", Transfer::srgb}, {"pq", Transfer::pq}}, "Overrides that choice");
  flags.number("--crf", "N", job.crf, 0.0, 51.0, "Quality of a compressed video (default 18)");

  add_export_sound_flags(flags, job.no_sound, job.ambisonic);
  options->screen.add_to(flags);
  flags.exclude("--compare", {"--screen"});
  options->viewer.add_to(flags);
  add_input_flags(flags, job.film);
  return [options] { return run_render(*options); };
}

}  // namespace vdmeta
