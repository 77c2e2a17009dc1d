#include "mux/muxer.hpp"
#include "support/video_facts.hpp"

namespace vdmeta::test {
namespace {

/// Everything that FFmpeg finds beside each picture, such as HDR10+ and Dolby Vision, but user
/// data.
std::string other_metadata(const std::string& file) {
  return must(
             "ffprobe -v error -select_streams v:0 -show_entries "
             "frame=side_data_list:frame_side_data -of json '{}' | "
             "jq -c '.frames[] | [.side_data_list[]? | select(.side_data_type | "
             "test(\"Unregistered|Spherical|Stereo\") | not)]'",
             file)
      .out;
}

TEST_CASE_FIXTURE(Workspace, "real HEVC, H.264 and AV1 files are injected intact") {
  for (const char* name : {"androidx-media/hdr10-av1.mp4",
                           "androidx-media/h265_bframes.mp4",
                           "androidx-media/hdr10-video-with-sdr-container.mp4",
                           "androidx-media/pixel-motion-photo-2-hevc-tracks.mp4",
                           "androidx-media/sample_h265.ts",
                           "dovi_tool/no_aud_injected.hevc",
                           "dovi_tool/regular.mkv",
                           "dovi_tool/regular_start_code_4_muxed_el.hevc",
                           "dovi_tool/sei-suffix-muxed-rpu.hevc",
                           "google-vr180/video-sample-inject.mp4",
                           "hdr10plus_tool/ToS-s01.h265",
                           "hdr10plus_tool/ToS-s07.h265",
                           "hdr10plus_tool/ToS-s15.h265",
                           "hdr10plus_tool/dhdr10-opt.hevc",
                           "hdr10plus_tool/dts_injected.hevc",
                           "hdr10plus_tool/multimsg-move-out.hevc",
                           "hdr10plus_tool/multimsg-sei.hevc",
                           "hdr10plus_tool/pts_injected.hevc",
                           "hdr10plus_tool/regular.hevc",
                           "hdr10plus_tool/regular.mkv",
                           "hdr10plus_tool/regular_bl_start_code_4.hevc",
                           "hdr10plus_tool/regular_start_code_4.hevc",
                           "hdr10plus_tool/single-frame.hevc",
                           "mdn-chromakey/video.mp4",
                           "spatial-media/testsrc_320x240_h264.mp4",
                           "vrview/richoh1_0_3.mp4"}) {
    std::optional<Path> path = real_file(name);
    if (!path) continue;
    INFO(path->string());
    if (path->filename() == "pixel-motion-photo-2-hevc-tracks.mp4") {
      // As it comes it is turned, and so refused.
      must("ffmpeg -v error -i '{}' -map 0:v -c copy -metadata:s:v:0 rotate=0 upright.mp4",
           path->string());
      path = "upright.mp4";
    }
    const std::string out = "out" + path->extension().string();
    must("vdmeta inject '{0}' -y -o {1} && vdmeta validate {1}", path->string(), out);
    CHECK(decoded_frames(out) == decoded_frames(*path));
    CHECK(other_metadata(out) == other_metadata(*path));
    CHECK(tracks_and_chapters(out) == tracks_and_chapters(*path));
  }
}

TEST_CASE_FIXTURE(Workspace, "real files that cannot carry the metadata are refused clearly") {
  for (const auto& [name, reason] : std::vector<std::pair<std::string, std::string>>{
           {"androidx-media/pixel-motion-photo-2-hevc-tracks.mp4", "rotated clockwise"},
           {"hdr10plus_tool/sei-double-3byte-case.hevc", "can be read"},
           {"spatial-media/testsrc_320x240_vp9.mp4", "HEVC, H.264 or AV1"},
           {"spatial-media/testsrc_32x24_prores.mov", "HEVC, H.264 or AV1"}}) {
    if (const std::optional<Path> path = real_file(name))
      refuses(fmt::format("vdmeta inject '{}' -o out.mp4", path->string()), 3, {reason});
  }
}

}  // namespace
}  // namespace vdmeta::test
