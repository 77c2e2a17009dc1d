#include "operations/strip.hpp"
#include "cli/common_flags.hpp"
#include "commands/commands.hpp"

namespace vdmeta {

Action define_strip(Flags& flags) {
  const auto job = std::make_shared<StripJob>();
  flags.argument("FILE", job->input, "HEVC, H.264 or AV1, in any container or raw");
  add_remux_flags(flags, job->output, job->remux);
  flags.flag("--sphere-sei", job->sphere_sei,
             "Remove the standard 360-degree and frame packing SEI too");
  flags.group("Input");
  add_demux_flags(flags, job->demux);
  return [job] {
    report_written(job->output.path, strip(*job));
    return 0;
  };
}

}  // namespace vdmeta
