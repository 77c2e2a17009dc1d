#include "payload/payload.hpp"
#include "payload/rules.hpp"
#include "support/media.hpp"
#include "support/video_facts.hpp"

namespace vdmeta::test {
namespace {

Path vector_path(const std::string& name) { return Path(VDMETA_SOURCE_DIR "/spec/vectors") / name; }

nlohmann::json report_on(const std::string& arguments, int status) {
  const Outcome outcome = shell("vdmeta validate --json " + arguments);
  CHECK_MESSAGE(outcome.status == status, arguments, "\n", outcome.out, outcome.err);
  return outcome.json()["files"][0];
}

TEST_CASE_FIXTURE(Workspace,
                  "every rule is fired by its vector, alone, and is in the specification") {
  const std::string rules = read_file(VDMETA_SOURCE_DIR "/spec/8-conformance.md");
  for (const RuleInfo& rule : all_rules()) {
    const std::string id(rule.id);
    const bool is_error = rule.severity == Severity::error;
    CHECK(mentions(
        rules, fmt::format("| `{}` | {} | {} |", id, is_error ? "error" : "warning", rule.clause)));
    // target_test.cpp and package_test.cpp fire these, which no one stream does by itself.
    if (needs_target(rule.rule) || needs_package(rule.rule)) continue;
    const std::string file = fmt::format("'{}'.*", vector_path("invalid/" + id).string());
    const nlohmann::json report =
        report_on((needs_decoding(rule.rule) ? "--deep " : "") + file, is_error ? 1 : 0);
    CHECK_MESSAGE(report["counts"].contains(id), id);
    CHECK_MESSAGE(report["counts"].size() == 1, report["counts"].dump());
    CHECK(report["findings"][0]["clause"] == std::string(rule.clause));
    CHECK(report["findings"][0]["byte"].is_number());
  }
}

TEST_CASE_FIXTURE(Workspace,
                  "no valid vector fires any rule, and each holds its sidecar's payloads") {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(vector_path("valid"))) {
    Path path = entry.path();
    if (path.string().ends_with(".expected.json")) continue;
    // This one was written before the container's yaw had its right sign.
    const char* const waiver =
        path.filename() == "settings.mkv" ? "--waive container-yaw-sign" : "";
    must("vdmeta validate --deep --strict {1} '{0}' && vdmeta extract '{0}' -y -o a.vdm",
         path.string(), waiver);
    CHECK(read_file("a.vdm") == read_file(path.replace_extension().replace_extension(".vdm")));
    ++count;
  }
  CHECK(count >= 15);
}

TEST_CASE_FIXTURE(Workspace, "a flipped bit is found, at its frame and byte") {
  Random random(41);
  for (const std::string file : {"a.mp4", "a.mkv", "a.hevc"}) {
    encode_scene(file, scenes::shuffle, 3, "--tiles 4x2 --x265-params bframes=0");
    const std::string original = read_file(file);
    const size_t uuid = original.rfind(as_text(kUuid));
    for (int trial = 0; trial < 8; ++trial) {
      std::string damaged = original;
      damaged[uuid + (trial == 0 ? 3 : random.integer(16, 100))] ^= static_cast<char>(1 << trial);
      write_file("b" + file, damaged);
      const nlohmann::json finding = report_on("b" + file, 1)["findings"][0];
      CHECK(finding["frame"] == 2);
      if (finding["rule"] == "payload-crc") CHECK(finding["byte"] == uuid - 4);  // the NAL header
    }
  }
}

TEST_CASE_FIXTURE(Workspace,
                  "our files validate and meter the same after other tools have handled them") {
  encode_scene("a.mp4", scenes::shuffle, 24, "--x265-params keyint=8:min-keyint=8:scenecut=0");
  const std::vector<double> whole = average_nits_by_frame("a.mp4");
  must("for f in b.mp4 b.mov b.mkv b.ts b.hevc; do ffmpeg -v error -i a.mp4 -c copy $f; done");
  must(
      "ffmpeg -v error -i a.mp4 -c copy -movflags frag_keyframe+empty_moov frag.mp4 && mkvmerge -q "
      "a.mp4 -o merged.mkv");
  must("ffmpeg -v error -i a.mp4 -c copy -hls_time 0.3 -hls_list_size 0 h.m3u8");
  for (const std::string file :
       {"b.mp4", "b.mov", "b.mkv", "b.ts", "b.hevc", "frag.mp4", "merged.mkv", "h.m3u8"}) {
    must("vdmeta validate --deep {}", file);
    CHECK_MESSAGE(average_nits_by_frame(file) == whole, file);
  }
  must("ffmpeg -v error -ss 0.334 -i a.mp4 -c copy cut.mkv && cat h2.ts h0.ts > joined.ts");
  must("vdmeta validate --deep h1.ts cut.mkv joined.ts");
  CHECK(average_nits_by_frame("cut.mkv") == std::vector(whole.begin() + 8, whole.end()));
  CHECK(average_nits_by_frame("h1.ts") == std::vector(whole.begin() + 8, whole.begin() + 16));
  CHECK(meter("h1.ts", "--frame 3 --yaw 20") == meter("a.mp4", "--frame 11 --yaw 20"));

  const nlohmann::json lost = report_on("b.mp4", 0)["findings"][0];
  CHECK(lost["rule"] == "container-tags-missing");
  CHECK(mentions(lost["message"].get<std::string>(), "vdmeta inject FILE --metadata FILE -o NEW"));
  must("vdmeta inject b.mp4 --metadata b.mp4 -o mended.mp4 && vdmeta validate --strict mended.mp4");
}

TEST_CASE_FIXTURE(Workspace, "--deep passes compression, and catches a shift or a regrade") {
  const scenes::Scene pan = [](const Pose& pose, int frame) {
    const Vec3 d = direction_of({pose.yaw_degrees + 3 * frame, pose.pitch_degrees});
    return Vec3{1, 0.7, 0.5} *
           std::exp2(5 + 3 * std::sin(5 * d.x) * d.z + std::sin(40 * d.x) * std::sin(30 * d.y));
  };
  encode_scene("a.mp4", pan, 12, "--crf 32", {512, 256});
  must("vdmeta validate --deep --strict a.mp4");
  must("vdmeta inject a.mp4 --metadata a.mp4 --offset 1 -o late.mp4 && vdmeta validate late.mp4");
  const nlohmann::json late = report_on("--deep late.mp4", 1)["findings"][0];
  CHECK(late["rule"] == "light-shifted");
  CHECK(mentions(late["message"].get<std::string>(), "--offset -1"));
  must(
      "vdmeta encode frames -o graded.mp4 --nits-per-unit 290 && vdmeta inject graded.mp4 "
      "--metadata a.mp4 -o stale.mp4");
  CHECK(report_on("--deep stale.mp4", 1)["counts"]["light-mismatch"] == 12);
}

TEST_CASE_FIXTURE(Workspace, "--strict, --waive and many files decide the exit status") {
  must("cp '{}' good.hevc; cp '{}' warn.hevc; cp '{}' bad.hevc",
       vector_path("valid/basic.hevc").string(), vector_path("invalid/time-order.hevc").string(),
       vector_path("invalid/payload-crc.hevc").string());
  CHECK(shell("vdmeta validate good.hevc warn.hevc").status == 0);
  CHECK(shell("vdmeta validate --strict good.hevc warn.hevc").status == 1);
  CHECK(
      shell("vdmeta validate --strict --waive time-order,payload-crc warn.hevc bad.hevc").status ==
      0);
  const Outcome mixed = shell("vdmeta validate missing.mp4 bad.hevc good.hevc");
  CHECK(mixed.status == 3);
  CHECK(mentions(mixed.out, "bad.hevc: frame 1, byte "));
  CHECK(mentions(mixed.out, "[payload-crc, spec 1.1]"));
  CHECK(mentions(mixed.out, "good.hevc: valid (6 frames"));
  refuses("vdmeta validate --waive crc good.hevc", 2, {"--waive crc"});
}

TEST_CASE_FIXTURE(Workspace, "the JUnit report is well-formed, whatever the files are called") {
  const std::string name = "[a,<b> & \"c\" \xff\x01]";
  std::filesystem::copy(vector_path("invalid/payload-crc.hevc"), name);
  for (int run = 0; run < 2; ++run) {
    CHECK(Process({"vdmeta", "validate", name, "missing", "--junit", "r.xml"}).wait().status == 3);
  }
  const auto query = [](const char* path) { return must("xmllint --xpath '{}' r.xml", path).out; };
  CHECK(query("string(//testsuite[1]/@name)") == "[a,<b> & \"c\" \ufffd\\x01]\n");
  CHECK(query("string(//testcase[failure]/@name)") == "payload-crc\n");
  CHECK(query("count(//error)") == "1\n");
  write_file("notes.xml", "mine");
  refuses("vdmeta validate missing --junit notes.xml", 3, {"-y"});
}

TEST_CASE_FIXTURE(Workspace, "whatever is past a limit is refused, under a memory cap of 1 GiB") {
  must("cp '{}' a.hevc && vdmeta extract a.hevc -o m.json",
       vector_path("valid/basic.hevc").string());
  must("jq '.frames[0].sequence.tiling.columns = [8192, 1]' m.json > tiles.json");
  must("jq -c '.frames[0].light.tile_quantiles = [range(2200000) | 1]' m.json > large.json");
  write_file("wide.hdr", "#?RADIANCE\n\n-Y 10 +X 32769\n");
  write_file("huge.hdr", "#?RADIANCE\n\n-Y 16000 +X 32768\n");
  write_file("huge.y4m", "YUV4MPEG2 W32768 H16384 F30:1 C420\nFRAME\n");
  write_frames(scenes::window, 1);
  std::string exr = read_file("frames/f.0000.exr");
  exr.replace(exr.find("displayWindow") + 32, 8, std::string("\xff\x7f\0\0\xff\x7f\0\0", 8));
  write_file("huge.exr", exr);
  const std::string capped = kMemoryCap + "vdmeta ";
  refuses(capped + "inject a.hevc -o b.hevc --metadata tiles.json", 3, {"8193 tiles", "8192"});
  refuses(capped + "inject a.hevc -o b.hevc --metadata large.json", 3, {"2097152"});
  refuses(capped + "analyze a.hevc -o b.vdm --tiles 128x65", 2, {"8192"});
  refuses(capped + "encode wide.hdr -o b.mp4", 3, {"32768 pixels a side"});
  refuses(capped + "encode huge.hdr -o b.mp4", 3, {"--max-pixels"});
  refuses(capped + "encode huge.exr -o b.mp4", 3, {"--max-pixels"});
  refuses(capped + "encode huge.y4m -o b.mp4", 3, {"32768x16384"});
}

}  // namespace
}  // namespace vdmeta::test
