// What tags, names and flags say about how the sphere lies in a picture.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/projection.hpp"

namespace vdmeta {

/// From the stored picture to the upright one: rows and columns change places first.
struct Orientation {
  bool transposes = false;
  bool mirrors_across = false;
  bool mirrors_down = false;
  bool operator==(const Orientation&) const = default;
};

/// Pixels at the edges of the stored picture that are not to be shown.
struct Crop {
  int left = 0;
  int top = 0;
  int right = 0;
  int bottom = 0;
  bool operator==(const Crop&) const = default;
};

/// Whatever one source of knowledge does not state is left empty.
struct LayoutHints {
  std::optional<v1::Projection> projection;
  std::optional<v1::Stereo> stereo;
  std::optional<Pose> rotation;
  std::optional<bool> is_right_eye_first;
  /// The part of the sphere that each eye's equirectangular picture covers.
  std::optional<Extent> extent;
  std::optional<Orientation> orientation;
  std::optional<Crop> crop;
  /// A stored pixel's width over its height.
  std::optional<double> pixel_aspect;
  /// What was stated that has no value above, such as "a mesh". Each ends the sentence "it is".
  std::string odd_projection;
  std::string odd_stereo;
  std::string odd_orientation;
  /// An odd projection that can be converted: each eye is a circle, even in angle from its centre.
  bool is_fisheye = false;
  /// The angle across that circle.
  std::optional<double> lens_fov_degrees;

  void set_eyes(v1::Stereo packing, bool right_first);
  void set_odd_projection(std::string what);
  /// An equirectangular picture of this part: the whole sphere, VR180, or any other.
  void set_extent(Extent part);
  /// From the display matrix of ISO/IEC 14496-12: x' = a x + c y, and y' = b x + d y.
  void set_matrix(double a, double b, double c, double d);
  /// The mirrors come before the turn.
  void set_turn(double anticlockwise_degrees, bool mirrors_across, bool mirrors_down);
};

/// Where a fact about the layout came from, the most trusted first.
enum class Origin { flag, metadata, container, bitstream, name, shape, fallback };

struct Statement {
  Origin origin = Origin::fallback;
  /// Such as "Spherical Video V2" or "EXIF".
  std::string place;
  LayoutHints hints;
};
using Statements = std::vector<Statement>;

/// The projection, stereo layout and rotation that the first statement of each gives.
LayoutHints first_stated(const Statements& statements);

/// Our own metadata always describes an upright picture with the left eye first.
LayoutHints layout_of(const v1::Sequence& sequence);

/// Containers count yaw the other way round. This converts in both directions.
inline Pose with_opposite_yaw(Pose pose) {
  pose.yaw_degrees = 0 - pose.yaw_degrees;
  return pose;
}

/// The angle of the turn that takes one pose to the other.
double degrees_between(const Pose& a, const Pose& b);
inline bool is_same_pose(const Pose& a, const Pose& b) { return degrees_between(a, b) < 0.05; }

/// Whether a container has our yaw unconverted, as vdmeta 0.1 wrote it.
inline bool has_unconverted_yaw(const Pose& container, const Pose& ours) {
  return !is_same_pose(container, ours) && is_same_pose(with_opposite_yaw(container), ours);
}

}  // namespace vdmeta
