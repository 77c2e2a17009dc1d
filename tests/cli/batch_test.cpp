#include <csignal>
#include "support/file_gate.hpp"
#include "support/media.hpp"
#include "support/video_facts.hpp"

namespace vdmeta::test {
namespace {

constexpr const char* kQuick = " --preset ultrafast --chunk-frames 6 ";

nlohmann::json batch(const std::string& arguments, int status = 0) {
  const Outcome outcome = shell("vdmeta batch --json" + std::string(kQuick) + arguments);
  REQUIRE_MESSAGE(outcome.status == status, outcome.err);
  return outcome.json();
}

std::string records_in(const std::string& file) {
  return must("vdmeta extract {} -o - | jq -c '.frames[] | del(.sequence)'", file).out;
}

Vec3 two_shots(const Pose& pose, int frame) {
  return scenes::window({pose.yaw_degrees + 4 * frame, pose.pitch_degrees}, 0) *
         (frame < 14 ? 1 : 0.1);
}

TEST_CASE_FIXTURE(Workspace, "a title in chunks has the light data, times and sound of the whole") {
  write_frames(two_shots, 24);
  must(
      "ffmpeg -v error -f lavfi -i sine=d=1.001 s.wav && vdmeta encode frames -o in.mp4 --fps "
      "23.976 --audio s.wav --preset ultrafast --crf 4");
  for (const std::string flags : {"", "--pipeline dual8 --codec h264 --hide-exposures"}) {
    must(
        "for r in :7 7:15 15: :; do vdmeta encode in.mp4 -y -o p$r.mp4 --frames $r --preset "
        "ultrafast {}; done; mv p:.mp4 whole.mp4",
        flags);
    CHECK(must("vdmeta concat p:7.mp4 p7:15.mp4 p15:.mp4 -y -o joined.mp4 -q && vdmeta validate "
               "--deep --strict joined.mp4")
              .err.empty());
    CHECK(records_in("joined.mp4") == records_in("whole.mp4"));
    const std::string times =
        "ffprobe -v error -select_streams v -show_entries frame=pts_time -of flat {0} | grep "
        "pts_time; "
        "ffprobe -v error -show_entries stream_side_data -of csv {0}; ffmpeg -v error -i {0} -vn "
        "-f md5 -";
    CHECK(must(fmt::format(fmt::runtime(times), "joined.mp4")).out ==
          must(fmt::format(fmt::runtime(times), "whole.mp4")).out);
  }
  CHECK(mentions(must("vdmeta concat p:7.mp4 p15:.mp4 -o gap.mkv").err, "missing or out of order"));
  refuses("vdmeta concat p:7.mp4 in.mp4 -o mixed.mp4", 3, {"in.mp4", "parameter sets"});
}

TEST_CASE_FIXTURE(Workspace, "ProRes is cut into chunks at the right frames") {
  write_frames(scenes::shuffle, 12);
  ffmpeg_pq("-c:v prores_ks a.mov");
  must("vdmeta analyze a.mov -o part.vdm --frames 10: --temporal-smoothing 0");
  CHECK(stops_between(average_nits_by_frame("part.vdm").at(1), scenes::shuffle({}, 11).x) < 0.1);
}

TEST_CASE_FIXTURE(
    Workspace,
    "one bad job fails the status and stops no other, and a rerun does only what changed") {
  write_frames(two_shots, 18, {64, 32});
  must(
      "mkdir in && cp frames/f.000* in && cp frames/f.0000.exr in/still.exr && cp -r frames "
      "in/shot && echo text > in/bad.mp4 && echo hello > in/notes.txt");
  CHECK(batch("in -o out --dry-run", 3)["pending"] == 3);
  CHECK_FALSE(std::filesystem::exists("out"));
  const nlohmann::json first = batch("in -o out --jobs 2 --report r.json", 3);
  CHECK(first == nlohmann::json::parse(read_file("r.json")));
  CHECK(first["encoded"] == 3);
  CHECK(mentions(first["jobs"][0]["error"].get<std::string>(), "bad.mp4"));
  CHECK(must("ls out").out == "f.mp4\nshot.mp4\nstill.mp4\n");
  must(
      "vdmeta validate --deep --strict out/*.mp4 && vdmeta analyze frames -o whole.vdm && rm "
      "in/bad.mp4");
  CHECK(records_in("out/shot.mp4") == records_in("whole.vdm"));

  CHECK(batch("in -o out --report r.json")["skipped"] == 3);
  must("touch in/shot/f.0007.exr && rm out/still.mp4");
  CHECK(batch("in -o out")["encoded"] == 2);
  CHECK(batch("in -o out --crf 30")["encoded"] == 3);
  write_file("out/f.mp4", "someone's own");
  CHECK(mentions(batch("in -o out --crf 30", 3).dump(), "-y"));
  CHECK(read_file("out/f.mp4") == "someone's own");
  CHECK(batch("in -o out --crf 30 -y")["encoded"] == 1);
}

TEST_CASE_FIXTURE(Workspace,
                  "manifests have defaults and options of their own, and names stay names") {
  write_frames(scenes::window, 1);
  const std::string name = "it's a \"$HOME\" 100%d; #1";
  must("mkdir m");
  std::filesystem::copy("frames/f.0000.exr", "m/" + name + ".exr");
  write_file("m/jobs.json", nlohmann::json{{"defaults", {{"max_lift", 2}}},
                                           {"jobs",
                                            {name + ".exr",
                                             {{"input", "../frames"},
                                              {"output", "sub/b.mkv"},
                                              {"max-lift", 1.5},
                                              {"rotation", {10, 20, 0}}}}}}
                                .dump());
  write_file("m/jobs.csv",
             "Input;Output;Max lift;rotation\n*;;2;\n\"it's a \"\"$HOME\"\" 100%d; "
             "#1.exr\";;;\n../frames;sub/b.mkv;1,5;10,20,0\n");
  for (const char* type : {"json", "csv"}) {
    CHECK(batch(fmt::format("m/jobs.{0} -o {0}", type))["encoded"] == 2);
    CHECK(inspect(fmt::format("{}/it*.mp4", type))["sequence"]["tone"]["max_lift"] == 2);
    CHECK(std::filesystem::exists(fmt::format("{}/{}.mp4", type, name)));
    const nlohmann::json sequence = inspect(fmt::format("{}/sub/b.mkv", type))["sequence"];
    CHECK(sequence["tone"]["max_lift"] == 1.5);
    CHECK(sequence["rotation"]["pitch"] == 20);
  }
  write_file("bad.csv",
             "input,output,crff\nframes,a.mp4,18\nframes,../a.mp4\nframes,b.mp4\nframes,b.mp4\n");
  const nlohmann::json jobs = batch("bad.csv -o out", 3)["jobs"];
  CHECK(mentions(jobs[0].dump(), "is not known; did you mean crf?"));
  CHECK(mentions(jobs[1].dump(), "inside the output folder"));
  CHECK(jobs[2]["status"] == "encoded");
  CHECK(mentions(jobs[3].dump(), "same output"));
}

TEST_CASE_FIXTURE(
    Workspace,
    "a batch that is killed twenty times finishes, with nothing partial under a final name") {
  write_frames(two_shots, 36, {64, 32});
  must(
      "mkdir in && for n in a b c d e f; do cp -r frames in/$n; done && vdmeta analyze frames -o "
      "whole.vdm");
  Random random(81);
  const auto state = [] { return shell("find out -type f | sort").out; };
  for (int kill = 0; kill < 20; ++kill) {
    // The first run is stopped in a late chunk, so that it has finished an early one.
    std::optional<FileGate> gate;
    if (kill == 0) gate.emplace("in/a/f.0035.exr");
    // Every other time, the steps are killed outright too.
    Process run({"bash", "-c",
                 fmt::format("exec {} vdmeta batch in -o out --jobs 2 {}",
                             kill % 2 == 0 ? "setsid" : "", kQuick)});
    if (gate) REQUIRE(eventually([&] { return gate->is_reached(); }));
    // The others are stopped after a few changes on disk, wherever that finds them.
    for (int changes = gate ? 0 : random.integer(1, 4); changes > 0; --changes)
      REQUIRE(eventually([&, before = state()] { return run.has_ended() || state() != before; }));
    if (kill % 2 == 0) ::kill(-run.id(), SIGKILL);
    run.send(SIGKILL);
    run.wait();
    must("shopt -s nullglob; for f in out/*; do vdmeta validate $f || exit; done");
    const nlohmann::json plan = batch("in -o out --dry-run");
    if (gate) CHECK(plan["jobs"][0]["chunks_reused"] > 0);
  }
  batch("in -o out");
  for (const char* name : {"a", "b", "c", "d", "e", "f"})
    CHECK(records_in(fmt::format("out/{}.mp4", name)) == records_in("whole.vdm"));
  CHECK(must("vdmeta validate --deep -q out/*.mp4 >&2; find out -name '*.part' -o -name '*-*.mp4'")
            .out.empty());
}

TEST_CASE_FIXTURE(Workspace,
                  "a batch that runs out of room keeps its chunks, and finishes on a rerun") {
  write_frames(two_shots, 36, {64, 32});
  write_file("jobs.csv", "input\nframes\n");
  // There is room for a chunk, and not for the whole.
  refuses(fmt::format("ulimit -f 50; vdmeta batch jobs.csv -o out {}", kQuick), 3,
          {"frames.mp4", "File too large"});
  CHECK(must("ls out").out.empty());
  CHECK(batch("jobs.csv -o out")["jobs"][0]["chunks_reused"] == 6);
  must("vdmeta validate --deep out/frames.mp4");
}

}  // namespace
}  // namespace vdmeta::test
