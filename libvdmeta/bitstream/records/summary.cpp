#include "records/summary.hpp"

#include "base/report.hpp"
#include "nal/standard_sei.hpp"
#include "records/title_effects.hpp"
#include "tone/sdr.hpp"

namespace vdmeta {

namespace {

/// `frame_seconds` is kept up to date: the time between the last two records.
void add_to_shots(std::vector<Shot>& shots, int64_t frame, const v1::Record& record,
                  double& frame_seconds) {
  const double seconds = record.time();
  if (!shots.empty()) {
    Shot& last = shots.back();
    if (const double step = seconds - (last.span.end - frame_seconds); step > 0) {
      frame_seconds = step;
      last.span.end = seconds;
    }
    last.frames = frame - last.first_frame;
  }
  if (shots.empty() || record.scene_cut()) shots.push_back({frame, 0, {seconds, seconds}});
  shots.back().frames = frame + 1 - shots.back().first_frame;
  shots.back().span.end = seconds + frame_seconds;
}

}  // namespace

Summary summarise(PayloadSource& source, const FrameVisitor& visit) {
  Summary summary;
  LenientTracker tracker(source.name());
  Progress progress("reading");
  std::shared_ptr<const SequenceModel> last_sequence;
  EffectsCollector effects;
  double frame_seconds = 0;
  while (const std::optional<FramePayload> entry = source.next()) {
    progress.update(++summary.frames, source.fraction());
    summary.metadata_bytes += std::ssize(entry->payload);
    if (!tracker.take(*entry)) {
      if (!entry->payload.empty()) ++summary.damaged_frames;
      visit(*entry, nullptr);
      continue;
    }
    const auto& [sequence, record] = *tracker.current();
    ++summary.frames_with_metadata;
    if (sequence != last_sequence) effects.add(sequence->description.effects());
    if (!summary.sequence) summary.sequence = last_sequence = sequence;
    add_to_shots(summary.shots, entry->frame, record, frame_seconds);
    if (std::exchange(last_sequence, sequence) != sequence) ++summary.sequence_changes;
    if (record.scene_cut() && entry->frame > 0) summary.scene_cuts.push_back(entry->frame);
    summary.time_seconds.include(record.time());
    summary.percentile_nits.include(record.light().percentile_nits());
    summary.average_nits.include(record.light().average_nits());
    summary.mapped_frames += record.has_sdr() ? 1 : 0;
    for (const uint32_t code : record.sdr().gains())
      summary.gain_stops.include(sdr_gain_stops(code));
    include_frame(record.light(), summary.content_light);
    visit(*entry, tracker.current());
  }
  if (summary.damaged_frames > 0) (void)tracker.require();
  summary.effects = effects.title();
  return summary;
}

}  // namespace vdmeta
