// Inputs and flags that would give a wrong film if they were taken.
#include "support/media.hpp"

namespace vdmeta::test {
namespace {

struct Refusal {
  const char* arguments;
  const char* says;
};

/// Each names its output "out", and must leave none.
void check_refusals(int status, std::initializer_list<Refusal> refusals) {
  for (const Refusal& refusal : refusals) {
    refuses(fmt::format("vdmeta {}", refusal.arguments), status, {refusal.says});
    CHECK(shell("ls -d out*").status != 0);
  }
}

void write_pattern(const char* size_rate_seconds, const char* output) {
  must("ffmpeg -v error -f lavfi -i testsrc2={} {}", size_rate_seconds, output);
}

constexpr const char* kPqPattern =
    "-pix_fmt yuv420p10le -color_trc smpte2084 -color_primaries bt2020 -colorspace bt2020nc "
    "-c:v ffv1 in.mkv";

TEST_CASE_FIXTURE(Workspace, "pictures that do not make one film are refused") {
  must("mkdir two sizes twice");
  write_pattern("128x64:2:1", "two/a.%d.png two/b.%d.png sizes/f.%d.png twice/f.%d.png");
  write_pattern("256x128:1:1", "-update 1 sizes/f.3.png");
  write_pattern("128x64:4:1", "short.h264");
  write_pattern("128x64:4:2", "long.h264");
  write_pattern("256x128:4:1", "large.h264");
  must("cp twice/f.1.png twice/f.01.png && cat short.h264 large.h264 > grows.h264");
  check_refusals(3, {{"encode two -o out.mp4", "several sequences, such as a.#.png and b.#.png"},
                     {"encode sizes -o out.mp4", "sizes/f.3.png: the picture is 256x128"},
                     {"encode twice -o out.mp4", "are both frame 1"},
                     {"encode grows.h264 -o out.mp4", "frame 4 is 256x128"},
                     {"encode short.h264 --high-exposure large.h264 --exposure-ratio 16 -o out.mp4",
                      "must have one size"},
                     {"encode short.h264 --high-exposure long.h264 --exposure-ratio 16 -o out.mp4",
                      "it ends at frame 4"}});
}

TEST_CASE_FIXTURE(Workspace, "a file whose pictures cannot be read as light is refused") {
  write_pattern("128x64:4:1", kPqPattern);
  must(
      "ffmpeg -v error -i in.mkv -c:v ffv1 -color_trc log100 log.mkv -c:v ffv1 -colorspace ictcp "
      "ictcp.mkv");
  must("ffmpeg -v error -f lavfi -i sine=d=1 sound.mp4");
  write_file("text.hdr", "#?RADIANCE\nFORMAT=ascii\n\n-Y 1 +X 2\n");
  write_file("columns.hdr", "#?RADIANCE\n\n+X 2 -Y 1\nabcdefgh");
  check_refusals(3, {{"encode sound.mp4 -o out.mp4", "there is no video track"},
                     {"encode in.mkv --video-track 1 -o out.mp4", "no video track 1"},
                     {"encode log.mkv -o out.mp4", "the log100 transfer"},
                     {"encode ictcp.mkv -o out.mp4", "the ictcp matrix"},
                     {"encode text.hdr -o out.mp4", "\"ascii\" is not a picture"},
                     {"encode columns.hdr -o out.mp4", "save the picture in rows"}});
}

TEST_CASE_FIXTURE(Workspace, "metadata for packed exposures is refused for a single picture") {
  write_pattern("128x64:4:1", kPqPattern);
  must(
      "for kind in hdr10 sdr dual8; do vdmeta encode in.mkv -o $kind.mp4 --pipeline $kind --preset "
      "ultrafast || exit; done");
  must("vdmeta extract dual8.mp4 -o packed.vdm");
  check_refusals(3,
                 {{"inject hdr10.mp4 --metadata packed.vdm -o out.mp4", "has 64 rows"},
                  {"inject sdr.mp4 --metadata packed.vdm -o out.mp4", "is for packed exposures"}});
}

TEST_CASE_FIXTURE(Workspace, "flags that contradict each other, or mean nothing, are refused") {
  write_pattern("128x64:4:1", kPqPattern);
  must("ffmpeg -v error -f lavfi -i sine=d=1 sound.wav");
  check_refusals(
      2, {{"encode in.mkv -o out.hevc --codec h264", "the name is for another codec"},
          {"encode in.mkv -o out.hevc --audio sound.wav", "a raw stream cannot hold --audio"},
          {"encode in.mkv -o out.heic --audio sound.wav", "is one picture"},
          {"encode in.mkv -o out.jpg --depth 10", "a JPEG has 8 bits"},
          {"encode in.mkv -o out.mp4 --x264-params a=1", "needs --codec h264"},
          {"encode in.mkv -o out.mp4 --x265-params max-cll=a", "MAXCLL,MAXFALL"},
          {"encode in.mkv -o out.mp4 --exposure-ratio 16", "needs --pipeline dual8"},
          {"encode in.mkv -o out.mp4 --quantiles 90,10", "rising ranks"},
          {"encode in.mkv -o out.mp4 --frames 3:1", "A below B"},
          {"encode in.mkv -o out.mp4 --fps 2000", "up to 1000"},
          {"encode in.mkv -o out.mp4 --target web --bitrate 900M", "past the 40M"},
          {"encode in.mkv -o out.mp4 --target web --pipeline hdr10", "8 bits only"},
          {"package in.mkv -o out --ladder 128x64:1M --size 128x64", "cannot go with --size"},
          {"analyze in.mkv -o out.mp4", "writes a sidecar"}});
}

}  // namespace
}  // namespace vdmeta::test
