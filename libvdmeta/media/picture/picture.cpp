#include "picture/picture.hpp"

#include "parallel/parallel.hpp"

namespace vdmeta {

void for_each_band(const Picture& picture, const std::function<void(int, int, RgbBand&)>& visit) {
  const Size size = picture.size();
  const int rows = std::min(picture.band_rows(), size.height);
  for_each_part((size.height + rows - 1) / rows, 1, [&](int first, int end) {
    RgbBand band(size.width, rows);
    for (int index = first; index < end; ++index) {
      const int count = std::min(rows, size.height - index * rows);
      picture.read(index * rows, count, band);
      visit(index * rows, count, band);
    }
  });
}

}  // namespace vdmeta
