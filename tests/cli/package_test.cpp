#include <csignal>

#include "support/file_gate.hpp"
#include "support/media.hpp"
#include "support/video_facts.hpp"

namespace vdmeta::test {
namespace {

namespace fs = std::filesystem;

const char* const kSmallLadder =
    "--fps 24 --preset ultrafast --tiles 4x2 --segment-seconds 0.5 --ladder "
    "256x128:300k,128x64:150k";

void make_package(const std::string& flags, int frames = 40) {
  write_frames(scenes::shuffle, frames);
  must(
      "ffmpeg -v error -y -f lavfi -i sine=d=2 -metadata:s title='A \"<b>&' -metadata:s "
      "language=fra -c:a pcm_s16le a.mka");
  must("vdmeta package frames -o p {} --audio a.mka {}", kSmallLadder, flags);
}

Words rules_after(const std::string& damage, const char* manifest = "master.m3u8") {
  must("rm -rf q && cp -r p q && cd q && " + damage);
  const nlohmann::json counts =
      shell(fmt::format("vdmeta validate --json q/{}", manifest)).json()["files"][0]["counts"];
  Words rules;
  for (const auto& item : counts.items()) rules.push_back(item.key());
  return rules;
}

TEST_CASE_FIXTURE(
    Workspace,
    "FFmpeg reads every rung of a package by both manifests, and each has the same light") {
  make_package("--chunk-frames 20");
  must(
      "vdmeta validate --strict p && vdmeta analyze frames --fps 24 --tiles 4x2 -o "
      "whole.vdm && xmllint --noout p/manifest.mpd");
  const std::vector<double> whole = average_nits_by_frame("whole.vdm");
  const std::string hls = read_file("p/master.m3u8");
  for (const char* part :
       {"hvc1.2.4.L", "av01.0.00M.10", "avc1.", "VIDEO-RANGE=SDR", "VIDEO-RANGE=PQ",
        "CH-MONO/PROJ-EQUI", "NAME=\"A '<b>&\",LANGUAGE=\"fra\""})
    CHECK_MESSAGE(mentions(hls, part), part);
  for (int rung = 0; rung < 6; ++rung) {
    for (const char* manifest : {"master.m3u8", "manifest.mpd"}) {
      CAPTURE(rung);
      CAPTURE(manifest);
      // Each line has a packet's time in frames, and whether it is a key frame.
      const std::string keys = must(
                                   "ffprobe -v fatal -select_streams v:{} -show_entries "
                                   "packet=pts_time,flags -of csv $PWD/p/{} | "
                                   "awk -F, '/^packet/ {{ ++n }} /K_/ && int($2 * 24 + 0.5) % 12 "
                                   "== 0 {{ printf \"%g \", $2 }} END {{ print n }}'",
                                   rung, manifest)
                                   .out;
      CHECK(keys == "0 0.5 1 1.5 40\n");
    }
    must("vdmeta extract p/master.m3u8 --video-track {} -y -o rung.vdm", rung);
    CHECK(average_nits_by_frame("rung.vdm") == whole);
  }
  const std::string samples =
      must("ffmpeg -v fatal -i p/master.m3u8 -map 0:a -f u8 -ar 1000 - | wc -c").out;
  CHECK(std::abs(std::stoi(samples) - 1667) < 50);
}

TEST_CASE_FIXTURE(Workspace, "validate finds what is untrue or out of step in a package") {
  make_package("--codec hevc");
  const Words claims{"package-claims"};
  CHECK(rules_after("true").empty());
  for (const char* edit :
       {"s/INF:BANDWIDTH=[0-9]*/INF:BANDWIDTH=90000/", "s/AGE-BANDWIDTH=/&1/", "s/=PQ/=SDR/",
        "s/hvc1.2.4/hvc1.1.6/", "s/=256x128/=512x256/", "s/PROJ-EQUI/PROJ-HEQU/", "s/=24.000/=30/"})
    CHECK_MESSAGE(rules_after(fmt::format("sed -i '{}' master.m3u8", edit)) == claims, edit);
  CHECK(rules_after("sed -i 's/ width=\"256/ width=\"258/' manifest.mpd", "") == claims);
  CHECK(rules_after("sed -i 's/,VIDEO-RANGE=PQ//' master.m3u8") == Words{"package-claims-loose"});
  CHECK(rules_after("rm renditions/hevc-128*/2.m4s", "manifest.mpd") == Words{"package-segments"});
  CHECK(rules_after("rm renditions/sound-1/1.m4s") == Words{"package-segments"});
  CHECK(rules_after("sed -i '0,/INF:0.5/s//INF:0.6/' renditions/hevc-128*/*.m3u8") ==
        Words{"package-segments"});
  for (const auto& [flags, rule] : {std::pair{"--percentile 98", "package-light"},
                                    {"--segment-seconds 0.75", "package-alignment"}}) {
    must("vdmeta package frames -y -o other {} --codec hevc {}", kSmallLadder, flags);
    const Words found = rules_after("cp -r ../other/renditions/hevc-128* renditions");
    CHECK(std::ranges::count(found, rule) == 1);
  }
  must("vdmeta validate p --target vision-pro");
  CHECK(shell("vdmeta validate p --target web").status == 1);
}

TEST_CASE_FIXTURE(Workspace, "a package resumes after a kill, and replaces nothing unasked") {
  write_frames(scenes::shuffle, 144, {128, 64});
  const std::string command =
      fmt::format("vdmeta package frames -o p {} --codec hevc --chunk-frames 12", kSmallLadder);
  {
    const FileGate gate("frames/f.0060.exr");
    Process first({"bash", "-c", "exec " + command});
    REQUIRE(eventually([&] { return gate.is_reached(); }));
    first.send(SIGKILL);
    REQUIRE(first.wait().status == 128 + SIGKILL);
  }
  CHECK(!fs::exists("p/master.m3u8"));
  CHECK(mentions(must(command).err, "resuming"));
  CHECK(mentions(must("vdmeta validate p").out, "144 frames"));
  CHECK(mentions(must(command).err, "there already"));
  const std::string before = read_file("p/master.m3u8");
  refuses(command + " --frames 0:12", 3, {"-y"});
  CHECK(read_file("p/master.m3u8") == before);
  write_file("p/index.html", "mine");
  must(command + " --frames 0:12 -y");
  CHECK(read_file("p/index.html") == "mine");
  CHECK(must("ls p/renditions/hevc-256*").out == "1.m4s\nindex.m3u8\ninit.mp4\n");
}

TEST_CASE_FIXTURE(
    Workspace, "a lower rung keeps the colours of the top one, and the light of its small lamps") {
  const auto lamps = [](const Pose& pose, int /*frame*/) {
    const bool is_lamp =
        pose.yaw_degrees > 0 && std::fmod(pose.yaw_degrees, 360.0 / 64) < 360.0 / 256;
    return pose.yaw_degrees < 0 ? Vec3{60, 20, 5} * (1.5 + direction_of(pose).y)
                                : Vec3{1, 1, 1} * (is_lamp ? 1000 : 10);
  };
  write_frames(lamps, 1);
  must(
      "vdmeta package frames -o p --codec hevc --crf 2 --latitude-qp 0 --ladder "
      "256x128:9M,128x64:9M");
  for (const char* rung : {"256x128", "128x64"})
    must("cat p/renditions/*{0}*/{{init.mp4,1.m4s}} > {0}.mp4 && vdmeta analyze {0}.mp4 -o {0}.vdm",
         rung);
  const auto mean_nits = [](const char* file) {
    return inspect(file, "--frame 0")["frame"]["light"]["mean_nits"].get<double>();
  };
  // A plain filter of the signal would lose more than a stop.
  CHECK(stops_between(mean_nits("128x64.vdm"), mean_nits("256x128.vdm")) < 0.25);
  CHECK(mean_difference(render("128x64.mp4", "--yaw -90 --fov 60"),
                        render("256x128.mp4", "--yaw -90 --fov 60")) < 1);
}

TEST_CASE_FIXTURE(Workspace, "a batch makes packages beside files") {
  write_frames(scenes::shuffle, 24);
  write_file("jobs.csv",
             "input,output,package,ladder\nframes,film,TRUE,\"256x128:300k, "
             "128x64:150k\"\nframes,plain.mp4,,\n");
  const std::string command =
      "vdmeta batch jobs.csv -o out --json --codec hevc --fps 6 --preset ultrafast --chunk-frames "
      "12";
  const nlohmann::json report = must(command).json();
  CHECK(report["encoded"] == 2);
  CHECK(report["jobs"][0]["chunks"] == 2);
  must("vdmeta validate --strict out/film out/plain.mp4");
  CHECK(must(command).json()["skipped"] == 2);

  refuses("vdmeta encode frames -o film.m3u8", 2, {"vdmeta package"});
  refuses("vdmeta package frames -o p --ladder 256x128", 2, {"4096x2048:20M"});
  refuses("vdmeta package frames -o p --ladder 256x128:100k", 2, {"--tiles"});
  refuses("vdmeta package frames -o p --codec hevc,vp9", 2, {"av1"});
  refuses("vdmeta package frames -o p --codec hevc --x265-params keyint=7", 2,
          {"--segment-seconds"});
  CHECK(!fs::exists("p"));
}

}  // namespace
}  // namespace vdmeta::test
