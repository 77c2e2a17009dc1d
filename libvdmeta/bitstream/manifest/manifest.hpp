// What an HLS or a DASH manifest says about a finished title (spec 3.10).
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "math/size.hpp"

namespace vdmeta {

struct Segment {
  /// A path or an address. Where a manifest is to be written, it is a name in the rendition's
  /// folder.
  std::string uri;
  double seconds = 0;
  /// Only of one that is to be written, or has been looked at.
  int64_t bytes = 0;
};

/// One track at one quality. What the manifest does not say is empty, or 0.
struct Rendition {
  std::string name;
  /// Empty for segments that need no header.
  std::string init_uri;
  std::vector<Segment> segments;
  /// DASH may give one length for all of them, which each is only near.
  bool has_nominal_lengths = false;
  /// As RFC 6381 spells them. In HLS, a video's include those of its sound.
  std::vector<std::string> codecs;
  /// Bits a second. In HLS, a video's include those of its sound.
  double bandwidth = 0;
  double average_bandwidth = 0;
  /// HLS gives each video a group of sounds.
  std::string sound_group;

  Size size;
  double frame_rate = 0;
  /// "PQ", "HLG" or "SDR".
  std::string video_range;
  /// As in "CH-MONO/PROJ-EQUI".
  std::string layout;

  [[nodiscard]] double seconds() const;
  /// Of segments whose bytes are known. The peak is as RFC 8216, 4.1 defines it.
  [[nodiscard]] double peak_bits_per_second() const;
  [[nodiscard]] double average_bits_per_second() const;
  /// The longest segment, to the nearest second.
  [[nodiscard]] int64_t target_seconds() const;
};

struct Manifest {
  bool is_hls = false;
  std::vector<Rendition> videos;
  std::vector<Rendition> sounds;

  /// The sound renditions that go with a video.
  [[nodiscard]] std::vector<const Rendition*> sounds_of(const Rendition& video) const;
};

/// Gives the text at a path or an address.
using TextFetcher = std::function<std::string(const std::string& uri)>;

/// Both give nothing for text that is not a list of whole renditions in whole files: a live or an
/// encrypted stream, a playlist of segments, or one with byte ranges or several periods.
std::optional<Manifest> read_hls(const std::string& text, const std::string& uri,
                                 const TextFetcher& fetch);
std::optional<Manifest> read_dash(const std::string& text, const std::string& uri);

/// HLS's VIDEO-RANGE for a transfer of ITU-T H.273.
inline const char* video_range_of(int transfer) {
  if (transfer == 16) return "PQ";
  return transfer == 18 ? "HLG" : "SDR";
}

/// Where a reference in the manifest at `base` points.
std::string resolve_uri(const std::string& base, std::string_view reference);

}  // namespace vdmeta
