#pragma once

#include <string>
#include <vector>

#include "layout/hints.hpp"

namespace vdmeta {

/// What makes a stored picture plain: upright, with the left eye first, and each eye a whole
/// projection. The steps come in the order of the members.
struct Rearrangement {
  Crop crop;
  Orientation orientation;
  v1::Stereo stereo = v1::STEREO_MONO;
  bool swaps_eyes = false;
  /// Where each eye's picture is put on an empty sphere.
  Extent extent;

  /// Within each eye.
  [[nodiscard]] bool moves_pixels() const {
    return crop != Crop() || orientation != Orientation() || extent != Extent();
  }
  [[nodiscard]] bool is_needed() const { return moves_pixels() || swaps_eyes; }
  /// After the crop and the turn.
  [[nodiscard]] Size upright_size(Size stored) const;
  /// The whole sphere of one eye, whose upright picture has this size.
  [[nodiscard]] Size whole_eye_size(Size eye) const;
  /// After every step.
  [[nodiscard]] Size plain_size(Size stored) const;
  /// Why each step is needed, as in "has its right eye first".
  [[nodiscard]] std::vector<std::string> reasons() const;
};

std::string describe(const Orientation& orientation);
std::string describe(const Crop& crop);
std::string describe(const Extent& extent);

}  // namespace vdmeta
