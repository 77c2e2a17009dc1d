#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "json/message_json.hpp"
#include "math/transfer.hpp"

namespace vdmeta {
namespace {

[[noreturn]] void reject(const std::string& path, const Json& value, std::string_view wanted) {
  constexpr size_t kLongestQuote = 40;
  const std::string text = value.is_structured() ? fmt::format("an {}", value.type_name())
                                                 : format_json(value).substr(0, kLongestQuote);
  fail("{} is {}; it must be {}", path.empty() ? "the value" : path, text, wanted);
}

std::string codes_from_nits(const Json& array, const std::string& path) {
  if (!array.is_array()) reject(path, array, "an array of nits");
  std::string codes;
  for (const Json& nits : array) {
    if (!nits.is_number() || nits < 0 || nits > kPqPeakNits) {
      reject(fmt::format("{}[{}]", path, codes.size()), nits, "0 to 10000 nits");
    }
    codes.push_back(static_cast<char>(nearest_code(code_from_nits(nits.get<double>()))));
  }
  return codes;
}

void read_object(const Json& json, Message& message, const MessageType& type,
                 const std::string& path);

void read_value(const Json& value, Message& message, const Field& field, const std::string& path) {
  switch (field.kind) {
    case FieldKind::message:
      read_object(value, field.put_message(message), *field.type, path);
      break;
    case FieldKind::light_codes:
      field.put_codes(message, codes_from_nits(value, path));
      break;
    case FieldKind::boolean:
      if (!value.is_boolean()) reject(path, value, "true or false");
      field.put(message, value.get<bool>() ? 1 : 0);
      break;
    case FieldKind::enumeration: {
      const auto number =
          value.is_string() ? number_of(field.spellings, value.get<std::string>()) : std::nullopt;
      if (!number) reject(path, value, fmt::format("one of {}", fmt::join(field.spellings, ", ")));
      field.put(message, *number);
      break;
    }
    default:
      if (!value.is_number() || !put_number(message, field, value.get<double>()))
        reject(path, value, field.kind == FieldKind::uint32 ? "a whole number from 0" : "a number");
  }
}

std::string unknown_fields_in(const Json& value, const std::string& path) {
  const auto bytes = value.is_string() ? parse_hex(value.get<std::string>()) : std::nullopt;
  if (!bytes || !field_numbers_in(as_text(*bytes)))
    reject(path, value, "protobuf fields in hexadecimal");
  return std::string(as_text(*bytes));
}

[[noreturn]] void reject_key(const MessageType& type, const std::string& path) {
  std::vector<std::string_view> names(type.fields.size());
  std::ranges::transform(type.fields, names.begin(), &Field::name);
  fail("{} is not a known key; the keys here are {}", path, fmt::join(names, ", "));
}

void read_object(const Json& json, Message& message, const MessageType& type,
                 const std::string& path) {
  if (!json.is_object()) reject(path, json, "an object");
  for (const auto& item : json.items()) {
    const std::string key = lower_case(trim(item.key()));
    const std::string inner = path.empty() ? key : fmt::format("{}.{}", path, key);
    const Json& value = item.value();
    if (key == "comment" || key == "$schema" || value.is_null()) continue;
    if (key == kUnknownFieldsKey) {
      type.mutable_unknown(message) = unknown_fields_in(value, inner);
      continue;
    }
    const Field* field = field_named(type, key);
    if (field == nullptr) reject_key(type, inner);
    if (!field->is_repeated) {
      read_value(value, message, *field, inner);
      continue;
    }
    if (!value.is_array()) reject(inner, value, "an array");
    for (size_t index = 0; index < value.size(); ++index) {
      read_value(value[index], message, *field, fmt::format("{}[{}]", inner, index));
    }
  }
}

}  // namespace

void from_json(const Json& json, Message& message, const MessageType& type) {
  read_object(json, message, type, "");
}

std::optional<int> number_of(Spellings names, std::string_view text) {
  std::string plain = lower_case(trim(text));
  std::ranges::replace(plain, '_', '-');
  const auto found = std::ranges::find(names, plain);
  return found == names.end() ? std::nullopt
                              : std::optional(static_cast<int>(found - names.begin()));
}

}  // namespace vdmeta
