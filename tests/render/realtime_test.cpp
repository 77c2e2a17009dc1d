// What keeps a player in real time: the work that it does, not the time that this takes.
#include "app/player.hpp"
#include "display/headless_context.hpp"
#include "display/offscreen.hpp"
#include "support/check.hpp"
#include "support/media.hpp"
#include "support/process.hpp"

namespace vdmeta::test {
namespace {

/// Steps through a film, looking another way at each frame, and returns the pictures.
std::vector<Bytes> play_through(
    PlayOptions options, int frames, const std::function<void(int)>& after_frame = [](int) {}) {
  options.reader.software_decoding = true;
  Transport transport(options.input, options.reader);
  const HeadlessContext context;
  Player player(transport, options);
  const Offscreen offscreen({96, 96}, PixelLayout::rgb, Transfer::srgb, 100);
  Random random(16);
  std::vector<Bytes> pictures;
  for (int frame = 0; frame < frames; ++frame) {
    const View view{rotation_of(random.pose()),
                    Frustum::symmetric(std::array{10.0, 90.0, 130.0, 165.0}[frame % 4], 1)};
    REQUIRE(eventually([&] { return transport.is_idle(); }));
    player.update(frame, {&view, 1});
    REQUIRE(player.frame().frame == frame);
    player.draw(view, frame % 2, offscreen.target());
    pictures.push_back(offscreen.read_rgb());
    after_frame(frame);
    transport.step(true);
  }
  return pictures;
}

TEST_CASE_FIXTURE(Workspace, "a hardware decoder's frames give the same pictures, unconverted") {
  for (const char* flags : {"--tone none", "--tone none --pipeline dual8 --stereo side-by-side"}) {
    encode_scene("a.mp4", scenes::shuffle, 10, flags);
    PlayOptions options{"a.mp4"};
    options.viewer.filter = Filter::linear;
    const std::vector<Bytes> planar = play_through(options, 10);
    options.reader.imitates_hardware = true;
    const std::vector<Bytes> paired = play_through(options, 10);
    int largest = 0;
    for (size_t frame = 0; frame < planar.size(); ++frame) {
      for (size_t at = 0; at < planar[frame].size(); ++at)
        largest = std::max(largest, std::abs(planar[frame][at] - paired[frame][at]));
    }
    CHECK_MESSAGE(largest <= 1, flags);
  }
}

TEST_CASE_FIXTURE(Workspace, "a view is the same whether its frame was prepared in part or whole") {
  encode_scene("a.mp4", scenes::shuffle, 2,
               "--effects " VDMETA_SOURCE_DIR "/samples/effects/sun-bloom.json --exposure-bias 2");
  const auto reader = open_media("a.mp4", {.software_decoding = true}, {});
  const std::array frames{*reader->next(), *reader->next()};
  const HeadlessContext context;
  Renderer renderer;
  const Offscreen offscreen({48, 48}, PixelLayout::rgb, Transfer::srgb, 100);
  Random random(5);
  for (int trial = 0; trial < 30; ++trial) {
    const View view{
        rotation_of({random.real(-180, 180), random.real(-50, 50), random.real(-40, 40)}),
        Frustum::symmetric(random.real(10, 140), 1)};
    const auto draw = [&](const PlayableFrame& frame, bool is_whole) {
      const Grade grade =
          GradeBuilder().update(*frame.metadata, {{&view, 1}}, {.filter = Filter::linear});
      renderer.show(frame.picture, *frame.metadata);
      for (int side = 0; is_whole && side < 4; ++side)
        renderer.draw({rotation_of({90.0 * side}), Frustum::symmetric(170, 1)}, 0, grade,
                      offscreen.target());
      renderer.draw(view, 0, grade, offscreen.target());
      return offscreen.read_rgb();
    };
    const Bytes whole = draw(frames[0], true);
    draw(frames[1], true);
    CHECK_MESSAGE(draw(frames[0], false) == whole, trial);
  }
}

TEST_CASE_FIXTURE(Workspace, "a seek downloads only the frames that it shows") {
  encode_scene("a.mp4", scenes::shuffle, 24);
  const auto reader =
      open_media("a.mp4", {.software_decoding = true, .imitates_hardware = true}, {});
  reader->next();
  const FrameWork before = frame_work();
  reader->seek(20.0 / 24);
  const PlayableFrame frame = *reader->next();
  CHECK(frame.frame == 20);
  CHECK(frame.picture.frame->format == AV_PIX_FMT_P010LE);
  CHECK(frame_work().downloaded_bytes - before.downloaded_bytes == 256 * 128 * 3);
  CHECK(frame_work().converted_bytes == before.converted_bytes);
}

TEST_CASE_FIXTURE(
    Workspace, "no shader is compiled after the first frame, as the gaze and the effects change") {
  std::string tracks;
  for (const char* effect : {"blur", "bloom", "flare", "grain"}) {
    tracks += fmt::format(
        R"({{"effect": "{}", "keyframes": [{{"time": 0, "values": [0]}}, {{"time": 0.3, "values": [1]}}, {{"time": 0.6, "yaw": 90, "values": [0.1]}}]}},)",
        effect);
  }
  write_file("e.json",
             R"({"lights": [{"yaw": 0, "start": 0.2}, {"yaw": 120, "start": 0.4}], "tracks": [)" +
                 tracks + "]}");
  encode_scene("a.mp4", scenes::shuffle, 20, "--effects e.json");
  PlayOptions options{"a.mp4"};
  options.viewer.props =
      std::make_shared<Props>(read_props(VDMETA_SOURCE_DIR "/samples/props/sphere.gltf"));
  options.viewer.filter = Filter::linear;
  int64_t compiled = 0;
  play_through(options, 20, [&](int frame) {
    if (frame == 0) compiled = gl_work().programs_compiled;
  });
  CHECK(compiled > 0);
  CHECK(gl_work().programs_compiled == compiled);
}

TEST_CASE_FIXTURE(
    Workspace,
    "bench shows one copy of an 8K frame, no conversion, and little work beside the eyes") {
  must(
      "ffmpeg -v error -f lavfi -i color=gray:s=7680x3840 -frames:v 2 -pix_fmt yuv420p10le "
      "-color_trc smpte2084 -c:v libx264 -preset ultrafast 8k.mp4");
  encode_scene("small.mp4", scenes::window, 2,
               "--effects " VDMETA_SOURCE_DIR "/samples/effects/sun-bloom.json");
  const nlohmann::json result = must(
                                    "vdplay bench 8k.mp4 --metadata small.mp4 --imitate-hardware "
                                    "--count 1 --size 520x556 --filter linear --json")
                                    .json();
  constexpr int kFrameBytes = 7680 * 3840 * 3;
  CHECK(result["pixel_format"] == "p010le");
  CHECK(result["converted_bytes"] == 0);
  CHECK(result["stages"]["copy"]["bytes"] == kFrameBytes);
  CHECK(result["stages"]["upload"]["bytes"] == kFrameBytes);
  CHECK(result["gpu_extra_bytes"] < 32'000'000);
  CHECK(result["shaders_compiled_late"] == 0);
  CHECK(result["holds"].size() == 3);
  CHECK(mentions(must("vdplay bench small.mp4 --count 3 --size 64x64 --filter linear").out,
                 " 90 Hz: "));
}

}  // namespace
}  // namespace vdmeta::test
