#include "display/headless_context.hpp"
#include "display/offscreen.hpp"
#include "support/media.hpp"

namespace vdmeta::test {
namespace {

/// A panorama of one colour, as 16-bit PQ RGB. `nits` becomes the light that it holds exactly.
PlanarFrame even_frame(Vec3& nits) {
  FramePtr frame = make_frame(AV_PIX_FMT_GBRP16LE, {16, 8});
  frame->color_trc = AVCOL_TRC_SMPTE2084;
  frame->color_primaries = AVCOL_PRI_BT2020;
  int plane = 0;
  for (double* value : {&nits.y, &nits.z, &nits.x}) {
    const auto code = static_cast<uint16_t>(std::lround(pq_from_nits(*value) * 65535));
    for (int y = 0; y < 8; ++y) std::fill_n(row_of<uint16_t>(*frame, plane, y), 16, code);
    *value = nits_from_pq(code / 65535.0);
    ++plane;
  }
  return FrameInterpreter("test", {}, {}).interpret(std::move(frame));
}

/// The largest difference, in 8-bit sRGB or 10-bit PQ codes, between the shader and the C++ curve.
double shader_error(Renderer& renderer, Random& random, v1::ToneMode mode, Transfer transfer,
                    bool local_contrast) {
  const bool pq = transfer == Transfer::pq;
  const Display display = pq ? Display{random.real(400, 4000), kBt2020} : Display{};
  const auto any_nits = [&] { return std::exp2(random.real(-3, 13)); };
  v1::ToneSettings settings;
  settings.set_mode(mode);
  settings.set_intent(static_cast<v1::Intent>(random.integer(0, v1::Intent_MAX)));
  ToneCurve curve = make_tone_curve({any_nits(), any_nits(), any_nits()}, settings, display);
  if (!local_contrast) curve.local_contrast = 0;
  const double level = any_nits();
  Vec3 nits = Vec3{random.real(0.1, 1), random.real(0.1, 1), random.real(0.1, 1)} * level;
  const PlanarFrame frame = even_frame(nits);
  renderer.show(frame, {std::make_shared<SequenceModel>(v1::Sequence())});
  const Offscreen offscreen({8, 8}, PixelLayout::rgb, transfer, display.peak_nits);
  renderer.draw({rotation_of(random.pose()), {}}, 0, {curve}, offscreen.target());

  const Vec3 light = tone_map(curve, nits);
  const std::array expected{light.x, light.y, light.z};
  const Bytes pixels = offscreen.read_rgb();
  double error = 0;
  for (size_t i = 0; i < 8 * 8 * 3; ++i) {
    const double code = pq ? (pixels[2 * i] + 256 * pixels[2 * i + 1]) * 1023.0 / 65535 : pixels[i];
    const double exact = pq ? 1023 * pq_from_nits(expected[i % 3] * display.peak_nits)
                            : 255 * srgb_from_linear(expected[i % 3]);
    error = std::max(error, std::abs(std::round(code) - std::round(exact)));
  }
  return error;
}

TEST_CASE("the shader agrees with the C++ curve within one code value") {
  const HeadlessContext context;
  Renderer renderer;
  Random random(21);
  for (const v1::ToneMode mode :
       {v1::TONE_MODE_ADAPTIVE, v1::TONE_MODE_LINEAR, v1::TONE_MODE_NONE}) {
    for (const Transfer transfer : {Transfer::srgb, Transfer::pq}) {
      for (int trial = 0; trial < 40; ++trial) {
        CHECK(shader_error(renderer, random, mode, transfer, false) <= 1);
        // Between the levels of its grid, local contrast moves even a flat picture a little.
        CHECK(shader_error(renderer, random, mode, transfer, true) <= 2);
      }
    }
  }
}

TEST_CASE("a fixed uniform becomes a constant, by columns, and the others stay uniforms") {
  const Mat3 rows{{1, 2, 1e-17}, {4, 5, 6}, {7, 8, 9}};
  const std::string source =
      shader_source("output.glsl", {{"signal_to_codes", fixed(rows)}}, Dialect::desktop);
  CHECK(source.find("const mat3 signal_to_codes = mat3(1.00000000e+00, 4.00000000e+00, "
                    "7.00000000e+00, 2.00000000e+00, 5.00000000e+00, 8.00000000e+00, "
                    "0.00000000e+00, 6.00000000e+00, 9.00000000e+00);") != std::string::npos);
  CHECK(source.find("uniform mat3 signal_to_codes") == std::string::npos);
  CHECK(source.find("uniform vec3 code_offset;") != std::string::npos);
}

TEST_CASE_FIXTURE(Workspace, "every shader also compiles as GLSL ES 3.00") {
  int compiled = 0;
  for (const auto& entry : std::filesystem::directory_iterator(VDMETA_SOURCE_DIR "/shaders")) {
    const std::string name = entry.path().filename();
    if (name.ends_with(".glsl") || name.starts_with('.')) continue;
    for (int variant = 0; variant <= static_cast<int>(Transfer::hlg) + 1; ++variant, ++compiled) {
      Defines defines{{"SOURCE_TRANSFER", variant},   {"OUTPUT_TRANSFER", variant},
                      {"TONE", variant % 3},          {"EFFECTS", variant % 3},
                      {"OBJECTS", variant % 2},       {"SCREEN", variant / 3},
                      {"FLARES", variant % 3},        {"GRAIN", variant % 5},
                      {"BLUR", variant / 3},          {"BLOOM", variant / 3},
                      {"EXPOSURES", 1 + variant % 4}, {"PROJECTION", variant % 5}};
      defines.insert({{"CUBIC", variant / 2 % 2},
                      {"LIMITED", variant / 3},
                      {"WHOLE_FRAME", variant / 5},
                      {"MINIFIES", variant / 3},
                      {"SEAMS", variant / 2 % 2},
                      {"SHAPE", variant % 3},
                      {"LINEAR", variant % 2},
                      {"SHOW", variant % 5},
                      {"DISTANCE", variant % 3},
                      {"KEYS", variant},
                      {"LIGHTS", variant},
                      {"WALLS", variant / 2},
                      {"MASKING", variant % 2}});
      defines.insert(
          {{"DIRECT", variant % 2}, {"WHOLE", variant / 5}, {"PLANES", 1 + variant % 3}});
      // These set some for themselves.
      if (name == "reduce.frag" || name == "detail_levels.frag") {
        for (const char* own : {"DIRECT", "MINIFIES", "CUBIC", "SEAMS"}) defines.erase(own);
      }
      if (name == "prop.frag") defines.erase("LIGHTS");
      write_file(name, shader_source(name, defines, Dialect::es));
      must("glslangValidator {}", name);
    }
  }
  CHECK(compiled > 0);
}

}  // namespace
}  // namespace vdmeta::test
