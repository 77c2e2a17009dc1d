#include "payload/rules.hpp"

#include <algorithm>
#include <array>

namespace vdmeta {
namespace {

using enum Rule;
using enum Severity;

constexpr auto kRules = std::to_array<RuleInfo>({
    {nal_syntax, "nal-syntax", error, "3.1", "NAL units are framed and escaped correctly"},
    {sei_syntax, "sei-syntax", error, "3.1", "SEI messages fit in their NAL unit"},
    {payload_size, "payload-size", error, "1.1", "A payload is 21 bytes to 2 MiB long"},
    {payload_crc, "payload-crc", error, "1.1", "A payload's CRC matches"},
    {payload_version, "payload-version", error, "1.2", "A payload's version is one we can read"},
    {payload_syntax, "payload-syntax", error, "1.1", "A payload holds a well-formed message"},
    {field_missing, "field-missing", error, "1.3", "Mandatory fields are present"},
    {field_range, "field-range", error, "1.3", "Values and counts are within their ranges"},
    {light_layout, "light-layout", error, "1.4", "Light data has the size its sequence gives"},
    {light_order, "light-order", error, "1.4", "A tile's quantiles never fall"},
    {record_missing, "record-missing", error, "3.1", "Every picture has a record"},
    {record_doubled, "record-doubled", error, "3.1", "No picture has two records"},
    {record_position, "record-position", error, "3.1",
     "A record comes before the picture's slices, in their temporal layer"},
    {sequence_missing, "sequence-missing", error, "3.2",
     "Every random-access picture describes the sequence"},
    {time_order, "time-order", warning, "1.5", "Content time never falls within a scene"},
    {projection_sei_missing, "projection-sei-missing", warning, "3.3",
     "Random-access pictures have the standard 360-degree SEI"},
    {projection_sei_mismatch, "projection-sei-mismatch", error, "3.3",
     "The standard 360-degree SEI agrees with the sequence"},
    {colour_untagged, "colour-untagged", warning, "3.4",
     "The parameter sets give the colour space"},
    {hdr10_sei_missing, "hdr10-sei-missing", warning, "3.4",
     "PQ video has mastering display and content light SEI"},
    {content_light_low, "content-light-low", warning, "3.4",
     "MaxCLL and MaxFALL cover the measured light"},
    {container_tags_missing, "container-tags-missing", warning, "3.5",
     "A container that can hold 360-degree tags has them"},
    {container_mismatch, "container-mismatch", error, "3.5",
     "The container's tags agree with the bitstream"},
    {container_hdr10_mismatch, "container-hdr10-mismatch", warning, "3.5",
     "The container's HDR10 values agree with the SEI"},
    {packing_size, "packing-size", error, "2.5",
     "The picture holds the exposures that its sequence lists"},
    {picture_shape, "picture-shape", warning, "2.3", "The picture has its projection's shape"},
    {codec_level, "codec-level", warning, "3.6", "The picture is within level 6.2"},
    {stream_damaged, "stream-damaged", error, "3.6", "The stream can be read to its end"},
    {light_mismatch, "light-mismatch", error, "1.6", "Light data describes the decoded picture"},
    {light_shifted, "light-shifted", error, "1.6",
     "Light data fits its own picture better than a neighbour"},
    {effect_weights, "effect-weights", error, "9.2",
     "A track's weights give each keyframe's values"},
    {container_yaw_sign, "container-yaw-sign", warning, "3.5",
     "The container counts yaw anticlockwise"},
    {picture_arrangement, "picture-arrangement", warning, "3.5",
     "No tag turns or crops the picture, or puts its right eye first"},
    {chroma_siting, "chroma-siting", warning, "3.5",
     "The container and the parameter sets agree on where chroma lies"},
    {parameter_sets_in_samples, "parameter-sets-in-samples", warning, "3.5",
     "The samples of an hvc1 or avc1 track hold no parameter sets"},
    {non_packed_flag, "non-packed-flag", warning, "3.6",
     "A stream with 360-degree SEI does not claim to have none"},
    {level_bit_rate, "level-bit-rate", warning, "3.6", "The stream keeps to its level's bit rate"},
    {rate_cap, "rate-cap", warning, "3.6", "The stream keeps to the cap that its encoder notes"},
    {target_codec, "target-codec", error, "3.9", "The target decodes this codec, depth and chroma"},
    {target_size, "target-size", error, "3.9",
     "The target decodes pictures of this size at this rate"},
    {target_level, "target-level", error, "3.9", "The stream claims no level past the target's"},
    {target_rate, "target-rate", error, "3.9", "The stream keeps to the target's bit rate"},
    {target_key_frames, "target-key-frames", error, "3.9",
     "Key frames are as near together as the target needs"},
    {target_tags, "target-tags", error, "3.9",
     "The container and its tags are those that the target reads"},
    {package_segments, "package-segments", error, "3.10",
     "Each segment is there, starts with a key frame, and lasts as long as stated"},
    {package_alignment, "package-alignment", error, "3.10",
     "Every rung's segments start at the same times"},
    {package_light, "package-light", error, "3.10", "Every rung has the same records"},
    {package_claims, "package-claims", error, "3.10", "What a manifest says of a rung is true"},
    {package_claims_loose, "package-claims-loose", warning, "3.10",
     "A manifest gives each rung's codecs and range, and a bandwidth near its own"},
    {sdr_colour, "sdr-colour", error, "11", "A picture with an SDR mapping is not PQ or HLG"},
});

constexpr bool is_in_enum_order() {
  for (size_t i = 0; i < kRules.size(); ++i) {
    if (static_cast<size_t>(kRules[i].rule) != i) return false;
  }
  return true;
}
static_assert(is_in_enum_order());

}  // namespace

std::span<const RuleInfo> all_rules() { return kRules; }

std::optional<Rule> rule_named(std::string_view id) {
  const auto found = std::ranges::find(kRules, id, &RuleInfo::id);
  return found == kRules.end() ? std::nullopt : std::optional(found->rule);
}

const RuleInfo& info(Rule rule) { return kRules.at(static_cast<size_t>(rule)); }

}  // namespace vdmeta
