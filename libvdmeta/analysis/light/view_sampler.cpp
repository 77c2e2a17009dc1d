#include "light/view_sampler.hpp"

#include "parallel/parallel.hpp"

namespace vdmeta {
namespace {

std::vector<uint32_t> pixels_in_view(v1::Projection projection, Size eye, int stride,
                                     const Rect& filled, const View& view, int side) {
  std::vector<uint32_t> offsets;
  offsets.reserve(side * side);
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      const Vec3 ray{view.frustum.right * (2 * (column + 0.5) / side - 1),
                     view.frustum.up * (1 - 2 * (row + 0.5) / side), 1};
      const auto pixel = pixel_towards(projection, eye, view.rotation * ray);
      if (pixel && pixel->y >= filled.y && pixel->y < filled.y + filled.size.height &&
          (pixel->x - filled.x + eye.width) % eye.width < filled.size.width) {
        offsets.push_back(pixel->y * stride + pixel->x);
      }
    }
  }
  return offsets;
}

}  // namespace

std::vector<std::vector<uint32_t>> map_table_views(const v1::Sequence& sequence, Size picture) {
  // The top 1% of this many rays is a steady estimate, and their index stays near 24 MB.
  constexpr double kMostRays = 6e6;
  const v1::ViewTable& table = sequence.view_table();
  const size_t columns = table.columns();
  std::vector<std::vector<uint32_t>> views(columns * table.rows());
  if (views.empty()) return views;
  const int side = std::min(128, static_cast<int>(std::sqrt(kMostRays / views.size())));
  const Size eye = eye_rect(sequence.stereo(), picture, 0).size;
  const Extent extent = filled_extent(sequence);
  const Rect filled = pixels_of_extent(extent, eye);
  const auto sample = [&](const Pose& pose, double fov) {
    return pixels_in_view(sequence.projection(), eye, picture.width, filled,
                          {rotation_of(pose), Frustum::symmetric(fov, 1)}, side);
  };
  for_each_index(views.size(), [&](size_t index) {
    const size_t row = index / columns;
    views[index] =
        sample({-180 + 360.0 * (index % columns) / columns, 90 - 180.0 * row / (table.rows() - 1)},
               table.fov());
    if (views[index].empty())
      views[index] = sample({extent.left + extent.width / 2, extent.top - extent.height / 2},
                            std::min({140.0, extent.width, extent.height}));
  });
  return views;
}

}  // namespace vdmeta
