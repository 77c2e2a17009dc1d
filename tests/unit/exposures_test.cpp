#include "exposure/packing_planner.hpp"
#include "metering/head_predictor.hpp"
#include "support/check.hpp"
#include "support/light.hpp"

namespace vdmeta::test {
namespace {

TEST_CASE("the whites of any scene fall by one ratio, and cover its bright part") {
  Random random(51);
  for (int trial = 0; trial < 12; ++trial) {
    const double dark = std::exp2(random.real(-3, 5));
    const double bright = std::min(8000.0, dark * std::exp2(random.real(0, 10)));
    const v1::Record record = records_of(
        {[=](const Pose& pose) { return pose.yaw_degrees > 0 ? bright : dark; }}, {}, {64, 32})[0];
    SceneLight scene;
    scene.add(record.light(), record.sequence(), TileGrid(record.sequence()));
    const std::vector<double> whites = scene.choose_whites(random.integer(2, 4), std::nullopt);
    CHECK(whites[0] >= 0.95 * bright);
    CHECK(whites.back() < 24 * dark);
    CHECK(whites[0] / whites[1] == doctest::Approx(whites[whites.size() - 2] / whites.back()));
    const std::vector<double> fixed = scene.choose_whites(2, 16);
    CHECK(fixed[0] / fixed[1] == doctest::Approx(16));
  }
}

TEST_CASE("a steady turn is continued, up to 60 degrees") {
  Random random(52);
  for (int trial = 0; trial < 20; ++trial) {
    const Mat3 frame = rotation_of(random.pose());
    const double speed = random.real(-100, 100);
    const auto head = [&](double seconds) { return frame * rotation_of({speed * seconds, 20, 5}); };
    HeadPredictor predictor;
    for (int step = 0; step <= 90; ++step) predictor.observe(head(step / 90.0), 1 / 90.0);
    const Vec3 forward{0, 0, 1};
    CHECK(length(predictor.turn_within(0.3) * head(1) * forward - head(1.3) * forward) < 1e-6);
    CHECK(length(predictor.turn_within(1e6) * head(1) * forward -
                 head(1 + 60 / std::abs(speed)) * forward) < 1e-6);
  }
}

}  // namespace
}  // namespace vdmeta::test
