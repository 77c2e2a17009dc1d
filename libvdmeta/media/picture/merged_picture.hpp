#pragma once

#include <vector>

#include "ffmpeg/planar_frame.hpp"
#include "picture/picture.hpp"
#include "stream/record_tracker.hpp"

namespace vdmeta {

/// An SDR picture, or some rows of one, whose white stands for other light than 203 nits.
struct ExposurePicture {
  PicturePtr picture;
  double white_nits = 0;
  int first_row = 0;
};

/// The light that exposures hold between them (spec 6.5). They come from low to high.
PicturePtr merge_exposures(std::vector<ExposurePicture> exposures, Size size);

/// The light of a decoded frame, whichever pipeline made it.
PicturePtr panorama_of(PlanarFrame frame, const FrameMetadata& metadata);

/// How many times more light `high` took than `low`, from the pixels that both hold well.
std::optional<double> estimate_exposure_ratio(const Picture& low, const Picture& high);

}  // namespace vdmeta
