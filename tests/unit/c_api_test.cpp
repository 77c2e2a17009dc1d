#include <nlohmann/json.hpp>

#include "base/owner.hpp"
#include "json/message_json.hpp"
#include "payload/payload.hpp"
#include "records/seal.hpp"
#include "sidecar/sidecar.hpp"
#include "support/check.hpp"
#include "support/light.hpp"
#include "vdmeta/vdmeta.h"

namespace vdmeta::test {
namespace {

using Context = Owner<vdmeta_context, vdmeta_close>;

void check_close(const vdmeta_reading& reading, const nlohmann::json& expected) {
  CHECK(stops_between(reading.percentile_nits, expected[0]) < 1e-4);
  CHECK(stops_between(reading.average_nits, expected[1]) < 1e-4);
  CHECK(stops_between(reading.frame_average_nits, expected[2]) < 1e-4);
}

vdmeta_primaries primaries_of(const nlohmann::json& step) {
  return step["display"]["primaries"] == "bt709" ? VDMETA_PRIMARIES_BT709 : VDMETA_PRIMARIES_BT2020;
}

std::vector<vdmeta_view> views_of(const nlohmann::json& step) {
  std::vector<vdmeta_view> views;
  for (const auto& v : step["views"]) views.push_back({{v[0], v[1], v[2]}, v[3], v[4], v[5], v[6]});
  return views;
}

void check_exposure(vdmeta_context* context, const nlohmann::json& step) {
  const std::vector<vdmeta_view> views = views_of(step);
  const vdmeta_tone_settings settings = vdmeta_get_tone_settings(context);
  vdmeta_exposure exposure;
  REQUIRE(vdmeta_expose(context, views.data(), views.size(), VDMETA_METERING_DISTRIBUTION,
                        step["seconds"], &settings, vdmeta_get_intent(context),
                        step["display"]["peak_nits"], primaries_of(step), &exposure) == VDMETA_OK);
  check_close(exposure.level, step["level"]);
  if (exposure.intent != VDMETA_INTENT_CLASSIC) {
    CHECK(stops_between(exposure.centre_nits, step["level"].at(3)) < 1e-4);
    CHECK(stops_between(exposure.frame_peak_nits, step["level"].at(4)) < 1e-4);
  }
  for (const std::vector<double> pixel : step["pixels"]) {
    std::array<double, 3> shown{};
    vdmeta_apply_exposure(&exposure, pixel.data(), pixel[3], shown.data());
    for (size_t c = 0; c < 3; ++c) CHECK(std::abs(shown[c] - pixel[4 + c]) < 1e-5);
  }
}

void check_step(vdmeta_context* context, const nlohmann::json& step) {
  vdmeta_frame frame;
  REQUIRE(vdmeta_get_frame(context, &frame) == VDMETA_OK);
  CHECK(frame.time == step["time"]);
  const std::vector<vdmeta_view> views = views_of(step);
  vdmeta_reading reading;
  for (const auto& [name, method] : {std::pair{"global", VDMETA_METERING_GLOBAL},
                                     {"tile-average", VDMETA_METERING_TILE_AVERAGE},
                                     {"distribution", VDMETA_METERING_DISTRIBUTION}}) {
    if (!step.contains(name)) continue;
    REQUIRE(vdmeta_meter(context, views.data(), views.size(), method, &reading) == VDMETA_OK);
    check_close(reading, step[name]);
  }
  const vdmeta_tone_settings settings = vdmeta_get_tone_settings(context);
  vdmeta_reading level;
  REQUIRE(vdmeta_adapt(context, &reading, step["seconds"], &settings, &level) == VDMETA_OK);
  check_close(level, step["level"]);
  if (vdmeta_get_intent(context) != VDMETA_INTENT_CLASSIC) return;
  vdmeta_curve curve;
  REQUIRE(vdmeta_make_curve(context, &level, &settings, step["display"]["peak_nits"],
                            primaries_of(step), &curve) == VDMETA_OK);
  for (const std::vector<double> pixel : step["pixels"]) {
    std::array<double, 3> shown{};
    vdmeta_apply_curve(&curve, pixel.data(), pixel[3], shown.data());
    for (size_t c = 0; c < 3; ++c) CHECK(std::abs(shown[c] - pixel[4 + c]) < 1e-5);
  }
}

TEST_CASE("the C API computes the values of every conformance vector") {
  int steps = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(VDMETA_SOURCE_DIR "/spec/vectors/valid")) {
    Path path = entry.path();
    if (path.extension() != ".vdm") continue;
    const auto sidecar = open_sidecar(File::open(path));
    const auto expected =
        nlohmann::json::parse(read_head(path.replace_extension(".expected.json"), 1 << 20));
    const Context context(vdmeta_open());
    const Context in_one_step(vdmeta_open());
    vdmeta_accept_sdr(context.get());
    vdmeta_accept_sdr(in_one_step.get());
    for (const auto& step : expected["steps"]) {
      ++steps;
      INFO(path.string(), " frame ", step["frame"].dump());
      const Bytes payload = sidecar->next()->payload;
      REQUIRE(vdmeta_feed(context.get(), payload.data(), payload.size()) == VDMETA_OK);
      check_step(context.get(), step);
      REQUIRE(vdmeta_feed(in_one_step.get(), payload.data(), payload.size()) == VDMETA_OK);
      check_exposure(in_one_step.get(), step);
      const auto& view = step["views"][0];
      const nlohmann::json effects = step.value("effects", nlohmann::json::object());
      for (const auto& [name, wanted] : effects.items()) {
        std::array<double, 3> values{};
        const auto effect =
            static_cast<vdmeta_effect>(number_of(spellings(v1::Effect()), name).value());
        REQUIRE(vdmeta_get_effect(context.get(), effect, {view[0], view[1], view[2]},
                                  values.data()) == VDMETA_OK);
        for (size_t i = 0; i < wanted.size(); ++i)
          CHECK(std::abs(values[i] - wanted[i].get<double>()) < 1e-3);
      }
    }
  }
  CHECK(steps >= 42);
}

TEST_CASE("a program that knows no intents still keeps the level of a graded film") {
  for (const double nits : {1.5, 12.0, 48.0}) {
    v1::Record record = records_of({even(nits)})[0];
    record.mutable_sequence()->mutable_tone()->set_intent(v1::INTENT_GRADED);
    const Bytes payload = seal_payload(record);
    const Context context(vdmeta_open());
    REQUIRE(vdmeta_feed(context.get(), payload.data(), payload.size()) == VDMETA_OK);
    const vdmeta_tone_settings settings = vdmeta_get_tone_settings(context.get());
    const auto shown_on = [&](double peak_nits) {
      const vdmeta_reading level{nits, nits, nits};
      vdmeta_curve curve;
      REQUIRE(vdmeta_make_curve(context.get(), &level, &settings, peak_nits, VDMETA_PRIMARIES_BT709,
                                &curve) == VDMETA_OK);
      std::array<double, 3> shown{};
      vdmeta_apply_curve(&curve, std::array{nits, nits, nits}.data(), 0, shown.data());
      return shown[1];
    };
    CHECK(stops_between(shown_on(100), nits / 203) < (nits < 20 ? 0.1 : 0.5));
    CHECK(shown_on(1000) == doctest::Approx(nits / 1000));
  }
}

TEST_CASE("after a bad payload, the C API says why and keeps the last good record") {
  const Context context(vdmeta_open());
  const auto feed = [&](const Bytes& payload) {
    return vdmeta_feed(context.get(), payload.data(), payload.size());
  };
  vdmeta_view view = vdmeta_make_view({0, 0, 0}, 90, 1);
  vdmeta_reading reading;
  const auto meter = [&] {
    return vdmeta_meter(context.get(), &view, 1, VDMETA_METERING_DISTRIBUTION, &reading);
  };
  CHECK(meter() == VDMETA_NO_DATA);
  Bytes payload = seal_payload(records_of({even(625)})[0]);
  CHECK(feed(payload) == VDMETA_OK);
  payload[40] ^= 1;
  CHECK(feed(payload) == VDMETA_DAMAGED);
  CHECK(mentions(vdmeta_error_message(context.get()), "CRC"));
  CHECK(feed(seal_message({}, 2)) == VDMETA_TOO_NEW);
  CHECK(feed(Bytes(30, 7)) == VDMETA_NOT_OURS);
  REQUIRE(meter() == VDMETA_OK);
  CHECK(reading.average_nits == doctest::Approx(625));

  vdmeta_tone_settings settings = vdmeta_get_tone_settings(context.get());
  settings.contrast = 50;
  CHECK(vdmeta_adapt(context.get(), &reading, 0, &settings, &reading) == VDMETA_BAD_ARGUMENT);
  view.pose.yaw = NAN;
  CHECK(meter() == VDMETA_BAD_ARGUMENT);
}

}  // namespace
}  // namespace vdmeta::test
