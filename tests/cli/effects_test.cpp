#include "support/media.hpp"
#include "support/video_facts.hpp"

namespace vdmeta::test {
namespace {

constexpr const char* kGuidance = VDMETA_SOURCE_DIR "/samples/effects/gaze-guidance.json";

TEST_CASE_FIXTURE(Workspace,
                  "inject --effects keeps the light data, and every command knows the tracks") {
  encode_scene("a.mp4", scenes::window, 3, "--tiles 4x2 --max-lift 1");
  must(
      "vdmeta inject a.mp4 --effects {} -o b.mp4 && vdmeta validate --strict b.mp4 && vdmeta plot "
      "b.mp4 --tracks -o p.png",
      kGuidance);
  CHECK(inspect("b.mp4", "--frame 2")["frame"]["light"] ==
        inspect("a.mp4", "--frame 2")["frame"]["light"]);
  CHECK(inspect("b.mp4")["sequence"]["tone"]["max_lift"] == 1);
  CHECK(mentions(must("vdmeta inspect b.mp4").out, "saturation: 5 keyframes"));
  CHECK(meter("b.mp4", "--yaw 180")["effects"] ==
        nlohmann::json{{"exposure", {-1.5}}, {"saturation", {0}}});

  must(
      "vdmeta extract b.mp4 --effects-only -o e.json && vdmeta validate e.json && vdmeta inject "
      "a.mp4 --effects e.json -o c.mp4 && cmp b.mp4 c.mp4");
  must(R"(echo '{"tracks": []}' | vdmeta inject b.mp4 --effects - -o d.mp4)" + std::string());
  CHECK(packets_of("d.mp4") == packets_of("a.mp4"));
}

TEST_CASE_FIXTURE(Workspace,
                  "encoding or measuring again keeps the author's effects and tone settings") {
  encode_scene("a.mp4", scenes::window, 3,
               fmt::format("--max-lift 1 --contrast 1.5 --effects {}", kGuidance));
  must(
      "vdmeta encode a.mp4 -o b.mp4 --pipeline dual8 --codec h264 --contrast 2 && vdmeta inject "
      "a.mp4 -o c.mp4 --contrast 2");
  for (const char* name : {"b.mp4", "c.mp4"}) {
    const nlohmann::json sequence = inspect(name)["sequence"];
    CHECK(sequence["effects"] == inspect("a.mp4")["sequence"]["effects"]);
    CHECK(sequence["tone"]["max_lift"] == 1);
    CHECK(sequence["tone"]["contrast"] == 2);
  }
  CHECK(mentions(
      must("vdmeta encode a.mp4 -o tail.mp4 --frames 2: && vdmeta encode tail.mp4 -o d.mp4").err,
      "out of step"));
}

TEST_CASE_FIXTURE(Workspace, "a value that is edited in a sidecar is solved again") {
  encode_scene("a.mp4", scenes::window, 1, fmt::format("--effects {}", kGuidance));
  must(
      "vdmeta extract a.mp4 -o - | jq '.frames[0].sequence.effects.tracks[1].keyframes[2].values = "
      "[-3]' > m.json");
  CHECK(mentions(shell("vdmeta validate m.json").out, "effect-weights"));
  must("vdmeta inject a.mp4 --metadata m.json -o b.mp4 && vdmeta validate b.mp4");
  CHECK(meter("b.mp4", "--yaw 180")["effects"]["exposure"][0] == -3);
}

TEST_CASE_FIXTURE(Workspace, "the limits on tracks and keyframes are refused, under a memory cap") {
  write_frames(scenes::window, 1);
  const auto make = [](int tracks, int keyframes) {
    must(
        "jq -nc '{{tracks: [range({}) | {{effect: \"tint\", keyframes: [range({}) | {{time: ., "
        "values: [1, 1, 1]}}]}}]}}' > e.json",
        tracks, keyframes);
    return kMemoryCap + "vdmeta encode frames -o a.mp4 --effects e.json";
  };
  refuses(make(1, 4097), 3, {"4097", "4096"});
  refuses(make(33, 1), 3, {"33", "32"});
  refuses(make(16, 4096), 3, {"2097152"});
}

TEST_CASE_FIXTURE(Workspace, "the JSON Schema and the tools agree on what is valid") {
  const auto verdicts = [](const std::string& file) {
    return std::pair{shell("/usr/bin/python3 -m jsonschema -i " + file +
                           " " VDMETA_SOURCE_DIR "/spec/effects.schema.json")
                         .status,
                     shell("vdmeta validate " + file).status};
  };
  for (const auto& entry :
       std::filesystem::directory_iterator(VDMETA_SOURCE_DIR "/samples/effects"))
    CHECK(verdicts(entry.path()) == std::pair{0, 0});
  CHECK(verdicts(VDMETA_SOURCE_DIR "/tests/vectors/effects.json") == std::pair{0, 0});
  for (const char* change :
       {".effect = \"glow\"", ".alpha = 2", ".keyframes[0].values = [5]",
        ".keyframes[0].values = [1, 1]", ".keyframes[0].pitch = 91", ".keyframes[0].yaww = 1"}) {
    must("jq '.tracks[0] |= ({})' {} > bad.json", change, kGuidance);
    CHECK_MESSAGE(verdicts("bad.json") == std::pair(1, 1), std::string(change));
  }
}

}  // namespace
}  // namespace vdmeta::test
