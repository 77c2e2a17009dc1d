#include "photo/still_tags.hpp"

#include <algorithm>

#include "photo/gpano.hpp"
#include "photo/jpeg_segments.hpp"

namespace vdmeta {

namespace {

using namespace std::string_view_literals;

/// Numbers in either byte order. Past the end, they are 0.
struct Numbers {
  ByteView bytes;
  bool is_little_endian = false;

  [[nodiscard]] ByteView part(uint64_t at, uint64_t size) const {
    return at + size <= bytes.size() ? bytes.subspan(at, size) : ByteView();
  }

  [[nodiscard]] uint64_t get(uint64_t at, size_t size) const {
    const ByteView field = part(at, size);
    Bytes ordered(field.begin(), field.end());
    if (is_little_endian) std::ranges::reverse(ordered);
    return read_big_endian(ordered);
  }
};

void add_orientation(const char* place, const Orientation& orientation, StillTags& tags) {
  tags.statements.push_back({Origin::container, place, {.orientation = orientation}});
}

/// A TIFF file's first directory. EXIF has the same form. Returns whether another follows.
bool read_directory(ByteView tiff, const char* place, StillTags& tags) {
  constexpr uint64_t kOrientation = 274;
  constexpr uint64_t kShort = 3;
  constexpr std::array<Orientation, 8> kOrientations{{{false, false, false},
                                                      {false, true, false},
                                                      {false, true, true},
                                                      {false, false, true},
                                                      {true, false, false},
                                                      {true, true, false},
                                                      {true, true, true},
                                                      {true, false, true}}};
  const Numbers numbers{tiff, as_text(tiff).starts_with("II")};
  const uint64_t start = numbers.get(4, 4);
  const uint64_t end = start + 2 + 12 * numbers.get(start, 2);
  for (uint64_t at = start + 2; at < end && at < tiff.size(); at += 12) {
    const uint64_t value = numbers.get(at + 8, numbers.get(at + 2, 2) == kShort ? 2 : 4);
    const uint64_t tag = numbers.get(at, 2);
    if (tag == kOrientation && value >= 1 && value <= 8)
      add_orientation(place, kOrientations[value - 1], tags);
  }
  return numbers.get(end, 4) != 0;
}

void read_jpeg_tags(ByteView file, StillTags& tags) {
  for (const auto& [marker, segment] : jpeg_segments(file)) {
    const std::string_view text = as_text(segment);
    if (marker == 0xe1 && text.starts_with("Exif\0\0"sv))
      read_directory(segment.subspan(6), "EXIF", tags);
    if (marker == 0xe1 && text.find("ns.google.com/photos/1.0/image/") != std::string_view::npos)
      tags.other_pictures = "a second picture in its XMP, such as a right eye";
    // The type of an entry of the multi-picture format that is one of several views.
    if (marker == 0xe2 && text.starts_with("MPF\0"sv) &&
        (text.find("\0\2\0\2"sv) != std::string_view::npos ||
         text.find("\2\0\2\0"sv) != std::string_view::npos))
      tags.other_pictures = "further views, such as a right eye";
  }
}

void read_png_tags(ByteView file, StillTags& tags) {
  constexpr double kUnits = 100000;
  const Numbers numbers{file};
  bool is_srgb = false;
  for (uint64_t at = 8; at < file.size(); at += 12 + numbers.get(at, 4)) {
    const std::string_view type = as_text(numbers.part(at + 4, 4));
    const Numbers chunk{numbers.part(at + 8, numbers.get(at, 4))};
    const auto number = [&](uint64_t index) {
      return static_cast<double>(chunk.get(4 * index, 4)) / kUnits;
    };
    const auto point = [&](uint64_t index) {
      return Chromaticity{number(index), number(index + 1)};
    };
    if (type == "eXIf") read_directory(chunk.bytes, "EXIF", tags);
    if (type == "acTL" && chunk.get(0, 4) > 1)
      tags.other_pictures = "an animation (name it .apng to read that)";
    if (type == "cICP" && chunk.bytes.size() == 4)
      std::ranges::copy(chunk.bytes, tags.code_points.emplace().begin());
    if (type == "gAMA" && number(0) > 0.1 && number(0) < 10) tags.gamma = 1 / number(0);
    if (type == "cHRM") tags.primaries = {point(2), point(4), point(6), point(0)};
    if (type == "sTER") {
      tags.statements.push_back({Origin::container, "PNG's sTER chunk"});
      LayoutHints& hints = tags.statements.back().hints;
      // The second eye starts at a multiple of 8 columns.
      if (numbers.get(16, 4) % 16 == 0) {
        hints.set_eyes(v1::STEREO_SIDE_BY_SIDE, chunk.get(0, 1) == 0);
      } else {
        hints.odd_stereo = "stereo with a gap between the eyes";
      }
    }
    is_srgb = is_srgb || type == "sRGB";
  }
  if (is_srgb) tags.gamma.reset();
  if (is_srgb || (tags.primaries && !is_usable(*tags.primaries))) tags.primaries.reset();
}

/// SMPTE ST 268, table 2.
void read_dpx_tags(ByteView file, StillTags& tags) {
  const uint64_t code = Numbers{file, file[0] == 'X'}.get(768, 2);
  if (code < 8)
    add_orientation("the DPX header", {(code & 4) != 0, (code & 1) != 0, (code & 2) != 0}, tags);
}

}  // namespace

StillTags read_still_tags(ByteView file) {
  StillTags tags;
  const std::string_view text = as_text(file);
  if (text.starts_with("\xff\xd8")) read_jpeg_tags(file, tags);
  if (text.starts_with("\x89PNG")) read_png_tags(file, tags);
  if (text.starts_with("SDPX") || text.starts_with("XPDS")) read_dpx_tags(file, tags);
  if ((text.starts_with("II*\0"sv) || text.starts_with("MM\0*"sv)) &&
      read_directory(file, "TIFF's tags", tags))
    tags.other_pictures = "further pages";
  tags.statements.push_back({Origin::container, "GPano", read_gpano(text)});
  return tags;
}

}  // namespace vdmeta
