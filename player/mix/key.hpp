#pragma once

#include "ffmpeg/planar_frame.hpp"
#include "mix/settings.hpp"

namespace vdmeta {

/// A key with nothing left to find.
struct ChromaKey {
  mixing::Distance distance = mixing::DISTANCE_LAB;
  /// sRGB, from 0 to 1.
  std::vector<Vec3> colours;
  double low = 0;
  double high = 0;
  /// For each colour, what `high` is multiplied by. A vivid one is further from any actor.
  std::vector<double> reaches;
};

/// An sRGB colour in the space where the distance is Euclidean.
Vec3 key_space(mixing::Distance distance, Vec3 signal);

/// A few thousand sRGB pixels from inside the stencil.
std::vector<Vec3> sample_camera(const PlanarFrame& frame, const Frustum& frustum,
                                const Stencil& stencil);

/// Finds what the settings leave open, and follows it as the camera's exposure changes.
class KeyFinder {
 public:
  explicit KeyFinder(mixing::Key settings) : settings_(std::move(settings)) {}

  /// `seconds` have passed since the last samples. Those that show no backdrop change nothing.
  void update(const std::vector<Vec3>& samples, double seconds);
  [[nodiscard]] const std::optional<ChromaKey>& key() const { return key_; }

 private:
  mixing::Key settings_;
  /// The Lab hue of the first backdrop that was found.
  std::optional<int> hue_;
  std::optional<ChromaKey> key_;
};

/// Writes a key as the settings file would have it.
std::string describe(const ChromaKey& key);

}  // namespace vdmeta
