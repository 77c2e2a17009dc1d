// The envelope around a record (spec 1.1).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "payload/rules.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

/// 7e44fcb2-e6de-4ac9-9908-9ce6baef3aa8
inline constexpr std::array<uint8_t, 16> kUuid{0x7e, 0x44, 0xfc, 0xb2, 0xe6, 0xde, 0x4a, 0xc9,
                                               0x99, 0x08, 0x9c, 0xe6, 0xba, 0xef, 0x3a, 0xa8};
inline constexpr uint8_t kFirstVersion = 1;
/// That of records with an SDR mapping, and the newest.
inline constexpr uint8_t kSdrVersion = 2;
inline constexpr size_t kHeaderBytes = kUuid.size() + 1;
inline constexpr size_t kCrcBytes = 4;
inline constexpr size_t kMaxPayloadBytes = size_t{2} << 20;

/// Whether unregistered user data starts with our UUID.
bool is_our_payload(std::span<const uint8_t> user_data);
uint32_t payload_crc(std::span<const uint8_t> bytes);

/// The lowest version that a reader must know to show the record's picture (spec 1.2).
inline uint8_t version_of(const v1::Record& record) {
  return record.has_sdr() ? kSdrVersion : kFirstVersion;
}

/// Parses and checks a payload. After a problem, `record` must not be used.
std::optional<Problem> open_payload(std::span<const uint8_t> payload, v1::Record& record);

}  // namespace vdmeta
