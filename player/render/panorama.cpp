#include "render/panorama.hpp"
#include "base/error.hpp"
#include "layout/layout.hpp"

namespace vdmeta {
namespace {

/// Whether a direction is in a view, or within this angle of it.
bool is_near_view(const View& view, Vec3 direction, double radians_outside) {
  const Vec3 d = transposed(view.rotation) * direction;
  const auto [left, right, down, up] = view.frustum;
  const double least = -std::sin(std::min(radians_outside, std::numbers::pi / 2));
  return std::ranges::all_of(
      std::array{Vec3{1, 0, -left}, Vec3{-1, 0, right}, Vec3{0, 1, -down}, Vec3{0, -1, up}},
      [&](Vec3 inward) { return dot(normalised(inward), d) >= least; });
}

double pixel_radians(const View& view, Size viewport) {
  const auto [left, right, down, up] = view.frustum;
  return std::max((right - left) / viewport.width, (up - down) / viewport.height);
}

}  // namespace

void Panorama::load(const PlanarFrame& frame, const v1::Sequence& sequence, int eye,
                    const SdrUniforms* mapping, UploadPool* pool) {
  mapping_ = mapping;
  projection_ = sequence.projection();
  if (!has_directions(projection_)) fail("{}", conversion_advice());
  yaw_span_radians_ = radians(yaw_span_degrees(projection_));
  wraps_ = yaw_span_degrees(projection_) == 360;
  planes_.upload(frame, sequence, eye, pool);
  reduced_blocks_.reset();
  detail_.forget();
}

void Panorama::follow(const Grade& grade) {
  if (high_share_ != grade.high_share) reduced_blocks_.reset();
  if (high_share_ != grade.high_share || limits_detail_ != grade.curve.restores_detail())
    detail_.forget();
  high_share_ = grade.high_share;
  filter_ = grade.filter;
  limits_detail_ = grade.curve.restores_detail();
}

double Panorama::samples_per_radian() const {
  const Size size = planes_.size();
  if (is_cube(projection_))
    return std::max(size.width / 3.0, size.height / 2.0) * 2 / std::numbers::pi;
  return std::max(size.width / yaw_span_radians_, size.height / std::numbers::pi);
}

Size Panorama::reduced_size() const {
  // Finer than a quarter of the tightest glow's sigma, and 4 MB.
  constexpr double kMostRows = 512;
  const Size size = planes_.size();
  if (!is_equirectangular(projection_)) {
    const auto rows =
        static_cast<int>(std::clamp(samples_per_radian() * std::numbers::pi, 4.0, kMostRows));
    return {2 * rows, rows};
  }
  const auto shrunk = [](int side, double most) {
    return static_cast<int>(std::ceil(side / std::ceil(side / most)));
  };
  return {shrunk(size.width, kMostRows * yaw_span_radians_ / std::numbers::pi),
          shrunk(size.height, kMostRows)};
}

Pass Panorama::start_reducing(Shaders& shaders) const {
  Defines inputs = plane_defines();
  inputs["WHOLE"] = is_reduced_whole() ? 1 : 0;
  Pass pass = shaders.use("reduce.frag", inputs);
  set_uniforms(pass, {true});
  return pass.set("reduced_size", reduced_size().width, reduced_size().height);
}

void Panorama::prepare(Shaders& shaders, const Sampling& sampling, const View& view,
                       Size viewport) {
  if (sampling.is_direct) return;
  const Size size = reduced_size();
  const bool is_new = reduced_.size() != size;
  reduced_.reshape({size, GL_RGBA16F, wraps_, true});
  if (is_new) {
    // Mipmaps are made of the whole, so the parts that are never needed must hold numbers.
    reduced_.bind_as_target();
    glClear(GL_COLOR_BUFFER_BIT);
  }
  const Pass pass = start_reducing(shaders);

  // A block's centre is this far from its corners, and a filter reaches over a few pixels.
  const double reach =
      radians(8) + 3 * std::max(pixel_radians(view, viewport), reduced_texel_radians());
  const auto before = reduced_blocks_;
  for (int row = 0; row < kBlocks.height; ++row) {
    const auto claims = [&](int column) {
      if (column == kBlocks.width || reduced_blocks_[row * kBlocks.width + column]) return false;
      const Pose centre{degrees(yaw_span_radians_) * ((column + 0.5) / kBlocks.width - 0.5),
                        90 - 180 * (row + 0.5) / kBlocks.height};
      return static_cast<bool>(reduced_blocks_[row * kBlocks.width + column] =
                                   is_near_view(view, direction_of(centre), reach));
    };
    const int top = row * size.height / kBlocks.height;
    for (int first = 0, end = 0; first < kBlocks.width; first = ++end) {
      while (claims(end)) ++end;
      const int left = first * size.width / kBlocks.width;
      const Size part{end * size.width / kBlocks.width - left,
                      (row + 1) * size.height / kBlocks.height - top};
      if (part.area() > 0) pass.draw(reduced_, {left, top, part});
    }
  }
  if (reduced_blocks_ != before) reduced_.build_mipmaps();
}

Defines Panorama::plane_defines() const {
  Defines result = planes_.defines();
  result.insert({{"PROJECTION", projection_},
                 {"MAPPED", mapping_ == nullptr ? 0 : 1},
                 {"samples_per_radian", fixed({samples_per_radian()})},
                 {"yaw_span", fixed({yaw_span_radians_})}});
  return result;
}

Defines Panorama::defines(const Sampling& sampling) const {
  if (!sampling.is_direct)
    return {{"DIRECT", 0},
            {"SOURCE_TRANSFER", 0},
            {"EXPOSURES", 1},
            {"yaw_span", fixed({yaw_span_radians_})}};
  Defines result = plane_defines();
  result.insert({{"DIRECT", 1},
                 {"CUBIC", filter_ == Filter::cubic ? 1 : 0},
                 {"MINIFIES", sampling.minifies ? 1 : 0},
                 {"SEAMS", sampling.sees_seams ? 1 : 0}});
  return result;
}

void Panorama::set_uniforms(Pass& pass, const Sampling& sampling) const {
  if (!sampling.is_direct) {
    pass.set("panorama", reduced_);
    return;
  }
  planes_.set_uniforms(pass, high_share_);
  if (mapping_ != nullptr) mapping_->set_uniforms(pass);
  for (size_t face = 0; is_cube(projection_) && face < 6; ++face)
    pass.set(element("cube_faces", face).c_str(), traits_of(projection_).faces[face]);
}

Sampling Panorama::sampling_for(const View& view, Size viewport) const {
  // As in the shaders, where one tap is enough for this many samples.
  constexpr double kMostForOneTap = 1.25;
  constexpr double kReducedTexelsInPixel = 2.5;
  const double pixel = pixel_radians(view, viewport);
  const double sample = 1 / samples_per_radian();
  if (pixel > kReducedTexelsInPixel * reduced_texel_radians() || pixel > 32 * sample)
    return kSamplings[3];
  if (pixel > kMostForOneTap * sample) return kSamplings[2];
  // The first row of chroma is this close to a pole.
  const double reach = 2 * std::numbers::pi / planes_.size().height + pixel;
  return kSamplings[is_near_view(view, {0, 1, 0}, reach) || is_near_view(view, {0, -1, 0}, reach)
                        ? 1
                        : 0];
}

const Texture& Panorama::detail_grid(Shaders& shaders, const std::optional<View>& view) {
  return detail_.make(shaders, {limits_detail_, yaw_span_radians_, wraps_}, view, [&] {
    Defines inputs = plane_defines();
    inputs["LIMITED"] = limits_detail_ ? 1 : 0;
    Pass pass = shaders.use("detail_levels.frag", inputs);
    set_uniforms(pass, {true});
    return pass;
  });
}

}  // namespace vdmeta
