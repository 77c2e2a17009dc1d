#pragma once

#include <array>
#include <optional>
#include <string>

#include "base/bytes.hpp"

namespace vdmeta {

// How a gain map turns an SDR picture into an HDR one: by ISO 21496-1, by Adobe's XMP that Ultra
// HDR shares, or by Apple's.

inline constexpr std::string_view kIsoGainMapLabel{"urn:iso:std:iso:ts:21496:-1\0", 28};
inline constexpr const char* kAdobeGainMapSpace = "http://ns.adobe.com/hdr-gain-map/1.0/";

struct GainChannel {
  /// The gains that the map's black and its white stand for.
  double least_stops = 0;
  double most_stops = 0;
  double gamma = 1;
  double sdr_offset = 1.0 / 64;
  double hdr_offset = 1.0 / 64;
};

struct GainMapInfo {
  std::string kind;
  std::array<GainChannel, 3> channels;
  /// Set for Apple's kind, which has no channels: the gain for the map's white.
  std::optional<double> apple_headroom;
  /// The map then leads to SDR.
  bool is_base_hdr = false;
  /// If not, the gains are for the primaries of the map's own profile.
  bool uses_base_primaries = true;

  /// HDR is (SDR + sdr_offset) times this, less hdr_offset. `value` is the map's, from 0 to 1.
  [[nodiscard]] double gain(size_t channel, double value) const;
};

struct JpegGainMap {
  /// A JPEG file, within the whole one.
  ByteView picture;
  GainMapInfo info;
};

/// Nothing if there is none. It is an error if one is damaged, or is listed and missing.
std::optional<JpegGainMap> find_jpeg_gain_map(ByteView file);

/// From the XMP or the maker's note, wherever they are in a file. Nothing if neither gives a
/// headroom.
std::optional<GainMapInfo> find_apple_gain_info(ByteView file);

}  // namespace vdmeta
