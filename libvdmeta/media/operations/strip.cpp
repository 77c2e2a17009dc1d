#include "operations/strip.hpp"

#include "base/report.hpp"
#include "nal/standard_sei.hpp"

namespace vdmeta {

int64_t strip(const StripJob& job) {
  Demuxer input(job.input, job.demux);
  OutputFile output({job.output.path, job.output.overwrite, {job.input}, true});
  bool found = false;
  const auto edit = [&](const AccessUnit& unit, std::optional<int64_t> /*frame*/) {
    found = found || unit.find_ours() != nullptr;
    return unit.rewritten(
        [&](const SeiMessage& message) {
          return is_ours(message) || (job.sphere_sei && is_sphere_message(message));
        },
        {});
  };
  const int64_t frames = remux(
      input, output, job.remux,
      {edit,
       {},
       {},
       job.sphere_sei ? VideoEdit::Removes::records_and_sphere : VideoEdit::Removes::records});
  if (!found) warn("{}: there was no vdmeta metadata to strip", input.name());
  output.commit();
  return frames;
}

}  // namespace vdmeta
