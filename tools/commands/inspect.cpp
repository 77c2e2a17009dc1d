#include "base/text.hpp"
#include "cli/common_flags.hpp"
#include "commands/commands.hpp"
#include "commands/inspect_text.hpp"
#include "demux/video_payloads.hpp"
#include "input/open_payloads.hpp"
#include "json/message_json.hpp"
#include "payload/payload.hpp"

namespace vdmeta {
namespace {

struct InspectOptions {
  Path file;
  DemuxOptions demux;
  std::optional<int64_t> frame;
  bool json = false;
  bool csv = false;
};

Json video_json(const PictureFacts& facts) {
  const auto name = [](const char* text) { return text == nullptr ? "unknown" : text; };
  return {{"codec", facts.codec},
          {"width", facts.size.width},
          {"height", facts.size.height},
          {"pixel_format", facts.pixel_format},
          {"frames_per_second", facts.frames_per_second},
          {"primaries", name(av_color_primaries_name(facts.colour.primaries))},
          {"transfer", name(av_color_transfer_name(facts.colour.transfer))}};
}

Json summary_json(const Summary& summary) {
  Json json = {{"frames", summary.frames},
               {"frames_with_metadata", summary.frames_with_metadata},
               {"damaged_frames", summary.damaged_frames},
               {"metadata_bytes", summary.metadata_bytes}};
  if (!summary.sequence) return json;
  const auto range = [](const ValueRange& extent, int digits) {
    return Json{{"min", round_to_digits(extent.lowest, digits)},
                {"max", round_to_digits(extent.highest, digits)}};
  };
  json.update({{"format_version", summary.mapped_frames > 0 ? kSdrVersion : kFirstVersion},
               {"sequence", to_json(summary.sequence->description, Defaults::show)},
               {"sequence_changes", summary.sequence_changes},
               {"tiles", summary.sequence->meter.grid().size()},
               {"time", range(summary.time_seconds, 15)},
               {"percentile_nits", range(summary.percentile_nits, 6)},
               {"average_nits", range(summary.average_nits, 6)},
               {"max_cll_nits", summary.content_light.max_cll_nits},
               {"max_fall_nits", summary.content_light.max_fall_nits},
               {"scene_cuts", summary.scene_cuts}});
  if (summary.mapped_frames > 0)
    json["sdr"] = {{"frames", summary.mapped_frames}, {"gain_stops", range(summary.gain_stops, 6)}};
  for (const Shot& shot : summary.shots) {
    json["shots"].push_back({{"first_frame", shot.first_frame},
                             {"frames", shot.frames},
                             {"start", round_to_digits(shot.span.start, 12)},
                             {"end", round_to_digits(shot.span.end, 12)}});
  }
  if (summary.sequence->description.effects().has_title_effects())
    json["effects"] = to_json(summary.effects, Defaults::omit);
  return json;
}

/// The record, with the description that is in force whether or not it carries one.
Json frame_json(int64_t frame, const FrameMetadata& metadata) {
  Json json = {{"number", frame}, {"carries_sequence", metadata.record.has_sequence()}};
  v1::Record whole = metadata.record;
  *whole.mutable_sequence() = metadata.sequence->description;
  json.update(to_json(whole, Defaults::show));
  return json;
}

void print_csv_row(const FramePayload& entry,
                   const std::shared_ptr<const FrameMetadata>& metadata) {
  if (entry.frame == 0)
    print("frame,time,scene_cut,percentile_nits,average_nits,mean_nits,peak_nits,bytes\n");
  std::string values = ",,,,,";
  if (metadata) {
    const v1::Light& light = metadata->record.light();
    values = fmt::format("{:.6f},{:d},{:g},{:g},{:g},{:g}", metadata->record.time(),
                         metadata->record.scene_cut(), light.percentile_nits(),
                         light.average_nits(), light.mean_nits(), light.peak_nits());
  }
  print(fmt::format("{},{},{}\n", entry.frame, values, entry.payload.size()));
}

int run_inspect(const InspectOptions& options) {
  const std::unique_ptr<PayloadSource> opened = open_payloads(options.file, options.demux);
  PayloadSource& source = *opened;
  const auto* media = dynamic_cast<const MediaPayloads*>(&source);
  const auto facts = media != nullptr ? std::optional(media->facts()) : std::nullopt;
  std::shared_ptr<const FrameMetadata> chosen;
  const Summary summary = summarise(source, [&](const FramePayload& entry, const auto& metadata) {
    if (entry.frame == options.frame) chosen = metadata;
    if (options.csv) print_csv_row(entry, metadata);
  });
  if (options.frame && summary.sequence && !chosen) {
    if (*options.frame >= summary.frames) {
      fail_no_such_frame(source.name(), *options.frame, summary.frames);
    }
    fail("{}: frame {} has no usable record; `vdmeta validate` says why", source.name(),
         *options.frame);
  }
  if (options.json) {
    Json json = {{"file", source.name()}};
    if (facts) json["video"] = video_json(*facts);
    json.update(summary_json(summary));
    if (chosen) json["frame"] = frame_json(*options.frame, *chosen);
    print(format_json(json) + '\n');
  } else if (!options.csv) {
    print(file_text(source.name(), facts) +
          (chosen ? frame_text(*options.frame, *chosen) : summary_text(summary)));
  }
  if (!summary.sequence) fail_no_metadata(source.name());
  return 0;
}

}  // namespace

Action define_inspect(Flags& flags) {
  const auto options = std::make_shared<InspectOptions>();
  flags.argument("FILE", options->file, "A video with metadata, or a sidecar");
  flags.number<int64_t>("--frame", "N", options->frame, 0, kLastFrame, "Show this frame in full");
  flags.flag("--json", options->json, "Print JSON");
  flags.flag("--csv", options->csv, "Print one row for each frame");
  flags.exclude("--csv", {"--json", "--frame"});
  flags.group("Input");
  add_demux_flags(flags, options->demux);
  return [options] { return run_inspect(*options); };
}

}  // namespace vdmeta
