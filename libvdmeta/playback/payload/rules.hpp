// Everything that can be wrong with a stream. The ids are a contract: users waive rules by them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace vdmeta {

enum class Rule {
  nal_syntax,
  sei_syntax,
  payload_size,
  payload_crc,
  payload_version,
  payload_syntax,
  field_missing,
  field_range,
  light_layout,
  light_order,
  record_missing,
  record_doubled,
  record_position,
  sequence_missing,
  time_order,
  projection_sei_missing,
  projection_sei_mismatch,
  colour_untagged,
  hdr10_sei_missing,
  content_light_low,
  container_tags_missing,
  container_mismatch,
  container_hdr10_mismatch,
  packing_size,
  picture_shape,
  codec_level,
  stream_damaged,
  light_mismatch,
  light_shifted,
  effect_weights,
  container_yaw_sign,
  picture_arrangement,
  chroma_siting,
  parameter_sets_in_samples,
  non_packed_flag,
  level_bit_rate,
  rate_cap,
  target_codec,
  target_size,
  target_level,
  target_rate,
  target_key_frames,
  target_tags,
  package_segments,
  package_alignment,
  package_light,
  package_claims,
  package_claims_loose,
  sdr_colour,
};

enum class Severity { warning, error };

struct RuleInfo {
  Rule rule;
  std::string_view id;
  Severity severity;
  std::string_view clause;  ///< of the specification
  std::string_view summary;
};

std::span<const RuleInfo> all_rules();
const RuleInfo& info(Rule rule);
std::optional<Rule> rule_named(std::string_view id);

inline bool needs_decoding(Rule rule) {
  return rule == Rule::light_mismatch || rule == Rule::light_shifted;
}

/// These are checked only against a target, and those only in a package.
inline bool needs_target(Rule rule) { return info(rule).id.starts_with("target-"); }
inline bool needs_package(Rule rule) { return info(rule).id.starts_with("package-"); }

/// One breach of a rule.
struct Problem {
  Rule rule;
  std::string message;
};

}  // namespace vdmeta
