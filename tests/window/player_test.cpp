#include <csignal>
#include "support/desktop.hpp"
#include "support/file_server.hpp"

namespace vdmeta::test {
namespace {

Image view_of(const std::string& file, const std::string& flags) {
  return render(file, "--size 320x240 " + flags);
}

TEST_CASE_FIXTURE(Desktop,
                  "the window shows what render does, as the mouse and keys move the view") {
  encode_scene("a.mp4", scenes::compass, 1,
               "--intent auto --seconds-to-light 0 --seconds-to-dark 0 --effects " VDMETA_SOURCE_DIR
               "/samples/effects/gaze-guidance.json");
  write_file("none.json", R"({"tracks": []})");
  start("vdplay a.mp4 --yaw 60");
  CHECK(comes_to_show(view_of("a.mp4", "--yaw 60")));
  input("mousemove 240 100 mousedown 1 mousemove 80 132 mouseup 1");
  const std::string turned = "--yaw 110 --pitch 10 ";
  CHECK(comes_to_show(view_of("a.mp4", turned)));
  input("keydown u");
  CHECK(comes_to_show(view_of("a.mp4", turned + "--effects none.json")));
  input("keyup u key 2");
  CHECK(comes_to_show(view_of("a.mp4", turned + "--tone linear")));
  input("key 0 key p click --repeat 5 4");
  CHECK(comes_to_show(view_of("a.mp4", turned + "--per-pixel --fov 59.05")));
  input("key p key c keydown Up");
  CHECK(comes_to_show(view_of("a.mp4", "--yaw 60 --pitch 90")));
  input("keyup Up key c");
  const Image plain = view_of("a.mp4", "--yaw 60");
  for (const char* key : {"key o", "key h"}) {
    CHECK(comes_to_show(plain));
    input(key);
    CHECK(
        eventually([&] { return std::abs(screenshot().at(60, 20).y - plain.at(60, 20).y) > 30; }));
    input(key);
  }
  CHECK(finish().status == 0);
}

TEST_CASE_FIXTURE(Desktop, "pause, step, seek, the seek bar and the loop reach exact frames") {
  encode_scene("a.mp4", scenes::shuffle, 60, "--fps 2 --tone none --x265-params keyint=16",
               {64, 32});
  start("vdplay a.mp4 --paused --frame 7");
  for (const auto& [events, frame] : {std::pair{"key period", 8},
                                      {"key comma", 7},
                                      {"key bracketright", 17},
                                      {"key comma", 16},
                                      {"key comma", 15},
                                      {"key Home", 0},
                                      {"mousemove 306 227 click 1", 59}}) {
    REQUIRE(title_says("paused"));
    if (frame == 8) REQUIRE(title_says("frame 7 "));
    input(events);
    REQUIRE_MESSAGE(title_says(fmt::format("paused at frame {} ", frame)), title());
    CHECK(comes_to_show(view_of("a.mp4", fmt::format("--frame {}", frame))));
  }
  input("key comma");
  REQUIRE(title_says("paused at frame 58 "));
  input("key l key space");
  CHECK(comes_to_show(view_of("a.mp4", "--frame 3")));
  CHECK(finish("key Escape").status == 0);
}

TEST_CASE_FIXTURE(Desktop,
                  "a recorded head track is replayed by render, and survives an interrupt") {
  encode_scene("a.mp4", scenes::compass, 4, "--tone none");
  start("vdplay a.mp4 --paused --record-head-track t.csv");
  input("key period");
  REQUIRE(title_says("frame 1 "));
  input("mousemove 240 100 mousedown 1 mousemove 80 100 mouseup 1");
  const Image turned = view_of("a.mp4", "--yaw 50");
  REQUIRE(comes_to_show(turned));
  program->send(SIGINT);
  CHECK(finish("").status == 0);
  must("vdplay render a.mp4 -o f-%d.png --size 320x240 --head-track t.csv");
  CHECK(mean_difference(decode_rgb("f-0.png")[0], view_of("a.mp4", "")) < 1);
  CHECK(mean_difference(decode_rgb("f-1.png")[0], turned) < 1);
}

TEST_CASE_FIXTURE(Desktop, "a file without metadata is metered as it plays") {
  encode_scene("a.mp4", scenes::window);
  must("vdmeta strip a.mp4 -o bare.mp4");
  start("vdplay bare.mp4 --yaw 80");
  CHECK(comes_to_show(view_of("a.mp4", "--yaw 80"), 2));
  CHECK(mentions(finish().err, "metered as it plays"));
  refuses("env -u DISPLAY -u SDL_VIDEODRIVER -u WAYLAND_DISPLAY vdplay a.mp4", 3,
          {"no display", "vdplay render"});
  refuses("vdplay missing.mp4", 3, {"missing.mp4"});
}

TEST_CASE_FIXTURE(Desktop,
                  "HTTP, HLS and DASH play, and a remote playlist cannot open a local file") {
  encode_scene("a.mp4", scenes::shuffle, 24,
               "--tone none --x265-params keyint=8:min-keyint=8:scenecut=0", {64, 32});
  must(
      "ffmpeg -v error -i a.mp4 -c copy -hls_time 0.3 -hls_playlist_type vod a.m3u8 -c copy "
      "-seg_duration 0.3 a.mpd");
  const FileServer server;
  for (const char* name : {"a.mp4", "a.m3u8", "a.mpd"}) {
    CAPTURE(std::string(name));
    start("vdplay --paused --frame 10 " + server.address(name));
    CHECK(comes_to_show(view_of("a.mp4", "--frame 10")));
    input("key space");
    CHECK(title_says("ended"));
    CHECK(comes_to_show(view_of("a.mp4", "--frame 23")));
    CHECK(finish().status == 0);
  }
  must(
      "sed \"s|^a\\(.\\).ts|file://$PWD/a\\1.ts|\" a.m3u8 > local.m3u8 && vdplay local.m3u8 "
      "--exit-at-end");
  refuses("vdplay --exit-at-end " + server.address("local.m3u8"), 3, {"cannot open the address"});
  refuses("vdplay " + server.address("missing.mp4"), 3, {"404"});
}

TEST_CASE_FIXTURE(
    Desktop,
    "a stalled or dropped connection keeps the view moving, and ends in a resume or an error") {
  write_frames(scenes::compass, 1);
  must(
      "vdmeta encode frames/f.0000.exr -o long.mp4 --duration 6 --fps 24 --tone none "
      "--preset ultrafast --x265-params lossless=1");
  // Every frame is the same, so it does not matter on which the film stalls.
  const Image overhead = view_of("long.mp4", "--pitch 90");
  FileServer server;
  const size_t middle = std::filesystem::file_size("long.mp4") / 2;
  server.stall_from = middle;
  start("vdplay --exit-at-end " + server.address("long.mp4"));
  REQUIRE(eventually([&] { return server.stalls > 0 && mentions(title(), "loading"); }));
  input("keydown Up");
  CHECK(comes_to_show(overhead));
  input("keyup Up");
  server.drop_from = middle;
  REQUIRE(eventually([&] { return server.drops > 0; }));
  server.stall_from = server.drop_from = SIZE_MAX;
  CHECK(finish("").status == 0);

  server.drop_from = middle;
  refuses("vdplay --exit-at-end " + server.address("long.mp4"), 3, {"connection was lost"});
}

TEST_CASE_FIXTURE(Desktop, "a paused window stops drawing, and wakes at a key") {
  encode_scene("a.mp4", scenes::compass, 24);
  start("vdplay a.mp4 --paused");
  CHECK(title_says("paused at frame 0"));
  CHECK(comes_to_rest());
  const std::string last = writes();
  input("key period");
  CHECK(title_says("paused at frame 1"));
  CHECK(writes() != last);
}

}  // namespace
}  // namespace vdmeta::test
