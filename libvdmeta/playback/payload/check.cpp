#include "payload/check.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "geometry/tiling.hpp"
#include "math/transfer.hpp"
#include "payload/effect_parameters.hpp"
#include "payload/message_text.hpp"

namespace vdmeta {
namespace {

using Verdict = std::optional<Problem>;

template <typename... Parts>
Problem out_of_range(const Parts&... parts) {
  return {Rule::field_range, text_of(parts...)};
}

/// Its message starts where the field's name ends.
Verdict check_value(const Message& message, const Field& field, int index) {
  if (field.kind == FieldKind::message) {
    Verdict verdict = check_fields(field.get_message(message, index), *field.type);
    if (verdict) verdict->message.insert(0, ".");
    return verdict;
  }
  if (field.kind == FieldKind::light_codes) {
    const size_t zero = field.get_codes(message).find('\0');
    if (zero == std::string::npos) return std::nullopt;
    return out_of_range("[", zero, "] is code 0; light codes are 1 to 255");
  }
  const double value = field.get(message, index);
  if (!std::isfinite(value)) return out_of_range(" is ", value, "; it must be finite");
  // A bound such as 0.1 must admit the float that is nearest to it.
  const auto bound = [&](double limit) -> double {
    return field.kind == FieldKind::float32 ? static_cast<float>(limit) : limit;
  };
  const FieldRule& rule = field.rule;
  if (rule.has_range && (value < bound(rule.min) || value > bound(rule.max)))
    return out_of_range(" is ", value, "; it must be ", rule.min, " to ", rule.max);
  return std::nullopt;
}

Verdict check_field(const Message& message, const Field& field) {
  const int count = field.count(message);
  if (count == 0 && field.rule.mandatory) return Problem{Rule::field_missing, " is missing"};
  if (field.rule.max_count > 0 && count > field.rule.max_count)
    return out_of_range(" has ", count, " entries; the limit is ", field.rule.max_count);
  for (int index = 0; index < count; ++index) {
    if (Verdict verdict = check_value(message, field, index)) {
      if (field.is_repeated) verdict->message.insert(0, text_of("[", index, "]"));
      return verdict;
    }
  }
  return std::nullopt;
}

size_t tile_count(const v1::Tiling& tiling) {
  const auto& columns = tiling.columns();
  return std::accumulate(columns.begin(), columns.end(), size_t{0});
}

Verdict check_sequence(const v1::Sequence& sequence) {
  if (const size_t tiles = tile_count(sequence.tiling()); tiles > kMaxTiles) {
    return out_of_range("sequence.tiling has ", tiles, " tiles; the limit is ", kMaxTiles);
  }
  const v1::ViewTable& table = sequence.view_table();
  if (const size_t views = size_t{table.columns()} * table.rows(); views > kMaxTiles) {
    return out_of_range("sequence.view_table has ", views, " views; the limit is ", kMaxTiles);
  }
  if (const v1::ExposurePacking& packing = sequence.packing(); sequence.has_packing()) {
    const std::set whites(packing.white_nits().begin(), packing.white_nits().end());
    if (whites.size() < 2 || std::ssize(whites) != packing.white_nits_size() ||
        packing.rows() % 2 != 0 || packing.guard_rows() % 2 != 0) {
      return out_of_range("sequence.packing needs 2 to 4 different whites, and even rows");
    }
  }
  if (const int most = std::max(sequence.effects().tracks_size(), sequence.effects().trims_size());
      most > kMostTracks) {
    return out_of_range("sequence.effects has ", most, " tracks or trims; the limit is ",
                        kMostTracks);
  }
  if (Verdict verdict = check_effect_values(sequence.effects(), true)) {
    verdict->message.insert(0, "sequence.effects.");
    return verdict;
  }
  const auto& ranks = sequence.quantiles();
  if (std::adjacent_find(ranks.begin(), ranks.end(), std::greater_equal{}) != ranks.end()) {
    return out_of_range("sequence.quantiles are ", list_text(ranks), "; they must rise");
  }
  return std::nullopt;
}

}  // namespace

Verdict check_fields(const Message& message, const MessageType& type) {
  for (const Field& field : type.fields) {
    if (Verdict verdict = check_field(message, field)) {
      verdict->message.insert(0, field.name);
      return verdict;
    }
  }
  const std::string& unknown = type.unknown(message);
  if (unknown.empty()) return std::nullopt;
  // Protobuf files an unknown enum value, or a value of the wrong type, among the unknown fields.
  for (const int number : field_numbers_in(unknown).value_or(std::vector<int>())) {
    const auto field = std::ranges::find(type.fields, number, &Field::number);
    if (field != type.fields.end())
      return out_of_range(field->name, " has a value that its version does not define");
  }
  return std::nullopt;
}

Verdict check_record(const v1::Record& record) {
  if (Verdict verdict = check_fields(record)) return verdict;
  for (const v1::LightSource& source : record.sources()) {
    if (source.lux().size() != 3)
      return out_of_range("a source's lux has ", source.lux().size(), " values; it needs 3");
  }
  if (const size_t nodes = tile_count(record.sdr().nodes());
      nodes != static_cast<size_t>(record.sdr().gains_size()))
    return out_of_range("sdr.gains has ", record.sdr().gains_size(), " values; its nodes need ",
                        nodes);
  return record.has_sequence() ? check_sequence(record.sequence()) : std::nullopt;
}

Verdict check_light(const v1::Record& record, const v1::Sequence& sequence) {
  if (record.has_sdr() && sequence.has_packing())
    return out_of_range("the record has an SDR mapping, and its sequence has packed exposures");
  const v1::Light& light = record.light();
  const size_t tiles = tile_count(sequence.tiling());
  const size_t ranks = sequence.quantiles_size();
  for (const auto& [name, size, needed] : {
           std::tuple{"tile_percentiles", light.tile_percentiles().size(), tiles},
           std::tuple{"tile_averages", light.tile_averages().size(), tiles},
           std::tuple{"tile_quantiles", light.tile_quantiles().size(), tiles * ranks},
           std::tuple{"view_percentiles", light.view_percentiles().size(),
                      size_t{sequence.view_table().columns()} * sequence.view_table().rows()},
       }) {
    if (size == needed) continue;
    return Problem{Rule::light_layout,
                   text_of("light.", name, " has ", size, " values; the sequence needs ", needed)};
  }
  if (const size_t count = record.tile_disparities_size(); count != 0 && count != tiles) {
    return Problem{Rule::light_layout, text_of("tile_disparities has ", count,
                                               " values; the sequence needs ", tiles, ", or none")};
  }
  const std::span codes = codes_in(light.tile_quantiles());
  for (size_t tile = 0; tile < tiles; ++tile) {
    int least_step = 0;
    for (size_t at = tile * ranks + 1; at < (tile + 1) * ranks; ++at)
      least_step = std::min(least_step, codes[at] - codes[at - 1]);
    if (least_step < 0) {
      return Problem{Rule::light_order, text_of("light.tile_quantiles fall in tile ", tile)};
    }
  }
  return std::nullopt;
}

}  // namespace vdmeta
