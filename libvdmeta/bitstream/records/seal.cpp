#include "records/seal.hpp"

#include "base/error.hpp"

namespace vdmeta {

Bytes seal_message(ByteView message, uint8_t version) {
  Bytes payload(kUuid.begin(), kUuid.end());
  payload.push_back(version);
  append(payload, message);
  append_big_endian(payload, payload_crc(payload), kCrcBytes);
  return payload;
}

Bytes seal_payload(const v1::Record& record) {
  const size_t size = kHeaderBytes + record.ByteSizeLong() + kCrcBytes;
  if (size > kMaxPayloadBytes) {
    fail("a picture's metadata would be {} bytes, and the limit is {}", size, kMaxPayloadBytes);
  }
  return seal_message(as_bytes(record.SerializeAsString()), version_of(record));
}

}  // namespace vdmeta
