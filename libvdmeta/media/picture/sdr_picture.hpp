// Light to an SDR picture that can be undone, and back (spec 11).
#pragma once

#include "ffmpeg/planar_frame.hpp"
#include "picture/picture.hpp"
#include "tone/sdr.hpp"

namespace vdmeta {

/// A mapping, laid over the pixels of a picture. It may be used from several threads at once.
class PictureMapping {
 public:
  PictureMapping(const v1::SdrMapping& mapping, const v1::Sequence& layout, Size size);

  /// Row `y`, from BT.2020 nits to linear BT.709 between 0 and 1.
  void map_row(int y, RgbRow row) const;
  /// Row `y`, from SDR light whose white is 203 nits back to the light, in the same primaries.
  void undo_row(int y, RgbRow row) const;

 private:
  [[nodiscard]] std::vector<float> row_gains(int y) const;

  SdrCurve curve_;
  int width_;
  /// The gain is found about every two degrees. These are the rows of one eye in which it is.
  std::vector<int> knot_rows_;
  std::vector<float> gains_;  ///< for every pixel of each of those rows
};

/// The picture as limited-range BT.709 4:2:0 with the sRGB curve, of 8 or 10 bits.
FramePtr to_sdr(const Picture& picture, const v1::SdrMapping& mapping, const v1::Sequence& layout,
                int depth);

/// The light of such a frame.
PicturePtr rebuild_light(PlanarFrame frame, const v1::SdrMapping& mapping,
                         const v1::Sequence& layout);

}  // namespace vdmeta
