#include "photo/gain_map.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "photo/jpeg_segments.hpp"
#include "photo/xmp.hpp"

namespace vdmeta {

namespace {

constexpr const char* kAppleGainMapSpace = "http://ns.apple.com/HDRGainMap/1.0/";
constexpr double kMostGainStops = 32;

double signed_word(ByteView bytes) { return static_cast<int32_t>(read_big_endian(bytes.first(4))); }

GainMapInfo checked(GainMapInfo info) {
  for (const auto& [least, most, gamma, sdr_offset, hdr_offset] : info.channels) {
    if (least < -kMostGainStops || least > most || most > kMostGainStops)
      fail("its gains run from {:g} to {:g} stops; they must rise, within {} of 0", least, most,
           kMostGainStops);
    if (gamma < 0.01 || gamma > 100 || std::abs(sdr_offset) > 16 || std::abs(hdr_offset) > 16)
      fail("its gamma or its offsets are out of range");
  }
  return info;
}

GainMapInfo read_iso_info(ByteView rest) {
  const auto take = [&](size_t count) {
    if (rest.size() < count) fail("its ISO 21496-1 metadata is cut short");
    return std::exchange(rest, rest.subspan(count)).first(count);
  };
  if (read_big_endian(take(4).first(2)) != 0) fail("it needs a later version of ISO 21496-1");
  const uint8_t flags = take(1)[0];
  // Drafts of the standard, which libultrahdr follows, may have one denominator for all.
  const uint64_t common = (flags & 0x08) != 0 ? read_big_endian(take(4)) : 0;
  const auto fraction = [&](bool is_signed) {
    const ByteView top = take(4);
    const uint64_t bottom = (flags & 0x08) != 0 ? common : read_big_endian(take(4));
    if (bottom == 0) fail("its ISO 21496-1 metadata divides by 0");
    return (is_signed ? signed_word(top) : static_cast<double>(read_big_endian(top))) /
           static_cast<double>(bottom);
  };
  GainMapInfo info{"ISO 21496-1"};
  const double base_headroom = fraction(false);
  info.is_base_hdr = base_headroom > fraction(false) || (flags & 0x04) != 0;
  info.uses_base_primaries = (flags & 0x40) != 0;
  for (size_t c = 0; c < 3; ++c) {
    info.channels[c] = c > 0 && (flags & 0x80) == 0
                           ? info.channels[0]
                           : GainChannel{fraction(true), fraction(true), fraction(false),
                                         fraction(true), fraction(true)};
  }
  return checked(info);
}

GainMapInfo read_adobe_info(const XmlProperties& tags) {
  if (tags.text("GainMapMax").empty()) fail("its XMP has no GainMapMax");
  GainMapInfo info{"Ultra HDR or Adobe"};
  info.is_base_hdr = lower_case(tags.text("BaseRenditionIsHDR")) == "true";
  for (const auto& [name, member] : {std::pair{"GainMapMin", &GainChannel::least_stops},
                                     {"GainMapMax", &GainChannel::most_stops},
                                     {"Gamma", &GainChannel::gamma},
                                     {"OffsetSDR", &GainChannel::sdr_offset},
                                     {"OffsetHDR", &GainChannel::hdr_offset}}) {
    if (tags.text(name).empty()) continue;
    const std::vector<std::string_view> values = split(tags.text(name), ',');
    for (size_t c = 0; c < 3; ++c) {
      const auto value = values.size() == 1 || values.size() == 3
                             ? parse_number(trim(values[c % values.size()]))
                             : std::nullopt;
      if (!value) fail("its {} must be one number, or three", name);
      info.channels[c].*member = *value;
    }
  }
  return checked(info);
}

/// One of the fractions in Apple's maker's note, which is a big-endian TIFF directory.
std::optional<double> maker_fraction(ByteView note, uint64_t tag) {
  constexpr size_t kFirstEntry = 16;
  constexpr size_t kEntryBytes = 12;
  const size_t count =
      note.size() < kFirstEntry ? 0 : read_big_endian(note.subspan(kFirstEntry - 2, 2));
  for (size_t at = kFirstEntry;
       at < kFirstEntry + count * kEntryBytes && at + kEntryBytes <= note.size();
       at += kEntryBytes) {
    const size_t place = read_big_endian(note.subspan(at + 8, 4));
    if (read_big_endian(note.subspan(at, 2)) == tag && place + 8 <= note.size() &&
        signed_word(note.subspan(place + 4)) != 0)
      return signed_word(note.subspan(place)) / signed_word(note.subspan(place + 4));
  }
  return std::nullopt;
}

/// As Apple gives it in "Applying Apple HDR effect to your photos".
std::optional<double> maker_headroom(ByteView file) {
  const size_t start = as_text(file).find(std::string_view("Apple iOS\0", 10));
  if (start == std::string_view::npos) return std::nullopt;
  const std::optional<double> headroom = maker_fraction(file.subspan(start), 33);
  if (!headroom) return std::nullopt;
  const double gain = maker_fraction(file.subspan(start), 48).value_or(0);
  const double low = gain <= 0.01 ? 1.8 - 20 * gain : 1.601 - 0.101 * gain;
  const double high = gain <= 0.01 ? 3 - 70 * gain : 2.303 - 0.303 * gain;
  return std::exp2(std::max(*headroom < 1 ? low : high, 0.0));
}

std::optional<GainMapInfo> info_of_picture(ByteView picture, ByteView file) {
  const std::vector<JpegSegment> segments = jpeg_segments(picture);
  for (const auto& [marker, content] : segments) {
    if (marker == kJpegApp2 && as_text(content).starts_with(kIsoGainMapLabel))
      return read_iso_info(content.subspan(kIsoGainMapLabel.size()));
  }
  for (const auto& [marker, content] : segments) {
    const std::string_view xmp = marker == kJpegApp1 ? find_xmp_packet(as_text(content)) : "";
    if (const XmlProperties tags = read_xml_properties(xmp, kAdobeGainMapSpace);
        !tags.values.empty())
      return read_adobe_info(tags);
    if (!read_xml_properties(xmp, kAppleGainMapSpace).values.empty())
      return find_apple_gain_info(file);
  }
  return std::nullopt;
}

/// Whether the first picture says that it has a map, and lists further pictures.
bool promises_gain_map(ByteView file) {
  bool is_named = false;
  bool is_listed = false;
  for (const auto& [marker, content] : jpeg_segments(file)) {
    const std::string_view text = as_text(content);
    is_named = is_named || text.starts_with(kIsoGainMapLabel) ||
               text.find(kAdobeGainMapSpace) != std::string_view::npos;
    is_listed = is_listed || (marker == kJpegApp2 && text.starts_with("MPF"));
  }
  return is_named && is_listed;
}

}  // namespace

double GainMapInfo::gain(size_t channel, double value) const {
  if (apple_headroom) {
    // Apple's map is coded by BT.709's camera curve.
    const double linear = value < 0.081 ? value / 4.5 : std::pow((value + 0.099) / 1.099, 1 / 0.45);
    return 1 + (*apple_headroom - 1) * linear;
  }
  const GainChannel& one = channels.at(channel);
  return std::exp2(std::lerp(one.least_stops, one.most_stops, std::pow(value, 1 / one.gamma)));
}

std::optional<GainMapInfo> find_apple_gain_info(ByteView file) {
  constexpr int kMostPackets = 16;
  std::optional<double> headroom;
  std::string_view rest = as_text(file);
  for (int tries = 0; tries < kMostPackets && !headroom; ++tries) {
    const std::string_view xmp = find_xmp_packet(rest);
    if (xmp.empty()) break;
    headroom = read_xml_properties(xmp, kAppleGainMapSpace).number("HDRGainMapHeadroom");
    rest = {xmp.end(), rest.end()};
  }
  if (!headroom) headroom = maker_headroom(file);
  if (!headroom) return std::nullopt;
  if (*headroom < 1 || *headroom > 1024)
    fail("its headroom is {:g}; it must be 1 to 1024", *headroom);
  GainMapInfo info{"Apple"};
  info.channels.fill({0, 0, 1, 0, 0});
  info.apple_headroom = headroom;
  return info;
}

std::optional<JpegGainMap> find_jpeg_gain_map(ByteView file) {
  // The pictures are looked for, since editors often leave the list of their places wrong.
  constexpr int kMostPictures = 16;
  ByteView rest = after_jpeg(file);
  for (int tries = 0; tries < kMostPictures; ++tries) {
    const size_t start = as_text(rest).find("\xff\xd8\xff");
    if (start == std::string_view::npos) break;
    const ByteView picture = rest.subspan(start);
    rest = after_jpeg(picture);
    if (const std::optional<GainMapInfo> info = info_of_picture(picture, file)) {
      if (rest.data() == nullptr) fail("it is cut short");
      return JpegGainMap{picture.first(picture.size() - rest.size()), *info};
    }
  }
  if (promises_gain_map(file)) fail("the file lists it, and does not hold it");
  return std::nullopt;
}

}  // namespace vdmeta
