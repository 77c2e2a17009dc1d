#include "tone/sdr.hpp"

#include <nlohmann/json.hpp>

#include "base/owner.hpp"
#include "exposure/sdr_planner.hpp"
#include "records/seal.hpp"
#include "sidecar/sidecar.hpp"
#include "support/check.hpp"
#include "support/light.hpp"
#include "vdmeta/vdmeta.h"

namespace vdmeta::test {
namespace {

using SdrContext = Owner<vdmeta_context, vdmeta_close>;

/// As a texture unit would.
double gain_between(const std::vector<float>& grid, const Pose& pose) {
  const double x = (pose.yaw_degrees + 180) / 360 * (VDMETA_SDR_GAIN_COLUMNS - 1);
  const double y = (90 - pose.pitch_degrees) / 180 * (VDMETA_SDR_GAIN_ROWS - 1);
  const int column = std::min(static_cast<int>(x), VDMETA_SDR_GAIN_COLUMNS - 2);
  const int row = std::min(static_cast<int>(y), VDMETA_SDR_GAIN_ROWS - 2);
  const auto along = [&](int line) {
    const size_t at = line * VDMETA_SDR_GAIN_COLUMNS + column;
    return std::lerp(grid[at], grid[at + 1], x - column);
  };
  return std::lerp(along(row), along(row + 1), y - row);
}

void check_sample(vdmeta_context* context, const nlohmann::json& sample) {
  std::vector<float> grid(size_t{VDMETA_SDR_GAIN_COLUMNS} * VDMETA_SDR_GAIN_ROWS);
  vdmeta_sdr_curve curve;
  REQUIRE(vdmeta_get_sdr_gains(context, grid.data()) == VDMETA_OK);
  REQUIRE(vdmeta_get_sdr_curve(context, &curve) == VDMETA_OK);
  const double gain = sample["gain"];
  CHECK(std::abs(gain_between(grid, {sample["toward"][0], sample["toward"][1]}) - gain) < 0.005);
  const std::vector<double> pixel = sample["pixel"];
  std::array<double, 3> nits{};
  vdmeta_undo_sdr(&curve, gain, pixel.data(), nits.data());
  for (size_t c = 0; c < 3; ++c)
    CHECK(nits[c] == doctest::Approx(sample["nits"][c].get<double>()).epsilon(1e-5));
}

TEST_CASE("the C API rebuilds the light that was worked out apart from the library") {
  for (const std::string name : {"sdr", "sdr-settings"}) {
    const std::string stem = VDMETA_SOURCE_DIR "/spec/vectors/valid/" + name;
    const auto sidecar = open_sidecar(File::open(stem + ".vdm"));
    const auto samples =
        nlohmann::json::parse(read_head(stem + ".sdr.expected.json", 1 << 20))["samples"];
    REQUIRE(samples.size() >= 42);
    const SdrContext context(vdmeta_open());
    vdmeta_accept_sdr(context.get());
    int frame = -1;
    for (const nlohmann::json& sample : samples) {
      INFO(name, " ", sample.dump());
      if (std::exchange(frame, sample["frame"]) != sample["frame"]) {
        const Bytes payload = sidecar->next()->payload;
        REQUIRE(vdmeta_feed(context.get(), payload.data(), payload.size()) == VDMETA_OK);
      }
      check_sample(context.get(), sample);
    }
  }
}

TEST_CASE("a program that does not rebuild SDR is refused its payloads, as it always was") {
  v1::Record record = records_of({even(50)})[0];
  const Bytes plain = seal_payload(record);
  *record.mutable_sdr() = plan_sdr_still(record.sequence(), record.light(), {});
  const Bytes mapped = seal_payload(record);
  CHECK(plain[16] == 1);
  CHECK(mapped[16] == 2);
  CHECK(mapped.size() - plain.size() <= 128);
  const SdrContext context(vdmeta_open());
  CHECK(vdmeta_feed(context.get(), mapped.data(), mapped.size()) == VDMETA_TOO_NEW);
  CHECK(vdmeta_feed(context.get(), plain.data(), plain.size()) == VDMETA_OK);
  vdmeta_sdr_curve curve;
  CHECK(vdmeta_get_sdr_curve(context.get(), &curve) == VDMETA_NO_DATA);
}

TEST_CASE("a mapping needs version 2, a gain for each node, and a picture that is not packed") {
  v1::Record record = records_of({even(50)})[0];
  *record.mutable_sdr() = plan_sdr_still(record.sequence(), record.light(), {});
  const auto broken = [](const Bytes& payload) {
    return RecordTracker().take(payload).value().rule;
  };
  CHECK(broken(seal_message(as_bytes(record.SerializeAsString()), 1)) == Rule::payload_version);
  CHECK(broken(seal_message(as_bytes(record.SerializeAsString()), 3)) == Rule::payload_version);
  v1::Record packed = record;
  v1::ExposurePacking& packing = *packed.mutable_sequence()->mutable_packing();
  for (const float white : {4000.F, 200.F}) packing.add_white_nits(white);
  packing.set_rows(32);
  CHECK(broken(seal_payload(packed)) == Rule::field_range);
  record.mutable_sdr()->mutable_gains()->RemoveLast();
  CHECK(broken(seal_payload(record)) == Rule::field_range);
}

TEST_CASE("any SDR curve rises, keeps hue, clips nothing under its white, and can be undone") {
  Random random(24);
  for (int trial = 0; trial < 200; ++trial) {
    const SdrCurve curve{random.real(0, 6.6), random.real(0.5, 2), random.real(0, 8)};
    const double gain = random.real(-3, 8);
    const Vec3 hue{1, random.real(0, 1), random.real(0, 1)};
    double last = 0;
    for (int step = 1; step < 20; ++step) {
      const Vec3 nits = hue * (203 * std::exp2(std::lerp(-7, curve.white_stops, step / 20.0)));
      const Vec3 shown = sdr_from_nits(curve, gain, nits);
      CHECK(shown.x > std::exchange(last, shown.x));
      CHECK(shown.x < 1);
      CHECK(length(shown * (1 / shown.x) - hue) < 1e-9);
      CHECK(length(nits_from_sdr(curve, gain, shown) - nits) < 1e-6 * nits.x);
    }
  }
}

/// For a graded film at 24 frames a second, with the cuts that are found in it.
std::vector<v1::SdrMapping> mappings_of(const std::vector<NitsAt>& frames) {
  const std::vector<v1::Record> records = records_of(frames, {}, {128, 64});
  v1::ToneSettings tone;
  tone.set_intent(v1::INTENT_GRADED);
  SdrPlanner planner(records[0].sequence(), 24);
  std::vector<v1::SdrMapping> mappings;
  for (const v1::Record& record : records) {
    planner.push(record.light(), tone, record.scene_cut());
    if (&record == &records.back()) planner.finish();
    while (const std::optional<v1::SdrMapping> mapping = planner.pop())
      mappings.push_back(*mapping);
  }
  REQUIRE(mappings.size() == frames.size());
  return mappings;
}

double stops_shown(const v1::SdrMapping& mapping, double yaw, double nits) {
  const double gain = sdr_gain_towards(mapping, direction_of({yaw}));
  return std::log2(sdr_from_nits(sdr_curve_of(mapping), gain, {nits, nits, nits}).x);
}

TEST_CASE("a lamp that flashes or swings in a grainy room does not pump its far side") {
  const std::array<std::function<double(int)>, 3> lamp_yaws{
      [](int frame) { return frame / 6 % 2 == 0 ? 0 : NAN; },
      [](int frame) { return frame == 60 ? 0 : NAN; },
      [](int frame) { return 40 * std::sin(frame / 6.0); }};
  Random random(3);
  for (const auto& lamp_yaw : lamp_yaws) {
    std::vector<NitsAt> frames;
    frames.reserve(120);
    for (int frame = 0; frame < 120; ++frame) {
      frames.emplace_back([&random, yaw = lamp_yaw(frame)](const Pose& pose) {
        const bool is_lamp = std::hypot(pose.yaw_degrees - yaw, pose.pitch_degrees) < 12;
        return is_lamp ? 10000 : std::exp2(4 + 2 * direction_of(pose).z + random.real(-0.5, 0.5));
      });
    }
    const std::vector<v1::SdrMapping> mappings = mappings_of(frames);
    for (size_t frame = 1; frame < mappings.size(); ++frame) {
      for (const double nits : {4, 200}) {
        CHECK(std::abs(stops_shown(mappings[frame], 180, nits) -
                       stops_shown(mappings[frame - 1], 180, nits)) < 0.02);
      }
      CHECK(
          (std::isnan(lamp_yaw(static_cast<int>(frame))) || mappings[frame].white_nits() >= 10000));
    }
  }
}

TEST_CASE("the gain jumps at a cut, and knows nothing of the other shot") {
  std::vector<NitsAt> frames(12, window_at(0));
  frames.insert(frames.end(), 12, window_at(180));
  const std::vector<v1::SdrMapping> mappings = mappings_of(frames);
  CHECK(stops_shown(mappings[11], 180, 5) > stops_shown(mappings[11], 0, 5) + 0.3);
  CHECK(std::abs(stops_shown(mappings[11], 0, 5) - stops_shown(mappings[12], 180, 5)) < 0.05);
  CHECK(same_message(mappings[11], mappings_of({window_at(0)})[0]));
  CHECK(same_message(mappings[12], mappings_of({window_at(180)})[0]));
}

}  // namespace
}  // namespace vdmeta::test
