#pragma once

#include <array>
#include <optional>

#include "math/sphere.hpp"

// A stereo screen, as a window on the world (spec 10.4). Lengths are metres.

namespace vdmeta {

struct ScreenSettings {
  double width = 0.6;
  double distance = 0.8;
  double eye_separation = 0.064;
};

/// A tracked head, from its usual place before the screen's centre.
struct HeadOffset {
  Vec3 position;
  double roll_degrees = 0;
};

struct Screen {
  /// Its z axis points away from the viewer.
  Mat3 rotation;
  Vec3 centre;
  double half_width = 0;
  double half_height = 0;
  /// Where the eyes are in the world, the left first.
  std::array<Vec3, 2> eyes;

  /// The viewer's usual place is the origin, and `rotation` turns the screen about it.
  static Screen make(const ScreenSettings& settings, double aspect, const Mat3& rotation,
                     const HeadOffset& head);

  /// A point of the world on the screen's own axes, from its centre. In front of it, z is negative.
  [[nodiscard]] Vec3 local(Vec3 world) const { return transposed(rotation) * (world - centre); }
  /// The off-axis view that fills the screen.
  [[nodiscard]] View view(int eye) const;
  /// Where an eye sees a point, on the screen's axes. Nothing for a point behind the eye.
  [[nodiscard]] std::optional<Vec3> project(int eye, Vec3 world) const;
};

}  // namespace vdmeta
