#include "effects/field.hpp"
#include "json/effects_file.hpp"
#include "solver/solver.hpp"
#include "stream/record_tracker.hpp"
#include "support/check.hpp"

namespace vdmeta::test {
namespace {

v1::Effects solved_effects(File file) {
  v1::Effects effects = parse_effects(std::move(file));
  solve_effects(effects);
  return effects;
}

v1::EffectTrack track_of(const std::string& fields) {
  return solved_effects(text_file(R"({"tracks": [{"effect": "exposure", )" + fields + "}]}"))
      .tracks(0);
}

v1::EffectTrack random_track(Random& random, int count) {
  v1::EffectTrack track;
  track.set_effect(v1::EFFECT_TINT);
  const std::array<Pose, 4> awkward{{{180, 0}, {-179.9, 0}, {12, 90}, {-70, -90}}};
  for (int index = 0; index < count; ++index) {
    const Pose pose = index < 4 ? awkward[index] : random.pose();
    v1::Keyframe& keyframe = *track.add_keyframes();
    keyframe.set_yaw(pose.yaw_degrees);
    keyframe.set_pitch(pose.pitch_degrees);
    keyframe.set_time(index < 4 ? 3600 : random.real(3600, 3620));
    for (int i = 0; i < 3; ++i) keyframe.add_values(static_cast<float>(random.real(0, 4)));
  }
  return track;
}

TEST_CASE(
    "interpolation gives each keyframe's values at that keyframe, at the seam and the poles too") {
  Random random(71);
  for (const auto& [count, alpha] :
       {std::pair{1, 1.F}, {2, 1.F}, {4, 1.F}, {1000, 1.F}, {40, 0.1F}, {40, 1.9F}}) {
    v1::EffectTrack track = random_track(random, count);
    track.set_alpha(alpha);
    solve_track(track);
    const EffectField field(track);
    for (const v1::Keyframe& keyframe : track.keyframes()) {
      const double turn = std::abs(keyframe.pitch()) == 90 ? 77 : -360;
      const EffectValues values =
          field.at(direction_of({keyframe.yaw() + turn, keyframe.pitch()}), keyframe.time());
      for (int i = 0; i < 3; ++i) REQUIRE(std::abs(values[i] - keyframe.values(i)) < 1e-5);
    }
  }
}

TEST_CASE("two keyframes give the values that are worked out by hand") {
  // f = (d to the second - d to the first) / d between them.
  const std::string pair =
      R"("keyframes": [{"yaw": 0, "values": [1]}, {"yaw": 180, "values": [-1]}])";
  const Vec3 at = direction_of({60});
  CHECK(EffectField(track_of(pair)).at(at, 0)[0] == doctest::Approx((std::sqrt(3) - 1) / 2));
  CHECK(EffectField(track_of(pair)).at(at, 2)[0] ==
        doctest::Approx((std::sqrt(7) - std::sqrt(5)) / 2));
  CHECK(EffectField(track_of(pair + R"(, "radians_per_second": 0)")).at(at, 99)[0] ==
        doctest::Approx((std::sqrt(3) - 1) / 2));
  CHECK(EffectField(track_of(pair + R"(, "distance": "geodesic")")).at(at, 0)[0] ==
        doctest::Approx(1 / 3.0));
  CHECK(EffectField(track_of(pair + R"(, "alpha": 0.5)")).at(at, 0)[0] ==
        doctest::Approx((std::pow(3, 0.25) - 1) / std::sqrt(2)));
}

TEST_CASE("the four compass points work by the chord, and the great circle names them") {
  const std::string compass =
      R"("keyframes": [{"yaw": 0, "values": [1]}, {"yaw": 90, "values": [-1]}, {"yaw": 180, "values": [1]}, {"yaw": 270, "values": [-1]}])";
  const EffectField field(track_of(compass));
  for (int quarter = 0; quarter < 4; ++quarter)
    CHECK(field.at(direction_of({90.0 * quarter}), 0)[0] ==
          doctest::Approx(quarter % 2 == 0 ? 1 : -1));
  const std::string error = error_from([&] { track_of(compass + R"(, "distance": "geodesic")"); });
  for (const char* part : {"keyframes[0]", "keyframes[3] (yaw 270", "chord"})
    CHECK_MESSAGE(mentions(error, part), error);
  // The same singular system, with values that it can give.
  track_of(
      R"("distance": "geodesic", "keyframes": [{"yaw": 0, "values": [1]}, {"yaw": 90, "values": [0]}, {"yaw": 180, "values": [-1]}, {"yaw": 270, "values": [0]}])");
}

TEST_CASE("keyframes at one place must agree, and every other mistake is named") {
  track_of(R"("keyframes": [{"yaw": 180, "values": [1]}, {"yaw": -180, "values": [1]}])");
  for (
      const auto& [fields, part] :
      {std::pair{
           R"("keyframes": [{"pitch": 90, "values": [1]}, {"values": [0]}, {"yaw": 50, "pitch": 90, "values": [2]}])",
           "keyframes[0] (yaw 0, pitch 90, time 0) and keyframes[2] (yaw 50"},
       {R"("radians_per_second": 0, "keyframes": [{"values": [1]}, {"time": 5, "values": [0]}])",
        "radians_per_second is 0"},
       {R"("keyframes": [{"values": [1, 2]}])", "exposure takes [stops from -16 to 16]"},
       {R"("keyframes": [{"values": [17]}])", "keyframes[0].values is [17]"},
       {R"("keyframes": [])", "keyframes is missing"},
       {R"("alpha": 2, "keyframes": [{"values": [1]}])", "alpha is 2"}}) {
    const std::string error = error_from([&, text = fields] { track_of(text); });
    CHECK_MESSAGE(mentions(error, part), error);
  }
}

TEST_CASE("the vector kernels agree with the scalar ones") {
  Random random(72);
  for (int trial = 0; trial < 96; ++trial) {
    v1::EffectTrack track = random_track(random, random.integer(1, 70));
    if (trial % 2 == 0) track.set_alpha(static_cast<float>(random.real(0.1, 1.9)));
    if (trial % 3 == 0) track.set_distance(v1::DISTANCE_GEODESIC);
    const Basis basis(track);
    std::vector<double> weights(3 * basis.x.size());
    for (size_t i = 0; i < weights.size(); ++i)
      weights[i] = i % basis.x.size() < basis.count ? random.real(-1, 1) : 0;
    const EffectPlace at =
        trial % 4 == 0 ? basis.place(0) : EffectPlace{direction_of(random.pose()), 3610};
    EffectValues fast{};
    EffectValues plain{};
    weighted_kernels(basis, at, weights.data(), fast);
    scalar_weighted_kernels(basis, at, weights.data(), plain);
    for (size_t i = 0; i < 3; ++i) CHECK(std::abs(fast[i] - plain[i]) < 1e-9);
  }
}

TEST_CASE("an effects file is written as it is read") {
  const v1::Effects effects =
      solved_effects(File::open(VDMETA_SOURCE_DIR "/tests/vectors/effects.json"));
  CHECK(same_message(solved_effects(text_file(format_effects(effects))), effects));
  CHECK(solved_effects(text_file(format_effects({}))).tracks().empty());
}

}  // namespace
}  // namespace vdmeta::test
