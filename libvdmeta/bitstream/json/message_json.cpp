#include "json/message_json.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/bytes.hpp"
#include "base/text.hpp"
#include "effects/field.hpp"
#include "math/transfer.hpp"

namespace vdmeta {
namespace {

/// Three digits tell the codes, which are 6% apart, from each other.
Json nits_array(ByteView codes) {
  static const auto table = [] {
    std::array<double, kHighestCode + 1> nits{};
    for (int code = 0; code <= kHighestCode; ++code) {
      nits[code] = round_to_digits(nits_from_code(code), 3);
    }
    return nits;
  }();
  Json array = Json::array();
  for (const uint8_t code : codes) {
    array.push_back(table[code] >= 100 ? Json(std::lround(table[code])) : Json(table[code]));
  }
  return array;
}

Json value_to_json(const Message& message, const Field& field, int index, Defaults defaults) {
  switch (field.kind) {
    case FieldKind::message:
      return to_json(field.get_message(message, index), *field.type, defaults);
    case FieldKind::light_codes:
      return nits_array(as_bytes(field.get_codes(message)));
    case FieldKind::boolean:
      return field.get(message, index) != 0;
    case FieldKind::enumeration:
      return field.spellings[static_cast<size_t>(field.get(message, index))];
    case FieldKind::float32:
      return shortest_decimal(static_cast<float>(field.get(message, index)));
    case FieldKind::float64:
      return field.get(message, index);
    case FieldKind::uint32:
      break;
  }
  return std::llround(field.get(message, index));
}

/// Whether the field's default means something: an absent sequence is not an empty one.
bool has_meaningful_default(const Field& field) {
  if (field.kind != FieldKind::message) return field.kind != FieldKind::light_codes;
  return std::ranges::none_of(field.type->fields,
                              [](const Field& own) { return own.rule.mandatory; });
}

}  // namespace

Json to_json(const Message& message, const MessageType& type, Defaults defaults) {
  Json object = Json::object();
  for (const Field& field : type.fields) {
    const std::string name(field.name);
    if (field.is_repeated) {
      for (int index = 0; index < field.count(message); ++index)
        object[name].push_back(value_to_json(message, field, index, defaults));
    } else if (field.count(message) > 0 ||
               (defaults == Defaults::show && has_meaningful_default(field))) {
      object[name] = value_to_json(message, field, 0, defaults);
    }
  }
  if (const std::string& unknown = type.unknown(message); !unknown.empty())
    object[kUnknownFieldsKey] = to_hex(as_bytes(unknown));
  return object;
}

Json to_json(const Look& look) {
  Json object = Json::object();
  for (int number = 0; number < v1::Effect_ARRAYSIZE; ++number) {
    const auto effect = static_cast<v1::Effect>(number);
    for (size_t i = 0; look.has(effect) && i < parameters_of(effect).size(); ++i) {
      object[spelling(effect)].push_back(std::round(look[effect][i] * 1e6) / 1e6 + 0.0);
    }
  }
  return object;
}

}  // namespace vdmeta
