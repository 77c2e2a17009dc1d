// vdmeta-sample: makes OpenEXR frames for trying and testing the tools.
#include <algorithm>
#include <array>

#include "cli/common_flags.hpp"
#include "input/file_sequence.hpp"
#include "input/open_source.hpp"
#include "parallel/parallel.hpp"
#include "scenes.hpp"

namespace vdmeta {
namespace {

struct SampleOptions {
  Destination output;
  std::optional<Size> size;
  int frames = 1;
  int first_number = 0;
  bool is_uncompressed = false;
  scenes::Scene scene;
  Path panorama;
  double degrees_per_frame = 0.5;
  std::optional<double> graded_nits;
};

void add_sample_flags(Flags& flags, SampleOptions& options) {
  add_output_flags(flags, options.output, "An .exr file; numbered (name.%04d.exr) for many");
  add_size_flag(flags, options.size, "Pixels (default 1024x512)");
  flags.number("--count", "N", options.frames, 1, 1'000'000, "Frames (default 1)");
  flags.number("--first-number", "N", options.first_number, 0, 1'000'000'000,
               "The number in the first file's name (default 0)");
  flags.flag("--uncompressed", options.is_uncompressed, "Larger files, written much sooner");
}

int write_frames(const SampleOptions& options, const scenes::Scene& scene,
                 scenes::Precision precision) {
  const std::optional<NumberedName> name = NumberedName::parse(options.output.path);
  if (!name && options.frames > 1) fail_usage("many frames need a name such as name.%04d.exr");
  for_each_index(options.frames, [&](int frame) {
    Destination destination = options.output;
    if (name) destination.path = name->with(options.first_number + frame);
    OutputFile output(destination);
    if (!output.seekable()) fail_usage("OpenEXR cannot be written to a pipe");
    scenes::write_exr(output.temporary_path(), scene, frame, options.size.value_or(Size{1024, 512}),
                      precision, !options.is_uncompressed);
    output.commit();
  });
  return 0;
}

/// A real panorama, interpolated bilinearly, as the camera turns.
scenes::Scene turning(const Picture& picture, double degrees_per_frame) {
  const Size size = picture.size();
  const auto band = std::make_shared<RgbBand>(size.width, size.height);
  picture.read(0, size.height, *band);
  return [=, to_bt709 = rgb_to_rgb(kBt2020, kBt709)](const Pose& pose, int frame) {
    const double turns = (pose.yaw_degrees + frame * degrees_per_frame) / 360 + 0.5;
    const double x = (turns - std::floor(turns) + 1) * size.width - 0.5;
    const double y =
        std::clamp((0.5 - pose.pitch_degrees / 180) * size.height - 0.5, 0.0, size.height - 1.0);
    Vec3 sum;
    for (const int corner : {0, 1, 2, 3}) {
      const int column = static_cast<int>(x) + corner % 2;
      const int row = static_cast<int>(y) + corner / 2;
      const RgbRow pixels = band->row(std::min(row, size.height - 1));
      const int at = column % size.width;
      sum = sum + Vec3{pixels.r[at], pixels.g[at], pixels.b[at]} *
                      ((1 - std::abs(x - column)) * (1 - std::abs(y - row)));
    }
    return to_bt709 * sum;
  };
}

/// As a colourist might: the scene's log-mean is set, and its highlights roll off to 1,000 nits.
scenes::Scene graded(const scenes::Scene& scene, double average_nits) {
  constexpr int kSamples = 4096;
  const auto most = [](Vec3 nits) { return std::max({nits.x, nits.y, nits.z, 1e-3}); };
  double stops = 0;
  for (int sample = 0; sample < kSamples; ++sample) {
    // The golden angle spreads them evenly over the sphere.
    const Pose pose{sample * 137.508, degrees(std::asin((2 * sample + 1.0) / kSamples - 1))};
    stops += std::log2(most(scene(pose, 0))) / kSamples;
  }
  return [=, gain = average_nits / std::exp2(stops)](const Pose& pose, int frame) {
    const Vec3 nits = scene(pose, frame) * gain;
    return nits * (1 / (1 + most(nits) / 1000));
  };
}

Action define_scene(Flags& flags) {
  const auto options = std::make_shared<SampleOptions>();
  flags.choice<scenes::Scene>("--name", options->scene,
                              {scenes::by_name().begin(), scenes::by_name().end()},
                              "samples/scenes.hpp gives each one's values");
  flags.require("--name");
  add_sample_flags(flags, *options);
  return [options] { return write_frames(*options, options->scene, scenes::Precision::single); };
}

Action define_turn(Flags& flags) {
  const auto options = std::make_shared<SampleOptions>();
  flags.argument("PANORAMA", options->panorama, "An equirectangular picture");
  flags.number("--step", "DEGREES", options->degrees_per_frame, -180.0, 180.0,
               "The turn in each frame (default 0.5)");
  flags.number("--grade", "NITS", options->graded_nits, 0.1, 500.0,
               "Grade it to this average, and to a peak of 1,000 nits");
  add_sample_flags(flags, *options);
  return [options] {
    const std::optional<SourceFrame> frame = open_source(options->panorama, {})->next();
    if (!frame) fail("{}: there is no picture", options->panorama.string());
    options->output.inputs = {options->panorama};
    const scenes::Scene scene = turning(*frame->picture, options->degrees_per_frame);
    return write_frames(*options,
                        options->graded_nits ? graded(scene, *options->graded_nits) : scene,
                        scenes::Precision::half);
  };
}

}  // namespace
}  // namespace vdmeta

int main(int argc, char** argv) {
  using namespace vdmeta;
  static constexpr auto kCommands = std::to_array<Command>({
      {"scene", "A synthetic scene with known light", "--name window -o window.exr", define_scene},
      {"turn", "A real panorama, seen by a turning camera", "city.exr -o city.%04d.exr --count 60",
       define_turn},
  });
  return run_program({"vdmeta-sample", "Makes OpenEXR frames to try vdmeta on", kCommands},
                     {argv, argv + argc});
}
