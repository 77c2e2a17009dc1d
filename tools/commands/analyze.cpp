#include "base/report.hpp"
#include "cli/sidecar_output.hpp"
#include "commands/commands.hpp"
#include "input/open_source.hpp"

namespace vdmeta {
namespace {

struct AnalyzeOptions {
  Path input;
  SidecarOutput output;
  AnalysisOptions analysis;
};

int run_analyze(AnalyzeOptions& options) {
  const SidecarFormat format = options.output.format();
  // A sidecar describes the picture as it is stored.
  SourceOptions as_stored = options.analysis.source;
  as_stored.unwraps_fisheye = false;
  options.analysis.keeps_mappings = true;
  const std::unique_ptr<Source> source = open_source(options.input, as_stored);
  options.output.destination.inputs = source->info().files;
  options.output.destination.inputs.push_back(options.analysis.effects.value_or(""));
  options.output.destination.inputs.push_back(options.analysis.cuts.value_or(""));
  OutputFile output(options.output.destination);
  const AnalysisResult result =
      analyse(*source, describe_source(source->info(), options.analysis), options.analysis,
              *make_sidecar_writer(output.file(), format));
  output.commit();
  report_written(output.path(), result.frames);
  return 0;
}

}  // namespace

Action define_analyze(Flags& flags) {
  const auto options = std::make_shared<AnalyzeOptions>();
  flags.argument("IN", options->input, "Anything that encode reads");
  options->output.add_to(flags);
  add_length_flags(flags, options->analysis);
  add_effects_flag(flags, options->analysis.effects, "Store this effects file too");
  add_analysis_flags(flags, options->analysis);
  return [options] { return run_analyze(*options); };
}

}  // namespace vdmeta
