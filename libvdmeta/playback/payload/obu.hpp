// The units of an AV1 stream, as far as finding a payload needs (spec 3.8).
#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace vdmeta {

/// The types that matter here (AV1, 6.2.2 and 6.7.1).
namespace obu {
inline constexpr int kSequenceHeader = 1;
inline constexpr int kTemporalDelimiter = 2;
inline constexpr int kFrameHeader = 3;
inline constexpr int kTileGroup = 4;
inline constexpr int kMetadata = 5;
inline constexpr int kFrame = 6;

inline constexpr uint64_t kContentLight = 1;
inline constexpr uint64_t kMasteringDisplay = 2;
inline constexpr uint64_t kPrivate = 6;

inline constexpr uint8_t kTrailingBits = 0x80;
}  // namespace obu

/// Views into the buffer that the unit was found in.
struct Obu {
  std::span<const uint8_t> whole;
  /// After its header and size.
  std::span<const uint8_t> body;
  int type = 0;
  int temporal_id = 0;
  int spatial_id = 0;
};

/// Frames the first unit of `data`, which is not empty. Returns why it cannot, if so.
const char* read_obu(std::span<const uint8_t> data, Obu& unit);

struct ObuMetadata {
  uint64_t type = 0;
  /// The unit's payload, without its trailing bits.
  std::span<const uint8_t> content;
  bool has_trailing_bits = false;
};
/// Of the body of a metadata unit. Nothing if it is too short to have a type.
std::optional<ObuMetadata> read_obu_metadata(std::span<const uint8_t> body);

/// Our last payload in a temporal unit, unchecked; or none.
std::span<const uint8_t> find_av1_payload(std::span<const uint8_t> temporal_unit);

}  // namespace vdmeta
