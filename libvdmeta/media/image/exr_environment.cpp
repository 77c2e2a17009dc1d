#include "image/exr_environment.hpp"

#include <ImfEnvmap.h>

#include "base/error.hpp"
#include "ffmpeg/size_limits.hpp"
#include "geometry/projection.hpp"

namespace vdmeta {
namespace {

class UnwrappedEnvironment final : public Picture {
 public:
  UnwrappedEnvironment(const Picture& map, EnvironmentMap kind, v1::Projection projection,
                       Size size)
      : kind_(kind),
        projection_(projection),
        size_(size),
        window_({0, 0}, {map.size().width - 1, map.size().height - 1}),
        pixels_(map.size().width, map.size().height) {
    map.read(0, map.size().height, pixels_);
  }

  [[nodiscard]] Size size() const override { return size_; }

  void read(int first_row, int count, RgbBand& band) const override {
    for (int index = 0; index < count; ++index) {
      const RgbRow row = band.row(index);
      for (int x = 0; x < size_.width; ++x) {
        const auto direction = direction_at(projection_, size_, x + 0.5, first_row + index + 0.5);
        const Vec3 nits = direction ? sample(position_of(*direction)) : Vec3{};
        row.r[x] = static_cast<float>(nits.x);
        row.g[x] = static_cast<float>(nits.y);
        row.b[x] = static_cast<float>(nits.z);
      }
    }
  }

 private:
  [[nodiscard]] Imath::V2f position_of(Vec3 ours) const {
    // OpenEXR's axes are right-handed: looking along z, x is to the left.
    const Imath::V3f direction(Imath::V3d(-ours.x, ours.y, ours.z));
    if (kind_ != EnvironmentMap::cube) return Imf::LatLongMap::pixelPosition(window_, direction);
    Imf::CubeMapFace face{};
    Imath::V2f in_face;
    Imf::CubeMap::faceAndPixelPosition(direction, window_, face, in_face);
    return Imf::CubeMap::pixelPosition(face, window_, in_face);
  }

  [[nodiscard]] Vec3 sample(const Imath::V2f& at) const {
    Vec3 sum;
    for (const int corner : {0, 1, 2, 3}) {
      const int x = static_cast<int>(std::floor(at.x)) + corner % 2;
      const int y = static_cast<int>(std::floor(at.y)) + corner / 2;
      const RgbRow row = pixels_.row(std::clamp(y, 0, window_.max.y));
      const int column = std::clamp(x, 0, window_.max.x);
      sum = sum + Vec3{row.r[column], row.g[column], row.b[column]} *
                      ((1 - std::abs(double{at.x} - x)) * (1 - std::abs(double{at.y} - y)));
    }
    return sum;
  }

  EnvironmentMap kind_;
  v1::Projection projection_;
  Size size_;
  Imath::Box2i window_;
  RgbBand pixels_;
};

}  // namespace

PicturePtr unwrap_environment(const Picture& map, EnvironmentMap kind, v1::Projection projection,
                              int64_t max_pixels) {
  const int face = std::min(map.size().width, map.size().height / 6);
  if (kind == EnvironmentMap::cube && face < 1) fail("the cube map is too small to have six faces");
  const int quarter_turn = kind == EnvironmentMap::cube ? face : (map.size().width + 3) / 4;
  const Size size = checked_size(std::llround(2 * quarter_turn * natural_aspect(projection)),
                                 2 * quarter_turn, max_pixels);
  return std::make_shared<UnwrappedEnvironment>(map, kind, projection, size);
}

}  // namespace vdmeta
