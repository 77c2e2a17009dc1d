// What a container says about a video track, in our terms.
#pragma once

#include <optional>

#include "ffmpeg/ffmpeg.hpp"
#include "layout/layout.hpp"
#include "math/primaries.hpp"

namespace vdmeta {

/// Code points of ITU-T H.273.
struct ColourTags {
  AVColorPrimaries primaries = AVCOL_PRI_UNSPECIFIED;
  AVColorTransferCharacteristic transfer = AVCOL_TRC_UNSPECIFIED;
  AVColorSpace matrix = AVCOL_SPC_UNSPECIFIED;
  AVColorRange range = AVCOL_RANGE_UNSPECIFIED;
  bool operator==(const ColourTags&) const = default;
};

inline constexpr ColourTags kHdr10Tags{AVCOL_PRI_BT2020, AVCOL_TRC_SMPTE2084, AVCOL_SPC_BT2020_NCL,
                                       AVCOL_RANGE_MPEG};
inline constexpr ColourTags kSrgbVideoTags{AVCOL_PRI_BT709, AVCOL_TRC_IEC61966_2_1, AVCOL_SPC_BT709,
                                           AVCOL_RANGE_MPEG};

inline bool is_hdr_transfer(AVColorTransferCharacteristic transfer) {
  return transfer == AVCOL_TRC_SMPTE2084 || transfer == AVCOL_TRC_ARIB_STD_B67;
}

ColourTags colour_tags(const AVCodecParameters& parameters);
ColourTags colour_tags(const AVFrame& frame);
void set_colour_tags(AVCodecParameters& parameters, const ColourTags& tags);
void set_colour_tags(AVCodecContext& context, const ColourTags& tags);
/// `tags`, with those of `fallback` where it has none.
ColourTags completed(ColourTags tags, const ColourTags& fallback);
/// Whether they differ in something that both state.
bool disagree(const ColourTags& a, const ColourTags& b);
std::string describe(const ColourTags& tags);

/// Empty where the track has none of this type.
ByteView side_data(const AVStream& stream, AVPacketSideDataType type);
/// Adds or replaces.
void set_side_data(AVStream& stream, AVPacketSideDataType type, ByteView data);

void remove_side_data(AVStream& stream, AVPacketSideDataType type);

/// The Matroska tag that holds Spherical Video V1.
inline constexpr const char* kSphericalV1Key = "spherical-video";

/// Gives only the tags that FFmpeg reads.
LayoutHints read_sphere_tags(const AVStream& stream);
LayoutHints read_display_matrix(const AVStream& stream);
/// Null where the track is not Dolby Vision.
const AVDOVIDecoderConfigurationRecord* read_dolby_vision(const AVStream& stream);
void remove_sphere_tags(AVStream& stream);
void write_sphere_tags(AVStream& stream, const v1::Sequence& sequence);

std::optional<MasteringDisplay> read_mastering(const AVStream& stream);
std::optional<MasteringDisplay> read_mastering(const AVFrame& frame);
std::optional<ContentLight> read_content_light(const AVStream& stream);
std::optional<ContentLight> read_content_light(const AVFrame& frame);
void write_hdr10_tags(AVStream& stream, const MasteringDisplay& display, const ContentLight& light);

}  // namespace vdmeta
