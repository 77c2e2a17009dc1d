#include "render/grade_uniforms.hpp"

#include "parallel/parallel.hpp"

namespace vdmeta {
namespace {

using Quad = std::array<double, 4>;

Quad gains_of(const Look& look) {
  const EffectValues& tint = look[v1::EFFECT_TINT];
  const double gain = std::exp2(look[v1::EFFECT_EXPOSURE][0]);
  return {gain * tint[0], gain * tint[1], gain * tint[2], look[v1::EFFECT_BLOOM][0]};
}

Quad grade_of(const Look& look) {
  constexpr double kNoVignette = 6e4;  // a half float holds it
  return {look[v1::EFFECT_SATURATION][0], look[v1::EFFECT_CONTRAST][0],
          look.has(v1::EFFECT_VIGNETTE) ? look[v1::EFFECT_VIGNETTE][0] : kNoVignette,
          look[v1::EFFECT_VIGNETTE][1]};
}

}  // namespace

Defines output_defines(const OutputCoding& coding) {
  return {{"OUTPUT_TRANSFER", static_cast<int>(coding.transfer)},
          {"display_peak_nits", fixed({coding.peak_nits})},
          {"signal_to_codes", fixed(coding.to_codes)},
          {"code_offset", fixed(coding.code_offset)},
          {"stored_per_code", fixed({coding.stored_per_code})}};
}

void GradeUniforms::map_looks(const Grade& grade) {
  constexpr Size kNodes{145, 73};  // every 2.5 degrees
  std::vector<Look> looks(kNodes.area());
  for_each_index(kNodes.height, [&](int row) {
    for (int column = 0; column < kNodes.width; ++column) {
      looks[row * kNodes.width + column] =
          grade.per_pixel->at(direction_of({2.5 * column - 180, 90 - 2.5 * row}),
                              grade.content_seconds, grade.picture_seconds);
    }
  });
  blur_degrees_ = 0;
  blooms_ = false;
  for (const Look& look : looks) {
    blur_degrees_ = std::max(blur_degrees_, look[v1::EFFECT_BLUR][0]);
    blooms_ = blooms_ || look[v1::EFFECT_BLOOM][0] > 0;
  }
  std::vector<float> texels(12 * looks.size());
  for (size_t node = 0; node < looks.size(); ++node) {
    // A mix with the most blurred picture has the variance of the blur that is wanted.
    const double share =
        std::pow(looks[node][v1::EFFECT_BLUR][0] / std::max(blur_degrees_, 1e-9), 2);
    size_t part = 0;
    for (const Quad& quad : {gains_of(looks[node]), grade_of(looks[node]), Quad{share}}) {
      std::ranges::transform(quad, &texels[4 * (part++ * looks.size() + node)],
                             [](double value) { return static_cast<float>(std::min(value, 6e4)); });
    }
  }
  look_map_.reshape({{kNodes.width, 3 * kNodes.height}});
  look_map_.upload_rgba(texels.data(), GL_FLOAT);
}

void GradeUniforms::prepare(const Grade& grade) {
  if (!grade.per_pixel) {
    blur_degrees_ = grade.look[v1::EFFECT_BLUR][0];
    blooms_ = grade.look[v1::EFFECT_BLOOM][0] > 0;
  } else if (grade.per_pixel != mapped_ || grade.content_seconds != mapped_seconds_) {
    map_looks(grade);
  }
  mapped_ = grade.per_pixel;
  mapped_seconds_ = grade.content_seconds;
}

Defines GradeUniforms::defines(const Grade& grade, const OutputCoding& coding) {
  const int effects = grade.features.has_look || !grade.look.empty() ? 1 : 0;
  const int classic = grade.curve.mode == v1::TONE_MODE_ADAPTIVE ? 1 : 0;
  static const Mat3 to_bt709 = rgb_to_rgb(kBt2020, kBt709);
  Defines result = output_defines(coding);
  result.insert({{"TONE", grade.curve.restores_detail() ? 2 : classic},
                 {"EFFECTS", grade.per_pixel ? 2 : effects},
                 {"SHAPES_SIGNAL", grade.features.shapes_signal ? 1 : 0},
                 {"REVIEW", grade.review ? 1 : 0},
                 {"to_display", fixed(grade.curve.to_display)},
                 {"display_luminance", fixed(grade.curve.luminance)},
                 {"bt2020_to_bt709", fixed(to_bt709)},
                 {"bt709_to_bt2020", fixed(inverse(to_bt709))}});
  return result;
}

void GradeUniforms::set_uniforms(Pass& pass, const Grade& grade) const {
  const ToneCurve& curve = grade.curve;
  const Quad gains = gains_of(grade.look);
  const Quad values = grade_of(grade.look);
  pass.set("tone_scale", curve.scale)
      .set("tone_contrast", curve.contrast)
      .set("tone_shoulder", curve.shoulder)
      .set("local_contrast", curve.local_contrast)
      .set("tone_roll_off", curve.roll_off)
      .set("tone_strength", curve.strength)
      .set("look_gains", gains[0], gains[1], gains[2], gains[3])
      .set("look_grade", values[0], values[1], values[2], values[3])
      .set("gaze", grade.gaze)
      .set("half_width", grade.half_width)
      .set("headroom", grade.headroom);
  if (grade.review) pass.set("review", grade.review->marks_clipping ? 1 : 0, grade.review->gain);
  if (grade.per_pixel) pass.set("look_map", look_map_);
}

}  // namespace vdmeta
