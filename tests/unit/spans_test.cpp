#include "base/report.hpp"
#include "cuts/cut_list.hpp"
#include "cuts/timecode.hpp"
#include "json/effects_file.hpp"
#include "records/title_effects.hpp"
#include "solver/solver.hpp"
#include "support/check.hpp"

namespace vdmeta::test {
namespace {

v1::Effects spanned_effects(const std::string& json) {
  v1::Effects effects = parse_effects(text_file(json));
  solve_effects(effects);
  return effects;
}

TEST_CASE("a track fades within its span, is neutral outside it, and joins any that it overlaps") {
  const EffectSet effects(spanned_effects(R"({"tracks": [
    {"effect": "exposure", "start": 1, "end": 5, "fade_seconds": 1, "keyframes": [{"values": [2]}]},
    {"effect": "exposure", "start": 4, "fade_seconds": 1, "keyframes": [{"values": [-1]}]},
    {"effect": "saturation", "end": 3.337, "keyframes": [{"values": [0]}]},
    {"effect": "blur", "hold": true, "keyframes": [{"time": 2, "values": [1]}, {"time": 3, "yaw": 90, "values": [5]}]}]})"));
  const auto value = [&](v1::Effect effect, double seconds) {
    return effects.at({0, 0, 1}, seconds)[effect][0];
  };
  for (const auto& [seconds, stops] :
       {std::pair{0.9, 0.0}, {1.25, 0.5}, {3, 2}, {4.5, 0.5}, {5, -1}, {1e9, -1}})
    CHECK(value(v1::EFFECT_EXPOSURE, seconds) == doctest::Approx(stops));
  CHECK(value(v1::EFFECT_SATURATION, 99 * 1.001 / 30) == doctest::Approx(0));
  CHECK(value(v1::EFFECT_SATURATION, 100 * 1.001 / 30) == 1);
  CHECK(value(v1::EFFECT_BLUR, 0) == doctest::Approx(1));
  CHECK(value(v1::EFFECT_BLUR, 60) == value(v1::EFFECT_BLUR, 3));
  CHECK(mentions(
      error_from([] { spanned_effects(R"({"trims": [{"start": 2, "end": 2, "tone": {}}]})"); }),
      "trims[0].end"));
}

v1::Effects random_spans(Random& random) {
  v1::Effects title;
  const auto place = [&](auto& item) {
    item.set_start(random.integer(0, 38) / 4.0);
    if (random.integer(0, 5) > 0) item.set_end(item.start() + random.integer(1, 12) / 4.0);
  };
  for (int count = random.integer(1, 12); count > 0; --count) {
    v1::EffectTrack& track = *title.add_tracks();
    track.set_effect(v1::EFFECT_EXPOSURE);
    // Large, so that the order in which they are clamped matters.
    track.add_keyframes()->add_values(static_cast<float>(random.integer(-2, 2) * 8));
    place(track);
    v1::Trim& trim = *title.add_trims();
    trim.mutable_tone()->set_exposure_bias(static_cast<float>(random.integer(-2, 2)));
    place(trim);
  }
  solve_effects(title);
  return title;
}

TEST_CASE(
    "each picture's part of a title means what the whole does, and the parts give the whole back") {
  Random random(19);
  for (int round = 0; round < 200; ++round) {
    const v1::Effects title = random_spans(random);
    EffectsWriter writer(title);
    EffectsCollector collector;
    std::vector<v1::Effects> parts;
    for (int frame = 0; frame < 80; ++frame) {
      v1::Record record;
      record.set_time(frame / 8.0);
      writer.direct(record, {});
      parts.push_back(record.has_sequence() ? record.sequence().effects() : parts.at(frame - 1));
      if (record.has_sequence()) collector.add(parts.back());
    }
    CHECK(collector.title().ByteSizeLong() == title.ByteSizeLong());
    const EffectSet whole(title);
    const EffectSet collected(collector.title());
    for (int frame = 0; frame < 80; ++frame) {
      const auto meaning = [seconds = frame / 8.0](const EffectSet& effects) {
        return std::pair{effects.at({0, 0, 1}, seconds)[v1::EFFECT_EXPOSURE][0],
                         effects.trimmed({}, seconds).exposure_bias()};
      };
      REQUIRE(meaning(EffectSet(parts[frame])) == meaning(whole));
      REQUIRE(meaning(collected) == meaning(whole));
    }
  }
}

constexpr double kNtsc = 30000.0 / 1001;

TEST_CASE("drop-frame timecodes are the frames that counting their labels gives") {
  for (const int rate : {30, 60}) {
    int64_t counted_frames = 0;
    for (int second = 0; second < 21 * 60; ++second) {
      const bool skips = second % 60 == 0 && second % 600 != 0;
      const int first = skips ? rate / 15 : 0;
      REQUIRE(Timecode{0, second / 60, second % 60, first, true}.frame(rate / 1.001) ==
              counted_frames);
      counted_frames += rate - first;
    }
  }
  CHECK(Timecode::parse("01:00:00;00").value().frame(kNtsc) == 107892);
}

std::string shots_in(const std::string& text, double rate = kNtsc,
                     const std::string& timecode = "") {
  const Silence notes;
  std::string listed;
  for (const auto& [frame, name] : read_cut_list(text_file(text), rate, timecode).shots)
    listed += fmt::format("{}{} ", frame, name);
  return listed;
}

TEST_CASE("an EDL's pictures give its cuts, from the film's own timecode or from its first event") {
  const std::string edl = R"(TITLE: 12 days
FCM: DROP FRAME

001  A001  V     C        10:00:00:00 10:00:59:28 01:00:00:00 01:00:59:28
* FROM CLIP NAME:  <b>
002  A002  A2    C        10:00:00:00 10:00:05:00 01:00:20:00 01:00:25:00
003  A003  AA/V  C        10:00:00:00 10:00:00:02 01:00:59:28 01:01:00:02
FCM: NON-DROP FRAME
004  A003  B     C        10:00:00:02 10:00:00:02 01:01:00:02 01:01:00:02
004  A004  B     D    012 10:00:00:00 10:00:05:00 01:01:00:02 01:09:00:02
M2   A004       059.9                10:00:00:00
005  AX    V     K    000 10:00:00:00 10:00:01:00 01:05:01:00 01:05:02:00
006  A005  V     C        10:00:00:00 10:00:01:00 01:10:00:00 01:10:01:00
)";
  CHECK(shots_in(edl) == "0<b> 1798 1800 16184 17982 ");
  CHECK(shots_in(edl, kNtsc, "00:59:59;00") == "30<b> 1828 1830 16214 18012 ");
  CHECK(mentions(error_from([&] { shots_in(edl, 25); }), "line 4: drop-frame"));
}

TEST_CASE("a CSV file gives cuts by frame or by timecode, and a wrong cell is named") {
  CHECK(shots_in("48\r\n12\r\n\r\n12\r\n") == "12 48 ");
  CHECK(shots_in("Name;Frame\nb;7\n") == "7b ");
  CHECK(shots_in("timecode\n10:00:01:05\n11:00:00:00\n", 25) == "30 90000 ");
  CHECK(shots_in("00:01:00;02\n") == "1800 ");
  for (const char* bad :
       {"frame\n1.5", "1\n-2", "1\n2,3", "timecode\n12", "1\n00:01:00;00", "1\n00:00:00:30"})
    CHECK_MESSAGE(mentions(error_from([&] { shots_in(bad); }), "line 2"), std::string(bad));
}

}  // namespace
}  // namespace vdmeta::test
