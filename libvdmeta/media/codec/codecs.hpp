// The codecs that carry our metadata. nal/syntax.hpp has what differs in their bitstreams.
#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "codec/video_encoder.hpp"
#include "delivery/targets.hpp"

namespace vdmeta {

struct CodecTraits {
  Codec codec;
  /// As --codec takes it. It is FFmpeg's name for a raw stream too.
  const char* name;
  /// The codec's name as people write it, such as "H.264".
  const char* title;
  AVCodecID id;
  /// Those of a raw stream. A codec with none is not written raw, nor in TS or MOV.
  std::vector<std::string_view> extensions;
  /// Its sample entry in MP4, for a track whose samples hold no parameter sets.
  uint32_t sample_entry;
  /// FFmpeg's filter that edits its parameter sets.
  const char* header_filter;
  /// That filter's options for the primaries, transfer, matrix and full range.
  std::array<const char*, 4> colour_options;
  /// Whether a HEIF still can be made of it.
  bool codes_stills;
  bool fits_webm;
  /// Whether its headers can hide the bottom of a picture.
  bool hides_rows;
  double default_crf;
  double highest_crf;
  /// The least change of CRF that is worth making.
  double crf_step;
  /// Whether its encoder keeps to a bit rate by itself. In one pass, SVT-AV1 can miss an average by
  /// half, and has no cap on top of one.
  bool controls_rate;

  std::unique_ptr<VideoEncoder> (*make_encoder)(const CodedFormat&, const CodecOptions&);
  /// The flag that passes options to that encoder, and where its value is kept.
  const char* params_flag;
  std::string CodecOptions::* params;
};

std::span<const CodecTraits> all_codecs();
const CodecTraits& traits_of(Codec codec);
/// The user's, or else the codec's default.
double crf_of(const CodecOptions& options);
/// Null for a codec that cannot carry our metadata.
const CodecTraits* find_codec(AVCodecID id);
/// The codec whose raw streams have this extension, or null.
const CodecTraits* find_codec(std::string_view extension);
/// As in "HEVC, H.264 or AV1".
std::string codec_titles();
std::string codec_titles(const DeliveryTarget& target);

}  // namespace vdmeta
