#include "grading/exposure.hpp"

namespace vdmeta {

Grade Exposure::update(const FrameMetadata& metadata, std::span<const View> views,
                       const ViewerSettings& viewer, double seconds) {
  const v1::Sequence& sequence = metadata.sequence->description;
  v1::ToneSettings tone =
      viewer.effects_for(metadata)->trimmed(sequence.tone(), metadata.record.time());
  tone.MergeFrom(viewer.trim_preview);
  tone.MergeFrom(viewer.tone);

  predictor_.observe(views.front().rotation, seconds);
  std::vector<View> ahead(views.begin(), views.end());
  for (View& view : ahead)
    view.rotation = predictor_.turn_within(viewer.look_ahead_seconds) * view.rotation;

  const bool blends = viewer.blends && sequence.has_packing();
  level_ = adaptation_.advance(
      metadata.read(ahead, blends ? Metering::tile_average : viewer.metering), seconds, tone);
  Grade grade;
  if (blends) {
    tone.set_mode(v1::TONE_MODE_NONE);
    grade.high_share = blend_.high_share(metadata, views.front().frustum, level_.percentile_nits);
  }
  grade.curve = make_tone_curve(level_, tone, viewer.display);
  // The title's intent, and not a trim's, so that sharpness does not change at a cut.
  const v1::Intent intent =
      viewer.tone.has_intent() ? viewer.tone.intent() : sequence.tone().intent();
  grade.filter =
      viewer.filter.value_or(intent == v1::INTENT_CLASSIC ? Filter::linear : Filter::cubic);
  grade.review = viewer.review;
  grade.headroom = std::max(1.0, viewer.display.peak_nits / kReferenceWhiteNits);

  // Canted eyes look outward by equal angles, so their mean is the head's direction.
  Vec3 gaze;
  grade.half_width = 0;
  for (const View& view : views) {
    gaze = gaze + view.rotation * Vec3{0, 0, 1};
    grade.half_width +=
        (view.frustum.right - view.frustum.left) / (2 * static_cast<double>(views.size()));
  }
  grade.gaze = normalised(gaze);
  grade.content_seconds = grade.picture_seconds = metadata.record.time();
  return grade;
}

}  // namespace vdmeta
