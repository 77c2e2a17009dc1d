#include <numeric>

#include "delivery/targets.hpp"
#include "support/media.hpp"

namespace vdmeta::test {
namespace {

/// Bits a second: on average, and over the fullest 2 seconds. FFmpeg gives the sizes.
std::pair<double, double> rates_of(const std::string& file, int frames_per_second) {
  std::istringstream sizes(
      must("ffprobe -v fatal -select_streams v -show_entries packet=size -of default=nw=1:nk=1 {}",
           file)
          .out);
  const std::vector<double> bytes{std::istream_iterator<double>(sizes), {}};
  double peak = 0;
  for (auto first = bytes.begin(); bytes.end() - first >= 2 * frames_per_second; ++first)
    peak = std::max(peak, 4 * std::reduce(first, first + 2 * frames_per_second));
  return {8 * frames_per_second * std::reduce(bytes.begin(), bytes.end()) /
              static_cast<double>(bytes.size()),
          peak};
}

Words rules_broken(const std::string& file, const std::string& target) {
  const Outcome outcome = shell(fmt::format("vdmeta validate --json --target {} {}", target, file));
  const nlohmann::json report = outcome.json()["files"][0];
  Words rules;
  for (const nlohmann::json& finding : report["findings"]) {
    if (!finding["rule"].get<std::string>().starts_with("target-")) continue;
    rules.push_back(finding["rule"]);
    CHECK(mentions(finding["message"].get<std::string>(), "--target " + target));
    CHECK(outcome.status == 1);
  }
  return rules;
}

TEST_CASE_FIXTURE(Workspace, "each codec keeps to an average and a cap that count the metadata") {
  must(
      "ffmpeg -v error -f lavfi -i 'testsrc2=256x128:12:d=6,noise=alls=30:allf=t' -pix_fmt yuv420p "
      "a.y4m");
  for (const std::string codec : {"hevc", "h264", "av1"}) {
    for (const double cap : {750e3, 600e3, 500e3}) {
      CAPTURE(codec);
      CAPTURE(cap);
      must(
          "vdmeta encode a.y4m -y -o a.mp4 --preset ultrafast --codec {} --bitrate 0.5M "
          "--max-bitrate {}k && vdmeta validate --strict a.mp4",
          codec, cap / 1e3);
      const auto [average, peak] = rates_of("a.mp4", 12);
      CHECK(std::abs(average / 500e3 - 1) < 0.1);
      CHECK(peak <= cap);
    }
    must("vdmeta encode a.y4m -y -o a.mp4 --preset ultrafast --codec {} --crf 5 --max-bitrate 600k",
         codec);
    CHECK(rates_of("a.mp4", 12).second <= 600e3);
    CHECK(rates_of("a.mp4", 12).first > 400e3);
    refuses("vdmeta encode a.y4m -y -o a.mp4 --bitrate 200k --codec " + codec, 2,
            {"metadata", "--tiles"});
  }
  refuses("vdmeta encode a.y4m -o b.mp4 --bitrate 2M --max-bitrate 1M", 2, {"--max-bitrate"});
  refuses("vdmeta encode a.y4m -o b.mp4 --bitrate 40", 2, {"800k"});
  refuses("vdmeta encode a.y4m -o b.mp4 --bitrate 2M --x265-params bitrate=9", 2, {"--bitrate"});
}

TEST_CASE_FIXTURE(Workspace, "each target's output suits it, and says what was chosen") {
  write_frames(scenes::window, 1);
  for (const DeliveryTarget& target : all_targets()) {
    const Outcome made = must(
        "vdmeta encode frames/f.0000.exr -y -o a.mp4 --duration 5 --fps 6 --preset ultrafast "
        "--target {0} && vdmeta validate --strict --target {0} a.mp4",
        target.name);
    CHECK(mentions(made.err, target.title));
    CHECK(must("ffprobe -v error -show_entries packet=flags -of csv a.mp4 | grep -c K").out ==
          (target.key_seconds < 1 ? "10\n" : "3\n"));
  }
  must(
      "vdmeta encode frames -o b.mov --target vision-pro --projection vr180 --stereo side-by-side "
      "--preset ultrafast");
  using std::string_view_literals::operator""sv;
  for (const std::string_view box :
       {"vexu"sv, "prji\0\0\0\0hequ"sv, "stri\0\0\0\0\3"sv, "pkin\0\0\0\0side"sv})
    CHECK(mentions(read_file("b.mov"), box));
  refuses("vdmeta encode frames -o c.mp4 --target quest2 --codec av1", 2, {"HEVC or H.264"});
  refuses("vdmeta encode frames -o c.mkv --target vision-pro", 2, {".mp4"});
  refuses("vdmeta encode frames -o c.mp4 --target youtube --pipeline dual8", 2, {"dual8"});
  refuses("vdmeta encode frames -o c.mp4 --target quest3 --size 16384x8192", 2, {"8192x4096"});
  refuses("vdmeta encode frames -o c.mp4 --target vision-pro --projection eac", 3, {"v360"});
}

TEST_CASE_FIXTURE(Workspace, "a 5.7K source is fitted to what browsers decode in hardware") {
  must("ffmpeg -v error -f lavfi -i color=gray:5760x2880 -frames:v 1 -pix_fmt yuv420p a.y4m");
  CHECK(mentions(must("vdmeta encode a.y4m -o a.mp4 --target web --preset ultrafast").err,
                 "resized from 5760x2880"));
  const nlohmann::json video = probe_video("a.mp4");
  CHECK(video["pix_fmt"] == "yuv420p");
  CHECK(video["level"] <= 52);
  CHECK(video["width"] == 2 * video["height"].get<int>());
  CHECK(video["width"] == 4096);
  CHECK(rules_broken("a.mp4", "web").empty());
}

TEST_CASE_FIXTURE(Workspace, "a file over each of a target's limits fails it") {
  write_frames(scenes::window, 1);
  const auto broken = [](const std::string& name, const std::string& flags,
                         const std::string& target) {
    must("vdmeta encode frames/f.0000.exr -y -o {} --preset ultrafast {}", name, flags);
    return rules_broken(name, target);
  };
  CHECK(broken("a.mp4", "", "quest2").empty());
  CHECK(broken("a.mp4", "--codec av1", "quest2") == Words{"target-codec"});
  CHECK(broken("a.mp4", "--codec h264", "quest3") == Words{"target-codec"});
  CHECK(broken("a.mp4", "--codec h264 --pipeline dual8 --size 4352x64", "pc") ==
        Words{"target-size"});
  CHECK(broken("a.mp4", "--codec h264 --pipeline dual8 --hide-exposures --size 64x2112", "web") ==
        Words{"target-size"});
  CHECK(broken("a.mp4", "--x265-params level-idc=62", "quest3") == Words{"target-level"});
  CHECK(broken("a.mp4", "--duration 14 --fps 1", "pc") == Words{"target-key-frames"});
  CHECK(broken("a.mp4", "", "vision-pro") == Words{"target-tags"});
  CHECK(broken("a.hevc", "", "quest2") == Words{"target-tags"});
  CHECK(broken("a.mp4", "--pipeline dual8", "youtube") == Words{"target-tags"});
  must(
      "ffmpeg -v error -f lavfi -i 'color=gray:1024x512:60:d=2,noise=alls=100:allf=t' -preset "
      "ultrafast -qp 34 busy.mp4 && vdmeta inject busy.mp4 -o b.mp4");
  CHECK(rules_broken("b.mp4", "web") == Words{"target-rate"});
}

}  // namespace
}  // namespace vdmeta::test
