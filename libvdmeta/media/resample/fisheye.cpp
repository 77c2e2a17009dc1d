#include "resample/fisheye.hpp"

#include "base/recycled_bytes.hpp"
#include "parallel/parallel.hpp"

namespace vdmeta {

struct FisheyeUnwrapper::Plan {
  Size from;
  Size to;
  v1::Stereo stereo;
  std::vector<LensCircle> circles;
  Size eye;
  /// For each pixel of an eye: where it is in the circle, whose radius is 1.
  std::vector<std::array<float, 2>> places;
  /// Samples along each side of a pixel. With one, it is a cubic one.
  int taps = 1;
};

namespace {

/// The fourth is spare, so that a pixel fills a vector.
using Texel = std::array<float, 4>;

void add_scaled(Texel& sum, const Texel& value, float weight) {
  for (size_t c = 0; c < sum.size(); ++c) sum[c] += weight * value[c];
}

/// Catmull-Rom.
std::array<float, 4> cubic_weights(float t) {
  return {t * (-0.5F + t * (1 - 0.5F * t)), 1 + t * t * (-2.5F + 1.5F * t),
          t * (0.5F + t * (2 - 1.5F * t)), t * t * (-0.5F + 0.5F * t)};
}

/// One eye of a picture in memory. Positions are pixels from the centre of its first.
struct EyeTexels {
  const Texel* first;
  ptrdiff_t stride;
  Size size;

  [[nodiscard]] const Texel& at(int x, int y) const {
    return first[std::clamp(y, 0, size.height - 1) * stride + std::clamp(x, 0, size.width - 1)];
  }

  void add_linear(float x, float y, float weight, Texel& sum) const {
    const auto left = static_cast<int>(std::floor(x));
    const auto top = static_cast<int>(std::floor(y));
    const float across = x - static_cast<float>(left);
    const float down = y - static_cast<float>(top);
    add_scaled(sum, at(left, top), weight * (1 - across) * (1 - down));
    add_scaled(sum, at(left + 1, top), weight * across * (1 - down));
    add_scaled(sum, at(left, top + 1), weight * (1 - across) * down);
    add_scaled(sum, at(left + 1, top + 1), weight * across * down);
  }

  /// It is kept at or above the least of its taps, or a sun would get a black ring.
  [[nodiscard]] Texel cubic(float x, float y) const {
    const auto left = static_cast<int>(std::floor(x));
    const auto top = static_cast<int>(std::floor(y));
    const std::array<float, 4> across = cubic_weights(x - static_cast<float>(left));
    const std::array<float, 4> down = cubic_weights(y - static_cast<float>(top));
    Texel sum{};
    Texel least = at(left, top);
    for (int row = 0; row < 4; ++row) {
      for (int column = 0; column < 4; ++column) {
        const Texel& tap = at(left + column - 1, top + row - 1);
        add_scaled(sum, tap, across[column] * down[row]);
        for (size_t c = 0; c < sum.size(); ++c) least[c] = std::min(least[c], tap[c]);
      }
    }
    for (size_t c = 0; c < sum.size(); ++c) sum[c] = std::max(sum[c], least[c]);
    return sum;
  }
};

class UnwrappedPicture final : public Picture {
 public:
  UnwrappedPicture(std::shared_ptr<const FisheyeUnwrapper::Plan> plan, const Picture& fisheye)
      : plan_(std::move(plan)),
        memory_(take_recycled_bytes(sizeof(Texel) * plan_->from.area())),
        texels_(reinterpret_cast<Texel*>(memory_.get())) {
    for_each_band(fisheye, [&](int first_row, int count, RgbBand& band) {
      for (int index = 0; index < count; ++index) {
        const RgbRow row = band.row(index);
        Texel* out = &texels_[static_cast<size_t>(first_row + index) * band.width()];
        for (int x = 0; x < band.width(); ++x) out[x] = {row.r[x], row.g[x], row.b[x], 0};
      }
    });
  }

  [[nodiscard]] Size size() const override { return plan_->to; }

  void read(int first_row, int count, RgbBand& band) const override {
    for (int eye = 0; eye < eye_count(plan_->stereo); ++eye) {
      const Rect from = eye_rect(plan_->stereo, plan_->from, eye);
      const Rect to = eye_rect(plan_->stereo, plan_->to, eye);
      const EyeTexels source{&texels_[static_cast<size_t>(from.y) * plan_->from.width + from.x],
                             plan_->from.width, from.size};
      for (int y = std::max(first_row, to.y);
           y < std::min(first_row + count, to.y + to.size.height); ++y) {
        const RgbRow row = band.row(y - first_row);
        for (int x = 0; x < to.size.width; ++x) {
          const Texel nits = sample(source, plan_->circles[eye], x, y - to.y);
          std::tie(row.r[to.x + x], row.g[to.x + x], row.b[to.x + x]) =
              std::tuple{nits[0], nits[1], nits[2]};
        }
      }
    }
  }

 private:
  [[nodiscard]] Texel sample(const EyeTexels& source, const LensCircle& circle, int x,
                             int y) const {
    const Size eye = plan_->eye;
    const auto place = [&](int column, int row) {
      return plan_->places[static_cast<size_t>(row) * eye.width + column];
    };
    const auto [across, down] = place(x, y);
    if (across * across + down * down > 1.001F) return {};
    const auto radius = static_cast<float>(circle.radius);
    const float at_x = static_cast<float>(circle.x - 0.5) + radius * across;
    const float at_y = static_cast<float>(circle.y - 0.5) + radius * down;
    if (plan_->taps == 1) return source.cubic(at_x, at_y);
    // The pixel's two sides, by its neighbours. Which way each points does not matter.
    const auto beside = place(x > 0 ? x - 1 : 1, y);
    const auto above = place(x, y > 0 ? y - 1 : 1);
    const auto taps = static_cast<float>(plan_->taps);
    Texel sum{};
    for (int tap = 0; tap < plan_->taps * plan_->taps; ++tap) {
      const auto [row, column] = std::div(tap, plan_->taps);
      const float u = radius * ((static_cast<float>(column) + 0.5F) / taps - 0.5F);
      const float v = radius * ((static_cast<float>(row) + 0.5F) / taps - 0.5F);
      source.add_linear(at_x + u * (beside[0] - across) + v * (above[0] - across),
                        at_y + u * (beside[1] - down) + v * (above[1] - down), 1 / (taps * taps),
                        sum);
    }
    return sum;
  }

  std::shared_ptr<const FisheyeUnwrapper::Plan> plan_;
  RecycledBytes memory_;
  Texel* texels_;
};

}  // namespace

FisheyeUnwrapper::FisheyeUnwrapper(Size from, Size to, v1::Stereo stereo,
                                   std::vector<LensCircle> circles, double fov_degrees) {
  auto plan = std::make_shared<Plan>(
      Plan{from, to, stereo, std::move(circles), eye_rect(stereo, to, 0).size});
  const Size eye = plan->eye;
  const double reduction =
      2 * plan->circles[0].radius * 180 / fov_degrees / std::min(eye.width, eye.height);
  plan->taps = std::max(1, static_cast<int>(std::ceil(reduction - 0.2)));
  plan->places.resize(eye.area());
  for_each_index(eye.height, [&](int y) {
    for (int x = 0; x < eye.width; ++x) {
      const Vec3 way =
          direction_at(v1::PROJECTION_VR180, eye, x + 0.5, y + 0.5).value_or(Vec3{0, 0, 1});
      const double off_axis = std::max(std::hypot(way.x, way.y), 1e-12);
      const double scale = std::atan2(off_axis, way.z) / radians(fov_degrees / 2) / off_axis;
      plan->places[static_cast<size_t>(y) * eye.width + x] = {static_cast<float>(scale * way.x),
                                                              static_cast<float>(-scale * way.y)};
    }
  });
  plan_ = std::move(plan);
}

PicturePtr FisheyeUnwrapper::unwrap(const Picture& fisheye) const {
  return std::make_shared<UnwrappedPicture>(plan_, fisheye);
}

}  // namespace vdmeta
