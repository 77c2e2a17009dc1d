// The boxes, messages and chunks that say how a picture lies, written apart from our own writers.
#pragma once

#include <libdeflate.h>

#include "base/text.hpp"
#include "support/tagged_inputs.hpp"

namespace vdmeta::test {

inline std::string v1_xml(const std::vector<std::pair<std::string, std::string>>& tags) {
  std::string xml =
      "<rdf:SphericalVideo xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' "
      "xmlns:G='http://ns.google.com/videos/1.0/spherical/'>"
      "<G:ProjectionType>equirectangular</G:ProjectionType>";
  for (const auto& [name, value] : tags) xml += fmt::format("<G:{0}> {1} </G:{0}>", name, value);
  return xml + "</rdf:SphericalVideo>";
}

inline Box v1_box(const std::vector<std::pair<std::string, std::string>>& tags) {
  Box box{"uuid", *parse_hex("ffcc8263f8554a938814587a02521fdd")};
  append(box.fields, as_bytes(v1_xml(tags)));
  return box;
}

inline Box v2_box(const Box& mapping, int64_t yaw = 0) {
  return {"sv3d", {}, {{"proj", {}, {full("prhd", numbers(4, {yaw * 65536, 0, 0})), mapping}}}};
}

inline Box apple_box(const char* projection, const char* packing, uint8_t eyes) {
  return {"vexu",
          {},
          {{"eyes", {}, {full("stri", Bytes{eyes})}},
           {"proj", {}, {full("prji", as_bytes(projection))}},
           {"pack", {}, {full("pkin", as_bytes(packing))}}}};
}

inline SeiMessage packing_message(int type, uint8_t first_eye) {
  return {45,
          {static_cast<uint8_t>(0x80 | type >> 1), static_cast<uint8_t>(type << 7 | first_eye), 0,
           0, 0, 2}};
}

/// Each region is its transform, and then the width, height, top and left of both its rectangles.
inline SeiMessage regions_message(Size projected, Size packed,
                                  const std::vector<std::array<int, 9>>& regions) {
  SeiMessage message{155, {0x40, static_cast<uint8_t>(regions.size())}};
  append(message.payload, numbers(4, {projected.width, projected.height}));
  append(message.payload, numbers(2, {packed.width, packed.height}));
  for (const auto& r : regions) {
    message.payload.push_back(r[0] << 1);
    append(message.payload, numbers(4, {r[1], r[2], r[3], r[4]}));
    append(message.payload, numbers(2, {r[5], r[6], r[7], r[8]}));
  }
  return message;
}

/// Puts the chunk of a cross-eyed pair after a PNG's header.
inline void mark_cross_eyed(const Path& png) {
  Bytes chunk = numbers(4, {1});
  append(chunk, as_bytes(std::string_view("sTER\0", 5)));
  append(chunk, numbers(4, {libdeflate_crc32(0, &chunk[4], 5)}));
  write_file(png, read_file(png).insert(33, as_text(chunk)));
}

inline const SeiMessage kEquirectangularMessage{150, {0x44}};

}  // namespace vdmeta::test
