#include "base/report.hpp"
#include "base/text.hpp"
#include "cli/common_flags.hpp"
#include "commands/player_commands.hpp"
#include "json/message_json.hpp"
#include "mix/calibration.hpp"
#include "mix/scene_history.hpp"

namespace vdmeta {
namespace {

struct CalibrateOptions {
  Path points;
  std::optional<Size> size;
  std::optional<Path> config;
  Destination output{"-"};
};

void store_lens(const Placement& lens, mixing::Place& place) {
  const auto rounded = [](double value) { return std::round(value * 1e4) / 1e4 + 0.0; };
  const Pose pose = pose_of(lens.rotation);
  place.set_x(rounded(lens.position.x));
  place.set_y(rounded(lens.position.y));
  place.set_z(rounded(lens.position.z));
  place.set_yaw(rounded(pose.yaw_degrees));
  place.set_pitch(rounded(pose.pitch_degrees));
  place.set_roll(rounded(pose.roll_degrees));
}

int run_calibrate(const CalibrateOptions& options) {
  mixing::Settings settings =
      options.config ? read_mix_settings(File::open(*options.config)) : mixing::Settings();
  const Size size = options.size.value();
  const CsvTable table(File::open(options.points), {"x", "y", "z", "column", "row"});
  std::vector<Sighting> sightings;
  sightings.reserve(table.rows());
  for (size_t row = 0; row < table.rows(); ++row) {
    sightings.push_back(
        {placement_in(table, row, "camera_").local(placement_in(table, row, "").position),
         table.number(row, "column", 0, size.width), table.number(row, "row", 0, size.height)});
  }
  const Calibration result =
      within(options.points.string(), [&] { return calibrate(sightings, size); });
  note(
      "the points fit within {:.2f} pixels; the lens is known to {:.1f} mm, and the field of view "
      "to {:.2f} degrees",
      result.error_pixels, 1000 * result.doubt_metres, result.doubt_degrees);
  if (result.error_pixels > size.width / 200.0)
    warn("that is a poor fit; check each row, and --size");
  mixing::Camera& camera = *settings.mutable_camera();
  camera.set_fov(round_to_digits(result.fov_degrees, 5));
  store_lens(result.lens,
             has_placement(table, "camera_") ? *camera.mutable_mount() : *camera.mutable_place());
  OutputFile output({options.output.path, options.output.overwrite, {options.points}});
  output.file().write(format_json(to_json(settings)) + '\n');
  output.commit();
  return 0;
}

}  // namespace

Action define_calibrate(Flags& flags) {
  const auto options = std::make_shared<CalibrateOptions>();
  flags.argument(
      "POINTS", options->points,
      "A CSV file: x, y, z, column, row; and for a tracked camera, camera_x to camera_roll");
  add_size_flag(flags, options->size, "Of the camera's picture");
  flags.require("--size");
  flags.text("--config", "FILE", options->config,
             "Settings for `mix`, to which the result is added");
  flags.text("-o,--output", "FILE", options->output.path,
             "The new settings (default: standard output)");
  flags.flag("-y,--overwrite", options->output.overwrite, "Replace an existing output");
  return [options] { return run_calibrate(*options); };
}

}  // namespace vdmeta
