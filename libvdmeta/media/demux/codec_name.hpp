#pragma once

#include "demux/demuxer.hpp"
#include "manifest/codec_string.hpp"

namespace vdmeta {

/// What a manifest calls the video, or "" if it is not in MP4.
inline std::string codec_string_of(const Demuxer& input) {
  const AVCodecParameters& video = *input.video().codecpar;
  if (!input.config() || !input.is_format("mov")) return "";
  const ColourTags colour = completed(colour_tags(video), input.container_colour());
  return codec_string(
      input.config()->format.codec, tag_text(video.codec_tag), extradata_of(video),
      {colour.primaries, colour.transfer, colour.matrix, colour.range == AVCOL_RANGE_JPEG ? 1 : 0});
}

}  // namespace vdmeta
