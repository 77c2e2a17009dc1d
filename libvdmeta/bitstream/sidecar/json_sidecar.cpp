#include "sidecar/json_sidecar.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "json/message_json.hpp"
#include "payload/payload.hpp"
#include "records/seal.hpp"

namespace vdmeta {
namespace {

constexpr int kSidecarVersion = 1;

/// Removes a key, in either case, and returns its value or null.
Json take_key(Json& object, std::string_view key) {
  for (auto item = object.begin(); item != object.end(); ++item) {
    if (lower_case(item.key()) != key) continue;
    Json value = std::move(item.value());
    object.erase(item);
    return value;
  }
  return nullptr;
}

Bytes payload_of(Json entry, int64_t frame) {
  if (!entry.is_object()) fail("an entry of \"frames\" must be an object");
  if (const Json number = take_key(entry, "frame"); !number.is_null() && number != frame) {
    fail(
        "this entry says that it is frame {}; list every frame in order, and write "
        "{{\"frame\": {}}} for one with no record",
        format_json(number), frame);
  }
  const Json hex = take_key(entry, "payload");
  const auto original = hex.is_string() ? parse_hex(hex.get<std::string>()) : std::nullopt;
  if (!hex.is_null() && !original) fail("payload must be a string of hexadecimal digits");
  if (entry.empty()) return original.value_or(Bytes());

  v1::Record record;
  from_json(entry, record);
  v1::Record unedited;
  if (original && !open_payload(*original, unedited) && to_json(unedited) == to_json(record)) {
    return *original;
  }
  return seal_payload(record);
}

}  // namespace

JsonSidecarWriter::JsonSidecarWriter(File& file) : file_(file) {
  file_.write(fmt::format("{{\n  \"format\": \"vdmeta\",\n  \"version\": {},\n  \"frames\": [",
                          kSidecarVersion));
}

void JsonSidecarWriter::write(ByteView payload) {
  Json entry = {{"frame", frames_}};
  v1::Record record;
  const bool readable = !open_payload(payload, record);
  if (readable) entry.update(to_json(record));
  // The bytes themselves are kept where the fields would not give them back.
  if (!payload.empty() && !(readable && std::ranges::equal(seal_payload(record), payload))) {
    entry["payload"] = to_hex(payload);
  }
  file_.write((frames_++ == 0 ? "\n    " : ",\n    ") + format_json(entry, 2));
}

void JsonSidecarWriter::finish() {
  file_.write("\n  ]\n}\n");
  file_.flush();
}

JsonSidecarReader::JsonSidecarReader(File file) : json_(std::move(file)) {
  if (!json_.accept('{') || !read_header(true)) {
    fail("{}: this is not a vdmeta sidecar, which is an object with a \"frames\" array", name());
  }
  json_.expect('[');
}

bool JsonSidecarReader::read_header(bool is_first) {
  for (; json_.more('}', is_first); is_first = false) {
    const std::string key = json_.key();
    if (key == "frames") return true;
    const Json value = json_.value();
    if (key == "format" &&
        !(value.is_string() && lower_case(value.get<std::string>()) == "vdmeta")) {
      json_.reject("\"format\" is not \"vdmeta\"");
    }
    if (key == "version" && value != kSidecarVersion) {
      json_.reject(fmt::format("the sidecar is version {}, and this release reads version {}",
                               format_json(value), kSidecarVersion));
    }
  }
  return false;
}

std::optional<FramePayload> JsonSidecarReader::next() {
  if (ended_) return std::nullopt;
  if (!json_.more(']', frames_ == 0)) {
    ended_ = true;
    if (read_header(false)) json_.reject("\"frames\" stands twice");
    json_.expect_end();
    return std::nullopt;
  }
  const std::string place =
      fmt::format("{}: line {}: frame {}", name(), json_.text().line(), frames_);
  const int64_t byte = json_.text().position();
  Json entry = json_.value();
  Bytes payload = within(place, [&] { return payload_of(std::move(entry), frames_); });
  return FramePayload{frames_++, std::move(payload), byte};
}

}  // namespace vdmeta
