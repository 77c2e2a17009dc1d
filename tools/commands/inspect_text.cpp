#include "commands/inspect_text.hpp"

#include <ranges>
#include "base/report.hpp"
#include "base/text.hpp"
#include "json/effects_file.hpp"
#include "light/tilings.hpp"
#include "payload/fields.hpp"
#include "tone/sdr.hpp"

namespace vdmeta {
namespace {

template <typename... Args>
std::string line(std::string_view label, fmt::format_string<Args...> format, Args&&... args) {
  return fmt::format("{:<14}{}\n", label, fmt::format(format, std::forward<Args>(args)...));
}

std::string nits(double value) { return fmt::format("{:g}", round_to_digits(value, 3)); }

std::string nits_range(const ValueRange& extent) {
  const std::string lowest = nits(extent.lowest);
  const std::string highest = nits(extent.highest);
  return (lowest == highest ? lowest : lowest + " to " + highest) + " nits";
}

constexpr int kMostListed = 12;

template <typename Item>
std::string span_text(const Item& item) {
  if (!item.has_end()) return item.has_start() ? fmt::format("; from {:.3f} s", item.start()) : "";
  return fmt::format("; {:.3f} to {:.3f} s", item.start(), item.end());
}

std::string effects_text(const v1::Effects& effects) {
  std::string text;
  const int most = has_spans(effects) ? kMostListed : kMostTracks;
  for (const v1::EffectTrack& track : effects.tracks() | std::views::take(most)) {
    text +=
        line("Effect", "{}: {}; alpha {:g}; {}; {:g} radians a second{}", spelling(track.effect()),
             counted(track.keyframes_size(), "keyframe"), track.alpha(), spelling(track.distance()),
             track.radians_per_second(), span_text(track));
  }
  for (const v1::Trim& trim : effects.trims() | std::views::take(most))
    text += line("Trim", "{}{}", describe(trim.tone()), span_text(trim));
  if (std::max(effects.tracks_size(), effects.trims_size()) > most)
    text += line("", "({} and {} in all; --json lists them)",
                 counted(effects.tracks_size(), "track"), counted(effects.trims_size(), "trim"));
  if (effects.has_flare())
    text += line("Flare", "{}, fading at {:g} degrees", spelling(effects.flare()),
                 effects.flare_degrees());
  if (effects.has_grain()) text += line("Grain", "{}", spelling(effects.grain()));
  if (effects.has_clip()) text += line("Clipping", "{}", spelling(effects.clip()));
  if (!effects.lights().empty())
    text += line("Lights", "{} of the author's", effects.lights_size());
  return text;
}

std::string shots_text(const std::vector<Shot>& shots) {
  std::string text;
  for (size_t index = 0; shots.size() > 1 && index < shots.size(); ++index) {
    const auto& [first, frames, span] = shots[index];
    text += line(fmt::format("Shot {}", index + 1), "frames {} to {}; {:.3f} to {:.3f} s", first,
                 first + frames - 1, span.start, span.end);
  }
  return text;
}

std::string sequence_text(const v1::Sequence& sequence, const v1::Effects& effects) {
  const v1::Rotation& turn = sequence.rotation();
  const v1::ToneSettings& tone = sequence.tone();
  std::string text =
      line("Projection", "{}, {}", spelling(sequence.projection()), spelling(sequence.stereo()));
  if (sequence.has_rotation()) {
    text +=
        line("Rotation", "yaw {:g}, pitch {:g}, roll {:g}", turn.yaw(), turn.pitch(), turn.roll());
  }
  if (const v1::ExposurePacking& packing = sequence.packing(); sequence.has_packing()) {
    text += line("Exposures", "whites of {:.5g} nits, {} rows each{}",
                 fmt::join(packing.white_nits(), ", "), packing.rows(),
                 packing.hidden() ? "; all but the first are hidden" : "");
  }
  if (const v1::ViewTable& table = sequence.view_table(); sequence.has_view_table()) {
    text += line("View table", "{}x{} views of {:g} degrees", table.columns(), table.rows(),
                 table.fov());
  }
  text += line("Tiles", "{}; quantiles {}; percentile {:g}", describe(sequence.tiling()),
               fmt::join(sequence.quantiles(), ", "), sequence.percentile());
  text += effects_text(effects);
  if (tone.has_intent()) {
    text += line("Intent", "{}{}", spelling(tone.intent()),
                 tone.has_content_peak_nits()
                     ? fmt::format(", up to {:g} nits", tone.content_peak_nits())
                     : "");
  }
  text += line("Tone", "{}; adaptation {:g}; lift up to {:g} and cut up to {:g} stops; bias {:g}",
               spelling(tone.mode()), tone.adaptation(), tone.max_lift(), tone.max_cut(),
               tone.exposure_bias());
  return text + line("", "contrast {:g}; local contrast {:g}; {:g} s to light, {:g} s to dark",
                     tone.contrast(), tone.local_contrast(), tone.seconds_to_light(),
                     tone.seconds_to_dark());
}

std::string cuts_text(const std::vector<int64_t>& cuts) {
  if (cuts.empty()) return "none";
  return fmt::format(
      "{}, at frame {}{}", cuts.size(),
      fmt::join(std::span(cuts).first(std::min<size_t>(cuts.size(), kMostListed)), ", "),
      cuts.size() > kMostListed ? ", ..." : "");
}

}  // namespace

std::string file_text(std::string_view name, const std::optional<PictureFacts>& facts) {
  const std::string text = line("File", "{}", printable(name));
  if (!facts) return text + line("Video", "none: this is a sidecar");
  const double rate = facts->frames_per_second;
  return text +
         line("Video", "{}, {}x{}, {}, {}", facts->codec, facts->size.width, facts->size.height,
              facts->pixel_format, rate > 0 ? fmt::format("{:.5g} fps", rate) : "a still") +
         line("Colour", "{}", describe(facts->colour));
}

std::string summary_text(const Summary& summary) {
  std::string text = line(
      "Frames", "{}, of which {} with metadata{}", summary.frames, summary.frames_with_metadata,
      summary.damaged_frames > 0 ? fmt::format(" and {} damaged", summary.damaged_frames) : "");
  if (!summary.sequence) return text;
  text += line("Metadata", "{} bytes, {} a frame", summary.metadata_bytes,
               summary.metadata_bytes / (summary.frames_with_metadata + summary.damaged_frames));
  text += line("Content time", "{:.3f} to {:.3f} s", summary.time_seconds.lowest,
               summary.time_seconds.highest);
  text += sequence_text(summary.sequence->description, summary.effects);
  if (summary.sequence_changes > 0) {
    text +=
        line("", "(the first description; {} follow)", counted(summary.sequence_changes, "change"));
  }
  if (summary.mapped_frames > 0) {
    text += line("SDR mapping", "on {}; gains of {:+.2f} to {:+.2f} stops",
                 counted(summary.mapped_frames, "frame"), summary.gain_stops.lowest,
                 summary.gain_stops.highest);
  }
  return text + line("Percentile", "{}", nits_range(summary.percentile_nits)) +
         line("Average", "{}", nits_range(summary.average_nits)) +
         line("Content light", "MaxCLL {} nits, MaxFALL {} nits",
              summary.content_light.max_cll_nits, summary.content_light.max_fall_nits) +
         line("Scene cuts", "{}", cuts_text(summary.scene_cuts)) + shots_text(summary.shots);
}

std::string frame_text(int64_t frame, const FrameMetadata& metadata) {
  const v1::Sequence& sequence = metadata.sequence->description;
  const v1::Light& light = metadata.record.light();
  std::string text = line("Frame", "{}, at content time {:.3f} s{}", frame, metadata.record.time(),
                          metadata.record.scene_cut() ? ", starts a scene" : "") +
                     sequence_text(sequence, sequence.effects()) +
                     line("Light", "percentile {}, average {}, mean {}, peak {} nits",
                          nits(light.percentile_nits()), nits(light.average_nits()),
                          nits(light.mean_nits()), nits(light.peak_nits()));

  if (const v1::SdrMapping& mapping = metadata.record.sdr(); metadata.record.has_sdr()) {
    const auto [least, most] = std::ranges::minmax(mapping.gains());
    text +=
        line("SDR mapping", "gains of {:+.2f} to {:+.2f} stops; contrast {:.3g}; white is {} nits",
             sdr_gain_stops(least), sdr_gain_stops(most), mapping.contrast(),
             nits(mapping.white_nits()));
  }
  for (const v1::LightSource& source : metadata.record.sources()) {
    const auto lux = [&](size_t at) { return nits(nits_from_code(as_bytes(source.lux())[at])); };
    text += line("Light source", "yaw {:g}, pitch {:g}: {}, {}, {} lux", source.yaw(),
                 source.pitch(), lux(0), lux(1), lux(2));
  }
  if (const auto& disparities = metadata.record.tile_disparities(); !disparities.empty())
    text += line("Disparity", "up to {:g} degrees", std::ranges::max(disparities) / 100.0);
  text +=
      fmt::format("\n{:>5}{:>8}{:>8}{:>12}{:>9}", "tile", "yaw", "pitch", "percentile", "average");
  for (const float rank : sequence.quantiles()) text += fmt::format("{:>8g}%", rank);
  const TileGrid& grid = metadata.sequence->meter.grid();
  const auto cell = [](const std::string& codes, int index) {
    return nits(nits_from_code(static_cast<uint8_t>(codes[index])));
  };
  for (int tile = 0; tile < grid.size(); ++tile) {
    const Pose centre = grid.bounds(tile).centre();
    text += fmt::format("\n{:5}{:8.1f}{:8.1f}{:>12}{:>9}", tile, centre.yaw_degrees,
                        centre.pitch_degrees, cell(light.tile_percentiles(), tile),
                        cell(light.tile_averages(), tile));
    for (int rank = 0; rank < sequence.quantiles_size(); ++rank) {
      text += fmt::format("{:>9}",
                          cell(light.tile_quantiles(), tile * sequence.quantiles_size() + rank));
    }
  }
  return text + '\n';
}

}  // namespace vdmeta
