#pragma once

#include "picture/picture.hpp"
#include "resample/lens_circle.hpp"

namespace vdmeta {

/// Resamples fisheye pictures of one size and layout as VR180, in linear light.
class FisheyeUnwrapper {
 public:
  /// There is a circle for each eye. `fov_degrees` is the angle across it.
  FisheyeUnwrapper(Size from, Size to, v1::Stereo stereo, std::vector<LensCircle> circles,
                   double fov_degrees);

  /// It reads the whole picture at once.
  [[nodiscard]] PicturePtr unwrap(const Picture& fisheye) const;

  struct Plan;

 private:
  std::shared_ptr<const Plan> plan_;
};

}  // namespace vdmeta
