#include "base/report.hpp"
#include "base/text.hpp"
#include "cli/common_flags.hpp"
#include "commands/commands.hpp"
#include "input/open_payloads.hpp"
#include "json/message_json.hpp"

namespace vdmeta {
namespace {

struct MeterOptions {
  Path file;
  std::optional<Path> metadata;
  DemuxOptions demux;
  int64_t frame = 0;
  ViewFlags view;
  double aspect = 1;
  bool json = false;
};

int run_meter(const MeterOptions& options) {
  const std::vector<Pose> poses = options.view.poses();
  const auto metadata = metadata_at(
      *open_payloads(options.metadata.value_or(options.file), options.demux), options.frame);
  require_metering(options.view.metering, *metadata, options.file.string());
  const Frustum frustum = Frustum::symmetric(options.view.fov_degrees, options.aspect);

  Json views = Json::array();
  std::string table =
      fmt::format("{:>8} {:>8} {:>16} {:>13}\n", "yaw", "pitch", "percentile_nits", "average_nits");
  Progress progress("metering", "views");
  for (const Pose& pose : poses) {
    progress.update(std::ssize(views),
                    static_cast<double>(views.size()) / static_cast<double>(poses.size()));
    const View view{rotation_of(pose), frustum};
    const Reading reading = metadata->read({&view, 1}, options.view.metering);
    views.push_back({{"yaw", pose.yaw_degrees},
                     {"pitch", pose.pitch_degrees},
                     {"percentile_nits", round_to_digits(reading.percentile_nits, 7)},
                     {"average_nits", round_to_digits(reading.average_nits, 7)}});
    if (metadata->tone().intent() != v1::INTENT_CLASSIC)
      views.back()["centre_nits"] = round_to_digits(reading.centre_nits, 7);
    const Look look = metadata->sequence->effects->at(direction_of(pose), metadata->record.time());
    if (!look.empty()) views.back()["effects"] = to_json(look);
    table += fmt::format("{:8g} {:8g} {:16.5g} {:13.5g}\n", pose.yaw_degrees, pose.pitch_degrees,
                         reading.percentile_nits, reading.average_nits);
  }
  print(options.json ? format_json({{"frame", options.frame}, {"views", views}}) + '\n' : table);
  return 0;
}

}  // namespace

Action define_meter(Flags& flags) {
  const auto options = std::make_shared<MeterOptions>();
  flags.argument("FILE", options->file, "A video with metadata, or a sidecar");
  flags.number<int64_t>("--frame", "N", options->frame, 0, kLastFrame, "Which frame (default 0)");
  options->view.add_to(flags);
  flags.number("--aspect", "RATIO", options->aspect, 0.1, 10.0,
               "The view's width over its height (default 1)");
  flags.flag("--json", options->json, "Print JSON");
  flags.group("Input");
  add_metadata_flag(flags, options->metadata);
  add_demux_flags(flags, options->demux);
  return [options] { return run_meter(*options); };
}

}  // namespace vdmeta
