#include <csignal>
#include "mix/footage.hpp"
#include "support/desktop.hpp"

namespace vdmeta::test {
namespace {

constexpr const char* kMix = "vdplay mix --scene s.mp4 -y -o out.mp4 ";

void write_studio(int frames = 10) {
  encode_scene("s.mp4", scenes::compass, 1, "--tone none");
  write_footage("c.mp4", frames, standing_actor);
}

int recorded_frames() {
  const std::string errors = must("ffmpeg -v error -i out.mp4 -f null -").err;
  CHECK_MESSAGE(errors.empty(), errors);
  return std::stoi(
      must("ffprobe -v error -count_frames -show_entries stream=nb_read_frames -of csv=p=0 out.mp4")
          .out);
}

TEST_CASE_FIXTURE(
    Workspace,
    "a camera that ends, stalls or changes size says so, and leaves a recording that plays") {
  write_studio();
  must("ffmpeg -v error -i c.mp4 c.y4m");
  CHECK(mentions(must("cat c.y4m | {} --camera -", kMix).err, "the camera ended"));
  CHECK(recorded_frames() == 10);

  write_file("mix.json", R"({"camera": {"stall_seconds": 2}})");
  must("mkfifo feed");
  refuses(std::string(kMix) + "--camera feed --config mix.json", 3, {"feed", "stalled"});
  {
    const Process feeder({"bash", "-c", "exec >feed; head -c 700000 c.y4m; exec sleep 600"});
    refuses(std::string(kMix) + "--camera feed --config mix.json", 3, {"feed", "stalled"});
  }
  CHECK(recorded_frames() == 8);

  must(
      "for s in 320x180 160x90 160x160; do ffmpeg -v error -i c.mp4 -s $s -f h264 -; done > "
      "sizes.h264");
  refuses(std::string(kMix) + "--camera sizes.h264", 3,
          {"to 160x90; it is scaled", "to 160x160, which is another shape"});
  CHECK(recorded_frames() == 20);

  refuses(std::string(kMix) + "--camera missing.mp4", 3, {"missing.mp4"});
  refuses(std::string(kMix) + "--camera c.mp4 --camera-option nonsense=1", 2, {"nonsense"});
  refuses("vdplay mix --scene s.mp4 --camera c.mp4 -y -o c.mp4", 2, {"c.mp4"});
  must("vdplay mix --scene s.mp4 --camera c.mp4 -o - > piped.y4m");
  CHECK(decode_rgb("piped.y4m").size() == 10);
}

TEST_CASE_FIXTURE(Desktop,
                  "a device is recorded until an interrupt, and the window shows the mix") {
  write_studio();
  const std::string device =
      "--camera-format lavfi --camera movie=c.mp4,loop=-1:1,setpts=N/25/TB,realtime ";
  Process recording({"bash", "-c", "exec " + std::string(kMix) + device + "2>log"});
  REQUIRE(eventually(
      [] { return std::filesystem::exists("log") && mentions(read_file("log"), "the key is"); }));
  recording.send(SIGINT);
  CHECK(recording.wait().status == 0);
  CHECK(recorded_frames() >= 1);

  const Image wanted = mixed("{}", "--size 320x240 --duration 0.04")[0];
  start("vdplay mix --scene s.mp4 " + device);
  CHECK(comes_to_show(wanted, 2));
  CHECK(finish().status == 0);
}

TEST_CASE_FIXTURE(
    Headset,
    "beside a headset, the camera follows its controller, and a stalled camera holds nothing up") {
  write_studio();
  write_file("t.csv", "time,camera_yaw,camera_pitch,camera_z\n0,70,20,-2\n");
  const Image wanted = mixed(R"({"camera": {"mount": {"yaw": 15}, "stall_seconds": 600}})",
                             "--size 320x240 --tracking t.csv --duration 0.04")[0];
  must("mkfifo feed && ffmpeg -v error -stream_loop 4 -i c.mp4 c.y4m");
  const Process feeder(
      {"bash", "-c", "exec >feed; until [ -e go ]; do sleep 0.1; done; cat c.y4m; exec sleep 600"});
  script({{"left", {{"aim", {70, 20, 0}}, {"position", {0, 0, -2}}}}});
  start(std::string(kMix) + "--camera feed --config mix.json --xr --tracker left");
  script();
  write_file("go", "");
  CHECK(comes_to_show(wanted, 2));
  script({{"head", {-60, 0, 0}}});
  CHECK(mean_difference(eye(0), render("s.mp4", "--size 128x128 --fov 90 --yaw -60")) < 1);
  script({{"head", {180, 0, 0}}});
  const Image behind = render("s.mp4", "--size 128x128 --fov 90 --yaw 180");
  // The monitor is above the camera, and shows the mix.
  CHECK(largest_difference(eye(0).at(64, 80), behind.at(64, 80)) < 3);
  CHECK(largest_difference(eye(0).at(55, 48), wanted.at(58, 45)) < 25);
  CHECK(largest_difference(eye(0).at(55, 48), behind.at(55, 48)) > 25);
  check_clean_exit();
  CHECK(recorded_frames() >= 1);
}

}  // namespace
}  // namespace vdmeta::test
