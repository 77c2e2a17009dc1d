// The JSON form of the schema's messages (spec 7.2).
#pragma once

#include "files/json.hpp"
#include "payload/fields.hpp"

namespace vdmeta {

enum class Defaults { omit, show };

/// Keys are the fields' names, enums are their spellings, and light codes are nits.
Json to_json(const Message& message, const MessageType& type, Defaults defaults);
template <std::derived_from<Message> Concrete>
Json to_json(const Concrete& message, Defaults defaults = Defaults::omit) {
  return to_json(message, type_of(message), defaults);
}

class Look;
/// The values of each effect that is set, by its name.
Json to_json(const Look& look);

/// The reverse. Keys may be in either case, and one that the schema lacks is an error. Ranges are
/// left to check_fields().
void from_json(const Json& json, Message& message, const MessageType& type);
template <std::derived_from<Message> Concrete>
void from_json(const Json& json, Concrete& message) {
  from_json(json, message, type_of(message));
}

/// The number of an enum's value. Either case is taken, and '_' for '-'.
std::optional<int> number_of(Spellings names, std::string_view text);

/// Fields from a later release, as the hexadecimal of their wire format.
inline constexpr const char* kUnknownFieldsKey = "unknown_fields";

}  // namespace vdmeta
