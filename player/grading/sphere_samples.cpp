#include "grading/sphere_samples.hpp"

#include "picture/merged_picture.hpp"

namespace vdmeta {

Vec3 map_direction(Size map, double x, double y) {
  return direction_of({360 * (x / map.width - 0.5), 180 * (0.5 - y / map.height)});
}

std::vector<Vec3> sample_sphere(const PlayableFrame& frame, Size map) {
  const v1::Sequence& sequence = frame.metadata->sequence->description;
  const PicturePtr picture = panorama_of(frame.picture, *frame.metadata);
  const Size eye = eye_rect(sequence.stereo(), picture->size(), 0).size;
  const int step = std::max(eye.height / (2 * map.height), 1);
  const Mat3 turn = world_to_picture(sequence);
  std::map<int, std::vector<std::pair<int, int>>> wanted_by_row;
  for (int y = 0; y < map.height; ++y) {
    for (int x = 0; x < map.width; ++x) {
      if (const auto pixel = pixel_towards(sequence.projection(), eye,
                                           turn * map_direction(map, x + 0.5, y + 0.5)))
        wanted_by_row[pixel->y / step * step].emplace_back(y * map.width + x, pixel->x);
    }
  }
  std::vector<Vec3> nits(map.area());
  RgbBand band(picture->size().width, 1);
  for (const auto& [y, wanted] : wanted_by_row) {
    picture->read(y, 1, band);
    const RgbRow row = band.row(0);
    for (const auto& [index, x] : wanted) nits[index] = {row.r[x], row.g[x], row.b[x]};
  }
  return nits;
}

}  // namespace vdmeta
