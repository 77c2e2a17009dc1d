#include "payload/payload.hpp"

#include <zlib.h>

#include <algorithm>
#include <iomanip>

#include "payload/check.hpp"
#include "payload/message_text.hpp"

namespace vdmeta {
namespace {

std::string hex_text(uint32_t value) {
  return text_of(std::hex, std::setfill('0'), std::setw(8), value);
}

}  // namespace

uint32_t payload_crc(std::span<const uint8_t> bytes) {
  return static_cast<uint32_t>(crc32_z(0, bytes.data(), bytes.size()));
}

bool is_our_payload(std::span<const uint8_t> user_data) {
  return user_data.size() >= kUuid.size() &&
         std::ranges::equal(user_data.first(kUuid.size()), kUuid);
}

std::optional<Problem> open_payload(std::span<const uint8_t> payload, v1::Record& record) {
  if (payload.size() < kHeaderBytes + kCrcBytes || payload.size() > kMaxPayloadBytes) {
    return Problem{Rule::payload_size,
                   text_of("the payload is ", payload.size(), " bytes; it must be ",
                           kHeaderBytes + kCrcBytes, " to ", kMaxPayloadBytes)};
  }
  const std::span sealed = payload.first(payload.size() - kCrcBytes);
  uint32_t stored = 0;
  for (const uint8_t byte : payload.last(kCrcBytes)) stored = stored << 8 | byte;
  if (const uint32_t computed = payload_crc(sealed); computed != stored) {
    return Problem{Rule::payload_crc,
                   text_of("the payload is damaged: its CRC is ", hex_text(stored),
                           ", its bytes give ", hex_text(computed))};
  }
  const int version = payload[kUuid.size()];
  if (version < kFirstVersion || version > kSdrVersion) {
    return Problem{Rule::payload_version, text_of("the payload is version ", version,
                                                  ", and this release reads up to version ",
                                                  int{kSdrVersion}, "; upgrade vdmeta")};
  }
  const std::span message = sealed.subspan(kHeaderBytes);
  if (!is_our_payload(payload) ||
      !record.ParseFromArray(message.data(), static_cast<int>(message.size()))) {
    return Problem{Rule::payload_syntax, "the payload does not hold a vdmeta.v1.Record"};
  }
  if (version != version_of(record)) {
    return Problem{Rule::payload_version,
                   text_of("the payload says that it is version ", version,
                           ", and its fields are those of version ", int{version_of(record)})};
  }
  return check_record(record);
}

}  // namespace vdmeta
