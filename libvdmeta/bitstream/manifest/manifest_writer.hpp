// The manifests of a package. Each rendition has a folder of its own, under kRenditionsFolder.
#pragma once

#include <array>

#include "manifest/manifest.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

inline constexpr const char* kHlsName = "master.m3u8";
inline constexpr const char* kDashName = "manifest.mpd";
inline constexpr const char* kRenditionsFolder = "renditions";
inline constexpr const char* kPlaylistName = "index.m3u8";
inline constexpr const char* kInitName = "init.mp4";

/// A rendition with one codec and the bytes of its segments, which are "1.m4s" and so on.
struct PackagedTrack : Rendition {
  /// Ticks a second, the first segment's time, and each one's length.
  int64_t timescale = 0;
  int64_t first_tick = 0;
  std::vector<int64_t> segment_ticks;

  /// A player switches freely among the videos that share this.
  std::string family;
  std::array<int, 2> frame_ratio{};
  /// The primaries, transfer and matrix of ITU-T H.273.
  std::array<int, 3> colour{};
  /// The stereo layout that other players see.
  v1::Stereo stereo = v1::STEREO_MONO;

  int channels = 0;
  int sample_rate = 0;
  /// The user's text. Either may be empty.
  std::string language;
  std::string title;
};

/// The value of REQ-VIDEO-LAYOUT, or "" for a picture that it cannot describe.
std::string video_layout_of(const v1::Sequence& sequence);

std::string write_media_playlist(const Rendition& rendition);
std::string write_hls(const std::vector<PackagedTrack>& videos,
                      const std::vector<PackagedTrack>& sounds);
std::string write_dash(const std::vector<PackagedTrack>& videos,
                       const std::vector<PackagedTrack>& sounds);

}  // namespace vdmeta
