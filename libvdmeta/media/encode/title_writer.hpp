#pragma once

#include <vector>

#include "codec/picture_spool.hpp"
#include "mux/muxer.hpp"
#include "mux/side_tracks.hpp"
#include "records/payload_stream.hpp"

namespace vdmeta {

/// A title that has been encoded and measured.
struct EncodedTitle {
  Codec codec = Codec::hevc;
  CodedFormat format;
  Bytes headers;
  AVRational time_base{};
  /// Each frame's time in the source.
  std::vector<int64_t> ticks;
  /// Set for HDR10.
  std::optional<MasteringDisplay> mastering;
  ContentLight content_light;
  /// What was asked for, which the result is compared with.
  std::optional<double> bitrate;
  std::optional<double> max_bitrate;
  bool has_apple_tags = false;
};

/// Writes the pictures, with their records and the standard signalling, into a container.
void write_title(const EncodedTitle& title, PictureSpool& pictures, PayloadSource& records,
                 std::span<const std::unique_ptr<SideTracks>> side_tracks, OutputFile& output,
                 Container container);

}  // namespace vdmeta
