#include "authoring/solved_effects.hpp"
#include "cli/common_flags.hpp"
#include "commands/commands.hpp"
#include "input/frame_reader.hpp"
#include "input/open_payloads.hpp"
#include "picture/hdr10.hpp"
#include "picture/merged_picture.hpp"
#include "plot/charts.hpp"
#include "sidecar/sidecar.hpp"

namespace vdmeta {
namespace {

struct PlotOptions {
  Path file;
  Destination output;
  FrameReaderOptions film;
  std::optional<int64_t> frame;
  std::optional<Size> size;
  std::optional<std::string> title;
  TileValue value = TileValue::percentile;
  bool tracks = false;
};

void plot_frame(Canvas& canvas, PlotOptions& options) {
  if (is_sidecar(options.file)) {
    draw_heat_map(canvas, *metadata_at(*open_payloads(options.file, {}), *options.frame),
                  options.value, nullptr);
    return;
  }
  options.film.first_frame = *options.frame;
  const PlayableFrame frame = open_frame_reader(options.file, options.film)->first();
  const LightPlane light = measure_light(*panorama_of(frame.picture, *frame.metadata));
  draw_heat_map(canvas, *frame.metadata, options.value, &light);
}

void plot_effects(Canvas& canvas, const PlotOptions& options) {
  std::shared_ptr<const EffectSet> effects;
  ValueRange seconds;
  v1::ToneSettings tone;
  if (is_effects_file(options.file)) {
    effects = std::make_shared<EffectSet>(read_effects(File::open(options.file)));
  } else {
    const Summary summary =
        summarise(*open_payloads(options.film.metadata.value_or(options.file), options.film.demux));
    if (!summary.sequence) fail_no_metadata(options.file.string());
    effects = std::make_shared<EffectSet>(summary.effects);
    seconds = summary.time_seconds;
    tone = summary.sequence->description.tone();
  }
  if (effects->fields().empty() && effects->description().trims().empty())
    fail("{}: there are no effect tracks; add them with `vdmeta inject --effects`",
         options.file.string());
  draw_effects(canvas, *effects, tone, seconds);
}

int run_plot(PlotOptions& options) {
  const Size size = options.size.value_or(Size{1400, 710});
  if (size.width < 800 || size.height < 300 || std::max(size.width, size.height) > 8192) {
    fail_usage("--size {}x{} must be from 800x300 to 8192x8192", size.width, size.height);
  }
  if (!is_pipe(options.output.path) && extension_of(options.output.path) != ".png") {
    fail_usage("{}: the output must end in .png", options.output.path.string());
  }
  options.output.inputs = {options.file, options.film.metadata.value_or("")};
  OutputFile output(options.output);
  Canvas canvas(size);
  std::string title = options.file.filename().string();
  if (options.tracks || is_effects_file(options.file)) {
    plot_effects(canvas, options);
  } else if (options.frame) {
    plot_frame(canvas, options);
    title += fmt::format(", frame {}", *options.frame);
  } else {
    draw_timeline(canvas,
                  *open_payloads(options.film.metadata.value_or(options.file), options.film.demux));
  }
  canvas.title(options.title.value_or(title));
  canvas.save(output.file());
  output.commit();
  return 0;
}

}  // namespace

Action define_plot(Flags& flags) {
  const auto options = std::make_shared<PlotOptions>();
  flags.argument("FILE", options->file, "A video with metadata, or a sidecar");
  add_output_flags(flags, options->output, "A .png file");
  flags.number<int64_t>("--frame", "N", options->frame, 0, kLastFrame,
                        "Draw this frame's tiles over its picture, instead of the light over time");
  flags.choice<TileValue>("--value", options->value,
                          {{"percentile", TileValue::percentile}, {"average", TileValue::average}},
                          "What colours the tiles (default percentile)");
  flags.flag("--tracks", options->tracks,
             "Draw the effect tracks over time, as for an effects file");
  flags.exclude("--tracks", {"--frame"});
  add_size_flag(flags, options->size, "Pixels (default 1400x710)");
  flags.text("--title", "TEXT", options->title, "The heading (default: the file's name)");
  flags.group("Input");
  add_metadata_flag(flags, options->film.metadata);
  add_demux_flags(flags, options->film.demux);
  return [options] { return run_plot(*options); };
}

}  // namespace vdmeta
