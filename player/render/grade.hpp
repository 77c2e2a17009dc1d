#pragma once

#include <memory>
#include <optional>

#include "effects/field.hpp"
#include "render/foreground.hpp"
#include "tone/curve.hpp"

namespace vdmeta {

/// How a picture is magnified (spec 6.9).
enum class Filter { linear, cubic };

/// What a film can come to need, wherever the viewer looks. Shaders are compiled for all of it, so
/// that none has to be while it plays.
struct Features {
  bool has_look = false;
  bool blurs = false;
  bool blooms = false;
  /// Whether saturation, contrast or a vignette changes the signal.
  bool shapes_signal = true;
  bool flares = false;
  v1::GrainStyle grain = v1::GRAIN_STYLE_NONE;
};

/// An author's aids.
struct Review {
  /// Stripes over the pixels that are burnt or crushed.
  bool marks_clipping = false;
  /// Shows a dimmer display's picture at its own brightness.
  double gain = 1;
};

/// All that depends on where the viewer looks, and when. Both eyes share it.
struct Grade {
  ToneCurve curve;
  /// The display's peak over SDR white, and at least 1.
  double headroom = 1;
  /// Set to blend packed exposures, and not merge them (spec 6.5).
  std::optional<double> high_share;
  Filter filter = Filter::linear;

  Look look;
  /// The head's forward direction, and the tangent of the angle from there to the view's side.
  Vec3 gaze{0, 0, 1};
  double half_width = 1;
  /// Set to give each direction its own look, at this content time, in place of `look`.
  std::shared_ptr<const EffectSet> per_pixel;
  double content_seconds = 0;
  /// The picture's own time, which that runs on from while the picture is held.
  double picture_seconds = 0;
  std::optional<Review> review;

  Foreground foreground;
  Features features;

  /// The light that the curve, before its shoulder, takes to white.
  [[nodiscard]] double white_nits() const { return std::pow(curve.scale, -1 / curve.contrast); }

  void remove_effects() {
    look = {};
    per_pixel.reset();
    foreground.flares.clear();
    foreground.particles.clear();
    foreground.grain = v1::GRAIN_STYLE_NONE;
    foreground.grain_strength = 0;
  }
};

}  // namespace vdmeta
