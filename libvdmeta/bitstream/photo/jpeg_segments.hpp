#pragma once

#include "base/bytes.hpp"

namespace vdmeta {

// The segments of a JPEG file.

inline constexpr uint8_t kJpegApp1 = 0xe1;
inline constexpr uint8_t kJpegApp2 = 0xe2;
inline constexpr size_t kMostSegmentBytes = 65533;

struct JpegSegment {
  uint8_t marker = 0;
  /// After its length.
  ByteView content;
};

/// Those before the first scan, as far as they are whole.
std::vector<JpegSegment> jpeg_segments(ByteView file);

/// What follows the end of the first picture.
ByteView after_jpeg(ByteView file);

void append_jpeg_segment(Bytes& file, uint8_t marker, std::string_view label, ByteView content);

/// Our payload (spec 3.7), or nothing.
Bytes read_jpeg_payload(ByteView file);
void append_jpeg_payload(Bytes& file, ByteView payload);

}  // namespace vdmeta
