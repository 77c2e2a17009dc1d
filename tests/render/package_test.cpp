#include "support/file_server.hpp"
#include "support/media.hpp"
#include "transport/transport.hpp"

namespace vdmeta::test {
namespace {

void make_ladder() {
  write_frames(scenes::shuffle, 72);
  // The sound's value is a tenth of its own time.
  must(
      "ffmpeg -v error -f lavfi -i 'aevalsrc=t/10|t/10:s=48000:d=3' a.wav && vdmeta package frames "
      "-o p --audio a.wav --fps 24 --preset ultrafast "
      "--codec h264:dual8,av1 --tiles 4x2 --segment-seconds 0.5 --ladder 128x64:200k,256x128:400k");
}

PlayableFrame wait_for_frame(Transport& transport, double now) {
  std::optional<PlayableFrame> frame;
  REQUIRE(eventually([&] { return (frame = transport.take_frame(now)).has_value(); }));
  return *frame;
}

TEST_CASE_FIXTURE(
    Workspace,
    "the best rung of a package plays, or the one asked for, and seeks land with their sound") {
  make_ladder();
  const FileServer server;
  Random random(171);
  for (const std::string& name :
       {std::string("p"), std::string("p/manifest.mpd"), server.address("p/master.m3u8?key=1")}) {
    CAPTURE(name);
    Transport transport(name, {});
    CHECK(transport.info().duration_seconds == doctest::Approx(3));
    const PlayableFrame first = wait_for_frame(transport, 0);
    CHECK(first.picture.depth == 10);
    CHECK(first.picture.size() == Size{256, 128});
    transport.set_paused(false);
    for (int trial = 0; trial < 6; ++trial) {
      const int frame = random.integer(1, 65);
      transport.seek(frame / 24.0);
      const PlayableFrame found = wait_for_frame(transport, 0);
      CHECK(found.frame == frame);
      CHECK(found.metadata->record.time() == doctest::Approx(frame / 24.0));
      REQUIRE(eventually([&] { return transport.is_idle(); }));
      std::array<float, 2 * kSoundBlockSamples> stereo{};
      transport.fill_sound(stereo, 0, 0);
      CHECK(std::abs(10 * stereo.back() - frame / 24.0) < 0.04);
    }
  }
  ReaderOptions options;
  options.film.demux.video_track = 1;
  Transport asked("p", options);
  CHECK(wait_for_frame(asked, 0).metadata->sequence->description.packing().rows() == 64);
  refuses("vdplay render p -o a.png --video-track 4", 3, {"4 rungs"});
}

TEST_CASE_FIXTURE(Workspace,
                  "a player that keeps falling behind steps down, and its eye stays adapted") {
  make_ladder();
  Transport transport("p", {.no_sound = true});
  wait_for_frame(transport, 0);
  // Each frame of the top rung takes a quarter of a second on the simulated clock.
  std::atomic<int> allowed{0};
  std::atomic<bool> is_over{false};
  transport.on_each_frame([&](const PlayableFrame& frame) {
    while (frame.picture.size().width == 256 && allowed == 0 && !is_over) std::this_thread::yield();
    allowed = 0;
  });
  transport.set_paused(false);
  PlayableFrame last;
  int64_t before = 0;
  int tick = 0;
  CHECK(eventually([&] {
    if (++tick % 5 == 0) allowed = 1;
    if (const std::optional<PlayableFrame> due = transport.take_frame(tick * 0.05))
      before = std::exchange(last, *due).frame;
    return last.picture.frame && last.picture.size().width != 256;
  }));
  is_over = true;
  CHECK(last.picture.size() == Size{128, 64});
  CHECK(last.picture.depth == 10);
  CHECK(last.frame > before);
  CHECK(last.frame < before + 12);
  CHECK(last.after_cut == last.metadata->record.scene_cut());
}

}  // namespace
}  // namespace vdmeta::test
