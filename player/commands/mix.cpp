#include <csignal>

#include "commands/player_commands.hpp"
#include "commands/player_flags.hpp"
#include "input/file_sequence.hpp"
#include "mix/live_mix.hpp"

namespace vdmeta {
namespace {

struct MixFlags {
  MixJob job;
  PlayOptions scene;
  ViewerFlags viewer;
  std::optional<Path> config;
  std::optional<Path> tracking;
  mixing::Settings overrides;
  std::optional<double> yaw_degrees;
  bool has_window = false;
  bool no_monitor = false;
};

/// An interrupt is the usual end of a live recording, so the first one finishes it.
const std::atomic<bool>& stop_on_interrupt() {
  static std::atomic<bool> stop{false};
  static std::array<void (*)(int), NSIG> before{};
  for (const int signal : {SIGINT, SIGTERM}) {
    before[signal] = std::signal(signal, [](int caught) {
      stop = true;
      (void)std::signal(caught, before[caught]);
    });
  }
  return stop;
}

MixJob complete_mix(const MixFlags& chosen, bool has_window) {
  MixJob job = chosen.job;
  const Path& output = job.output.path;
  const bool is_png = extension_of(output) == ".png";
  if (!output.empty() && !is_pipe(output) && !is_png && !container_named(output))
    fail_usage("{}: the output must end in .mp4, .mkv, .mov, .ts, .y4m or .png", output.string());
  if (is_png && has_window) fail_usage("{}: with a window, record a video", output.string());
  job.output.inputs = {job.camera.source, chosen.scene.input, chosen.config.value_or(""),
                       chosen.tracking.value_or("")};
  if (!output.empty()) check_destination(numbered(job.output, 0));
  if (chosen.config) job.settings = read_mix_settings(File::open(*chosen.config));
  job.settings.MergeFrom(chosen.overrides);
  if (chosen.yaw_degrees) {
    const Vec3 at =
        rotation_of({*chosen.yaw_degrees}) * fixed_placement(job.settings.camera()).position;
    mixing::Place& place = *job.settings.mutable_camera()->mutable_place();
    place.set_x(at.x);
    place.set_z(at.z);
    place.set_yaw(place.yaw() + *chosen.yaw_degrees);
  }
  job.viewer = chosen.viewer.settings();
  job.scene = chosen.scene.input;
  job.scene_reader = chosen.scene.reader;
  job.has_monitor = !chosen.no_monitor;
  job.camera.stall_seconds = job.settings.camera().stall_seconds();
  job.camera.is_paced = has_window;
  return job;
}

int run_mix(const MixFlags& chosen) {
  PlayOptions scene = chosen.scene;
  const bool has_window = chosen.has_window || scene.headset || chosen.job.output.path.empty();
  const MixJob job = complete_mix(chosen, has_window);
  if (scene.headset) {
    scene.viewer = job.viewer;
    scene.size = job.size.value_or(scene.size);
    mix_beside_headset(job, scene);
    return 0;
  }
  const mixing::Camera& camera = job.settings.camera();
  ScenePlayer player(scene.input, scene.reader, scene.start_seconds, scene.loop, chosen.tracking,
                     camera);
  std::optional<SceneHistory> history;
  const auto scene_for = [&](const CameraFrame& frame, double period) {
    if (!history) history.emplace(camera.latency_seconds() + period);
    player.advance(frame.seconds + period / 2, *history);
    return history->at(frame.seconds - camera.latency_seconds(), period);
  };
  if (has_window) {
    mix_in_window(job, {scene_for, {}});
  } else {
    run_mixer(job, {scene_for, {}}, stop_on_interrupt());
  }
  return 0;
}

void add_camera_flags(Flags& flags, MixFlags& chosen) {
  flags.group("Camera");
  CameraOptions& source = chosen.job.camera;
  flags.text("--camera-format", "NAME", source.format,
             "FFmpeg's name for its kind (default: v4l2 for /dev/video*)");
  flags.option("--camera-option", "KEY=VALUE", "For that format, such as video_size=1920x1080",
               [&source](const std::string& text) {
                 const size_t sign = text.find('=');
                 if (sign == std::string::npos)
                   fail_usage("--camera-option {} must be KEY=VALUE", text);
                 source.format_options.emplace_back(text.substr(0, sign), text.substr(sign + 1));
               });
  flags.text("--tracking", "CSV", chosen.tracking,
             "Recorded poses: time, camera_x to camera_roll, and head_x to head_roll");
  flags.number("--yaw", "DEGREES", chosen.yaw_degrees, -360.0, 360.0,
               "Carry a fixed camera round the actor, to look this way");
  mixing::Camera& camera = *chosen.overrides.mutable_camera();
  flags.option("--fov", "DEGREES",
               "The lens's horizontal field of view (default: from the settings)",
               [&camera](const std::string& text) {
                 camera.set_fov(Flags::to_number("--fov", text, 1, 170));
               });
  add_field_flag(flags, {camera, "latency_seconds"}, "SECONDS", "How late its pictures are");
  add_enum_flag(flags, {camera, "tracker"}, "With --xr: the controller that is fixed to it");
}

}  // namespace

Action define_mix(Flags& flags) {
  const auto chosen = std::make_shared<MixFlags>();
  MixJob& job = chosen->job;
  flags.text("--camera", "SOURCE", job.camera.source,
             "A video, a pipe, a device such as /dev/video0, or an address");
  flags.text("--scene", "FILE", chosen->scene.input, "A 360-degree video or still");
  flags.require("--camera");
  flags.require("--scene");
  flags.text("--config", "FILE", chosen->config,
             "Settings, as in samples/mix.json. Flags override them");
  flags.flag("--xr", chosen->scene.headset, "Play the scene in a headset, and follow its poses");
  flags.flag("--no-monitor", chosen->no_monitor, "With --xr: do not show the actor the mix");
  flags.number("--start", "SECONDS", chosen->scene.start_seconds, 0.0, 1e9, "Start the scene here");
  flags.flag("--loop", chosen->scene.loop, "Play the scene again at its end");
  flags.group("Output");
  flags.text("-o,--output", "FILE", job.output.path,
             "A video, a .png, or - for Y4M. Without one, a window opens");
  flags.flag("-y,--overwrite", job.output.overwrite, "Replace an existing output");
  flags.flag("--window", chosen->has_window, "Open a window as well");
  add_enum_flag(flags, {chosen->overrides, "show"}, "What the output shows");
  add_size_flag(flags, job.size, "Pixels (default: the camera's)");
  flags.number("--crf", "N", job.crf, 0.0, 51.0, "Quality of a compressed video (default 18)");
  flags.number("--duration", "SECONDS", job.duration_seconds, 1e-3, 1e9, "Stop after this long");
  add_export_sound_flags(flags, chosen->scene.reader.no_sound, chosen->scene.reader.ambisonic);
  add_camera_flags(flags, *chosen);
  flags.exclude("--xr", {"--tracking"});
  chosen->viewer.add_to(flags);
  add_input_flags(flags, chosen->scene.reader.film);
  return [chosen] { return run_mix(*chosen); };
}

}  // namespace vdmeta
