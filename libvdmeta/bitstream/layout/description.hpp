// The one place where all that is said about a picture's layout is weighed.
#pragma once

#include <string>
#include <vector>

#include "layout/rearrangement.hpp"

namespace vdmeta {

/// Something that is known about an input, in words, and how it is known.
struct Fact {
  std::string name;
  std::string value;
  Origin origin = Origin::fallback;
  std::string place;
};

/// The word that `vdmeta probe` prints for an origin.
const char* spelling(Origin origin);

struct Disagreement {
  std::string message;
  /// False where a flag overrules a tag, or a tag overrules a name: that is what they are for.
  bool is_between_tags = false;
};

struct InputLayout {
  /// The layout that the picture has once it is made plain.
  v1::Projection projection = v1::PROJECTION_EQUIRECTANGULAR;
  v1::Stereo stereo = v1::STEREO_MONO;
  Pose rotation;
  /// A plain pixel's width over its height.
  double pixel_aspect = 1;
  Rearrangement steps;
  /// What the projection is, where it is "other".
  std::string odd_projection;
  /// Set for a fisheye that can be converted: the angle across its circle, in degrees.
  std::optional<double> lens;
  std::vector<Fact> facts;
  std::vector<Disagreement> disagreements;

  /// Sets the projection, stereo layout, rotation and extent.
  void fill_in(v1::Sequence& sequence) const;
  /// Tells the user of each disagreement.
  void report_disagreements(const std::string& name) const;
  /// And of whatever was chosen for them, or will be done to the picture.
  void report(const std::string& name) const;
};

/// The most trusted statement of each fact wins, and the picture's shape decides what none states.
/// It is an error if the winner is something that cannot be read.
InputLayout describe_layout(const std::string& name, const LayoutHints& flags, Statements tags,
                            Size stored);

/// The same where metadata, perhaps from a sidecar, settles the projection, stereo layout and
/// rotation.
InputLayout describe_layout(const std::string& name, LayoutHints flags, Statements tags,
                            Size stored, const v1::Sequence& sequence);

/// The size at which a picture's pixels are square. No side gets shorter.
Size square_pixel_size(Size size, double pixel_aspect);

}  // namespace vdmeta
