#pragma once

#include "picture/picture.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

struct ResizeTaps;

/// Resizes panoramas of one size and layout, in linear light. The filter wraps at the seam, and
/// never crosses between eyes or between faces of a cube.
class Resizer {
 public:
  Resizer(Size from, Size to, const v1::Sequence& sequence);
  [[nodiscard]] PicturePtr resize(PicturePtr picture) const;

 private:
  std::shared_ptr<const ResizeTaps> across_;
  std::shared_ptr<const ResizeTaps> down_;
};

/// A sinusoidal picture whose rows go on round the sphere for a little way past their ends, so
/// that neither chroma nor the codec darkens the seam.
PicturePtr pad_sinusoidal(PicturePtr picture, v1::Stereo stereo);

}  // namespace vdmeta
