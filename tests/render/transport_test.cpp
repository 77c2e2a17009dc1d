#include "transport/transport.hpp"
#include <malloc.h>
#include "support/media.hpp"

namespace vdmeta::test {
namespace {

constexpr double kBlockSeconds = 1.0 * kSoundBlockSamples / kSampleRate;

/// A display and a sound device on a simulated clock, which stands still while the decoder works.
class Simulation {
 public:
  explicit Simulation(const Path& path, const ReaderOptions& options = {})
      : transport(path, options) {
    settle();
  }

  void settle() {
    do {
      if (std::optional<PlayableFrame> due = transport.take_frame(now)) frame = std::move(*due);
      std::this_thread::yield();
    } while (transport.status().waiting || !transport.is_idle());
  }

  /// The device's crystal is a little fast, so a player that followed the wall clock would drift.
  std::array<float, 2 * kSoundBlockSamples> play_block() {
    std::array<float, 2 * kSoundBlockSamples> stereo{};
    transport.fill_sound(stereo, now, 0);
    settle();
    now += kBlockSeconds / 1.002;
    return stereo;
  }

  Transport transport;
  PlayableFrame frame;
  double now = 0;
};

TEST_CASE_FIXTURE(Workspace, "sound and picture stay within 40 ms for ten minutes, with seeks") {
  // The sound's value is its own time, in thousands of seconds.
  must(
      "ffmpeg -v error -f lavfi -i color=s=32x16:r=60000/1001:d=700 -f lavfi -i "
      "'aevalsrc=t/1000|t/1000:s=8000:d=700' -c:v libx264 -preset ultrafast -bf 2 -c:a pcm_f32le "
      "a.mkv");
  Simulation run("a.mkv");
  run.transport.set_paused(false);
  Random random(61);
  double worst = 0;
  for (int block = 0; block < 600 / kBlockSeconds; ++block) {
    const bool seeks = block > 25000 && block % 3000 == 0;
    if (seeks) run.transport.seek(random.real(1, 600));
    if (seeks) run.settle();
    const double heard = 1000 * run.play_block()[0];
    if (block > 0) worst = std::max(worst, std::abs(heard - run.frame.seconds));
  }
  CHECK(worst < 0.04);
  MESSAGE("the worst offset was ", worst);
  CHECK(run.transport.status().dropped_frames == 0);
}

TEST_CASE_FIXTURE(Workspace,
                  "a hundred random seeks land on the right frame and record, and leak nothing") {
  write_frames(scenes::shuffle, 120, {64, 32});
  must(
      "for t in mp4 mkv ts hevc; do vdmeta encode frames -o a.$t --fps 24 --preset veryfast "
      "--x265-params keyint=12:open-gop=1:scenecut=0; done");
  ffmpeg_pq("-c:v libvpx-vp9 -g 12 a.webm");
  must("vdmeta extract a.mp4 -o a.vdm");
  for (const std::string name : {"a.mp4", "a.mkv", "a.ts", "a.hevc", "a.webm"}) {
    CAPTURE(name);
    ReaderOptions options;
    if (name == "a.webm") options.film.metadata = "a.vdm";
    Simulation run(name, options);
    Random random(62);
    const auto usage = [&] {
      run.transport.seek(1);
      run.settle();
      return std::pair{mallinfo2().uordblks,
                       std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {})};
    };
    const auto seek_about = [&] {
      for (int trial = 0; trial < 100; ++trial) {
        const int frame = random.integer(0, 119);
        if (trial % 3 == 0) run.transport.seek(random.real(0, 5));  // one that is overtaken
        run.transport.seek((frame + random.real(0, 0.9)) / 24);
        run.settle();
        REQUIRE(run.frame.frame == frame);
        const double nits = scenes::shuffle({}, frame).x;
        CHECK(stops_between(run.frame.metadata->record.light().average_nits(), nits) < 0.05);
        CHECK(std::abs(*row_of<uint16_t>(*run.frame.picture.frame, 0, 0) -
                       (64 + 876 * pq_from_nits(nits))) < 6);
      }
    };
    // The decoder's pools and the allocator's caches grow to their working size at first, by an
    // amount that depends on how the threads fall. A leak goes on growing.
    seek_about();
    const auto before = usage();
    seek_about();
    const auto after = usage();
    CHECK(after.first < before.first + 200'000);  // a frame or a record for each seek is more
    CHECK(after.second == before.second);
  }
}

TEST_CASE_FIXTURE(Workspace, "ambisonic sound stays in its place as the head turns") {
  // Noise from the left: W and Y in phase.
  must("ffmpeg -v error -f lavfi -i 'anoisesrc=d=3:a=0.2:seed=1,pan=4c|c0=c0|c1=c0' amb.wav");
  encode_scene("a.mov", scenes::window, 1);
  must(
      "vdmeta encode frames/f.0000.exr -y -o a.mov --duration 3 --preset ultrafast --audio amb.wav "
      "--ambisonic");
  Simulation run("a.mov");
  run.transport.set_paused(false);
  const auto left_over_right = [&](const Pose& head) {
    run.transport.set_head(rotation_of(head));
    std::array<double, 2> energy{};
    for (int block = 0; block < 24; ++block) {
      const auto stereo = run.play_block();
      for (size_t i = 0; block > 3 && i < stereo.size(); ++i)
        energy[i % 2] += stereo[i] * stereo[i];
    }
    CHECK(energy[0] + energy[1] > 0.01 * 20 * kSoundBlockSamples / 4);
    return 10 * std::log10(energy[0] / energy[1]);
  };
  CHECK(left_over_right({0}) > 4);
  CHECK(left_over_right({180}) < -4);
  CHECK(std::abs(left_over_right({-90})) < 1.5);
  CHECK(left_over_right({0, 0, 180}) < -4);
}

}  // namespace
}  // namespace vdmeta::test
