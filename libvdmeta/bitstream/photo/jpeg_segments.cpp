#include "photo/jpeg_segments.hpp"
#include <algorithm>
#include <optional>

namespace vdmeta {

namespace {

constexpr uint8_t kStartOfScan = 0xda;
constexpr uint8_t kEndOfImage = 0xd9;
constexpr uint8_t kPayloadMarker = 0xe9;
constexpr std::string_view kPayloadLabel{"vdmeta\0", 7};

/// Takes the next marker from `rest`, and its segment if it has one. It passes over any coded data.
std::optional<JpegSegment> next_segment(ByteView& rest) {
  // In coded data, 0xff is followed by 0 or by a restart marker. Another 0xff is padding.
  const auto is_marker = [](uint8_t first, uint8_t second) {
    return first == 0xff && second > 1 && second != 0xff && (second < 0xd0 || second > 0xd8);
  };
  rest = {std::ranges::adjacent_find(rest, is_marker), rest.end()};
  if (rest.size() >= 2 && rest[1] == kEndOfImage) {
    rest = rest.subspan(2);
    return JpegSegment{kEndOfImage, {}};
  }
  const size_t size = rest.size() < 4 ? 0 : read_big_endian(rest.subspan(2, 2));
  if (size < 2 || 2 + size > rest.size()) return std::nullopt;
  const JpegSegment segment{rest[1], rest.subspan(4, size - 2)};
  rest = rest.subspan(2 + size);
  return segment;
}

}  // namespace

std::vector<JpegSegment> jpeg_segments(ByteView file) {
  std::vector<JpegSegment> segments;
  if (!as_text(file).starts_with("\xff\xd8")) return segments;
  while (const std::optional<JpegSegment> segment = next_segment(file)) {
    if (segment->marker == kStartOfScan || segment->marker == kEndOfImage) break;
    segments.push_back(*segment);
  }
  return segments;
}

ByteView after_jpeg(ByteView file) {
  while (const std::optional<JpegSegment> segment = next_segment(file)) {
    if (segment->marker == kEndOfImage) return file;
  }
  return {};
}

void append_jpeg_segment(Bytes& file, uint8_t marker, std::string_view label, ByteView content) {
  append_big_endian(file, 0xff00U | marker, 2);
  append_big_endian(file, 2 + label.size() + content.size(), 2);
  append(file, as_bytes(label));
  append(file, content);
}

Bytes read_jpeg_payload(ByteView file) {
  Bytes payload;
  for (const auto& [marker, content] : jpeg_segments(file)) {
    if (marker == kPayloadMarker && as_text(content).starts_with(kPayloadLabel))
      append(payload, content.subspan(kPayloadLabel.size()));
  }
  return payload;
}

void append_jpeg_payload(Bytes& file, ByteView payload) {
  while (!payload.empty()) {
    const size_t count = std::min(payload.size(), kMostSegmentBytes - kPayloadLabel.size());
    append_jpeg_segment(file, kPayloadMarker, kPayloadLabel, payload.first(count));
    payload = payload.subspan(count);
  }
}

}  // namespace vdmeta
