// The light that the tools read from an input, with nothing lost to coding.
#pragma once

#include "input/open_source.hpp"
#include "source/source.hpp"
#include "support/media.hpp"

namespace vdmeta::test {

/// The first frame, in BT.2020 nits.
inline Image light_of(const Path& file, const SourceOptions& options = {}) {
  const std::unique_ptr<Source> source = open_source(file, options);
  const PicturePtr picture = source->next().value().picture;
  Image image{picture->size(), std::vector<Vec3>(picture->size().area())};
  for_each_band(*picture, [&](int first_row, int count, RgbBand& band) {
    for (int y = 0; y < count; ++y) {
      const RgbRow row = band.row(y);
      for (int x = 0; x < band.width(); ++x)
        image.pixels[(first_row + y) * band.width() + x] = {row.r[x], row.g[x], row.b[x]};
    }
  });
  return image;
}

/// What `vdmeta encode` makes of an input and its flags, losslessly, as coded.mp4.
inline Image encoded_light(const std::string& arguments) {
  must("vdmeta encode {} -y -o coded.mp4 --preset ultrafast --x265-params lossless=1", arguments);
  return light_of("coded.mp4");
}

/// Between the pixels' luminances. Light below a tenth of a nit counts for little.
inline double mean_stops_between(const Image& a, const Image& b) {
  REQUIRE(a.size == b.size);
  const auto nits = [](Vec3 pixel) { return 0.1 + std::min(dot(pixel, kBt2020Luma), kPqPeakNits); };
  double sum = 0;
  for (size_t at = 0; at < a.pixels.size(); ++at)
    sum += stops_between(nits(a.pixels[at]), nits(b.pixels[at]));
  return sum / static_cast<double>(a.pixels.size());
}

}  // namespace vdmeta::test
