#pragma once

#include <array>
#include <optional>

#include "math/sphere.hpp"

// Where the head and hands are, on our axes, in metres from where the viewer recentred.

namespace vdmeta {

struct Placement {
  Mat3 rotation;
  Vec3 position;

  /// A point of the world, on its own axes.
  [[nodiscard]] Vec3 local(Vec3 point) const { return transposed(rotation) * (point - position); }
  /// The placement in the world of something that is fixed to this one.
  Placement operator*(const Placement& inner) const {
    return {rotation * inner.rotation, position + rotation * inner.position};
  }
};

struct Button {
  bool is_down = false;
  bool went_down = false;
  bool went_up = false;

  void set(bool down) { *this = {down, down && !is_down, !down && is_down}; }
};

struct Hand {
  /// Its z axis is the pointing ray. Nothing while it is not tracked.
  std::optional<Placement> aim;
  Button trigger;
  Button grip;
  Button primary;    ///< A or X
  Button secondary;  ///< B, Y or the menu button
  double stick_x = 0;
  double stick_y = 0;
  /// 1 or -1 in the frame in which the stick is pushed right or left.
  int flick = 0;
};

struct Tracking {
  /// Both are the left first.
  std::array<View, 2> eyes;
  std::array<Hand, 2> hands;

  [[nodiscard]] Placement head() const {
    Pose pose =
        pose_towards((eyes[0].rotation * Vec3{0, 0, 1}) + (eyes[1].rotation * Vec3{0, 0, 1}));
    pose.roll_degrees =
        (pose_of(eyes[0].rotation).roll_degrees + pose_of(eyes[1].rotation).roll_degrees) / 2;
    return {rotation_of(pose), (eyes[0].position + eyes[1].position) * 0.5};
  }
};

}  // namespace vdmeta
