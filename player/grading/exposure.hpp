#pragma once

#include "metering/adaptation.hpp"
#include "metering/head_predictor.hpp"
#include "render/grade.hpp"
#include "tone/blend.hpp"

namespace vdmeta {

/// The viewer's side of tone mapping.
struct ViewerSettings {
  Metering metering = Metering::distribution;
  /// The fields that are set here win over the author's.
  v1::ToneSettings tone;
  Display display;
  /// Without one: cubic, except that a film of the classic intent looks as it always has.
  std::optional<Filter> filter;
  /// Meters where the head will be after this long.
  double look_ahead_seconds = 0;
  /// Plays packed exposures by `blend`, not `merge`.
  bool blends = false;
  /// In place of the film's own, unless it is null.
  std::shared_ptr<const EffectSet> effects;
  /// Gives each direction its own look, as a static grade would.
  bool per_pixel = false;
  /// Flare, grain and clipping: the fields that are set here win over the author's.
  v1::Effects styles;
  std::shared_ptr<const Props> props;
  /// One effect's values, in place of what its tracks give.
  std::optional<std::pair<v1::Effect, EffectValues>> preview;
  /// Settings that are being tried, over the trims'.
  v1::ToneSettings trim_preview;
  std::optional<Review> review;

  [[nodiscard]] const std::shared_ptr<const EffectSet>& effects_for(
      const FrameMetadata& metadata) const {
    return effects ? effects : metadata.sequence->effects;
  }
};

/// Meters the views, adapts, and gives the one grade that both eyes share.
class Exposure {
 public:
  /// The next update is fully adapted: for a cut, a seek or a single picture.
  void reset() { adaptation_.reset(); }
  /// `seconds` have passed since the last update.
  Grade update(const FrameMetadata& metadata, std::span<const View> views,
               const ViewerSettings& viewer, double seconds);
  [[nodiscard]] const Reading& level() const { return level_; }

 private:
  Adaptation adaptation_;
  HeadPredictor predictor_;
  ExposureBlend blend_;
  Reading level_;
};

}  // namespace vdmeta
