#include "base/report.hpp"
#include "cli/sidecar_output.hpp"
#include "commands/commands.hpp"
#include "input/open_payloads.hpp"
#include "json/effects_file.hpp"
#include "records/summary.hpp"

namespace vdmeta {
namespace {

struct ExtractOptions {
  Path input;
  SidecarOutput output;
  DemuxOptions demux;
  bool effects_only = false;
};

int run_extract(ExtractOptions& options) {
  const SidecarFormat format = options.output.format();
  const std::unique_ptr<PayloadSource> source = open_payloads(options.input, options.demux);
  options.output.destination.inputs = {options.input};
  options.output.destination.is_copy = true;
  OutputFile output(options.output.destination);
  if (options.effects_only) {
    const Summary summary = summarise(*source);
    if (!summary.sequence) fail_no_metadata(source->name());
    const v1::Effects& effects = summary.effects;
    if (effects.ByteSizeLong() == 0) warn("{}: it has no effects", source->name());
    output.file().write(format_effects(effects));
    output.commit();
    return 0;
  }
  const std::unique_ptr<PayloadSink> sink = make_sidecar_writer(output.file(), format);
  Progress progress("extracting");
  int64_t frames = 0;
  int64_t missing = 0;
  int64_t unusable = 0;
  RecordTracker tracker;
  while (const std::optional<FramePayload> entry = source->next()) {
    sink->write(entry->payload);
    if (entry->payload.empty()) {
      ++missing;
    } else if (tracker.take(entry->payload)) {
      ++unusable;
    }
    progress.update(++frames, source->fraction());
  }
  if (missing == frames) fail_no_metadata(source->name());
  if (missing + unusable > 0) {
    warn("{}: {} of its frames have no record and {} a damaged one; they are kept as they are",
         source->name(), missing, unusable);
  }
  sink->finish();
  output.commit();
  report_written(output.path(), frames);
  return 0;
}

}  // namespace

Action define_extract(Flags& flags) {
  const auto options = std::make_shared<ExtractOptions>();
  flags.argument("FILE", options->input, "A video with metadata, or a sidecar to convert");
  options->output.add_to(flags);
  flags.flag("--effects-only", options->effects_only, "Write the effects as a file for --effects");
  flags.exclude("--effects-only", {"--format"});
  flags.group("Input");
  add_demux_flags(flags, options->demux);
  return [options] { return run_extract(*options); };
}

}  // namespace vdmeta
