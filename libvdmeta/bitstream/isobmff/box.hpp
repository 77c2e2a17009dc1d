// Boxes of ISO base media files (MP4, MOV), as far as rewriting them needs.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/file.hpp"

namespace vdmeta {

/// A box in memory. Only the boxes on the way to something that we edit have children; any other
/// keeps its content in `fields`, byte for byte.
struct Box {
  std::string type;
  Bytes fields;
  std::vector<Box> children;
  /// Bytes after the last child, too few to be a box. QuickTime writes them.
  Bytes tail;

  static Box parse(std::string type, ByteView content);
  /// Takes `fields` after the first `field_bytes` apart into children, once.
  void open(size_t field_bytes);

  /// The first box at a path such as "mdia/minf", or null.
  Box* find(std::string_view path);
  /// As find(), but a missing box is an error.
  Box& at(std::string_view path);
  std::vector<Box*> all(std::string_view child_type);
  [[nodiscard]] bool contains(std::string_view descendant_type) const;

  /// A big-endian number in `fields`. Reaching past their end is an error.
  [[nodiscard]] uint64_t get(size_t offset, size_t size) const;
  /// So is a value that does not fit.
  void put(size_t offset, size_t size, uint64_t value);
  [[nodiscard]] int version() const { return static_cast<int>(get(0, 1)); }
  [[nodiscard]] bool has_flag(uint32_t flag) const { return (get(1, 3) & flag) != 0; }

  [[nodiscard]] Bytes serialise() const;
};

/// Where a top-level box lies in its file.
struct BoxPlace {
  std::string type;
  int64_t start = 0;
  int64_t content = 0;
  int64_t end = 0;
};

/// The top-level boxes, up to any bytes at the end that are not one.
std::vector<BoxPlace> list_boxes(File& file);
Box read_box(File& file, const BoxPlace& place);
/// The `moov` box, which must be there.
Box read_movie(File& file);

/// The same from any source of bytes, or nothing where it cannot be reached.
std::optional<Box> find_movie(const ByteReader& read);

/// The `trak` with a track id, which must be there.
Box& find_track(Box& movie, int64_t track_id);
/// A video or sound track's sample descriptions, opened.
std::vector<Box*> sample_entries(Box& track);

}  // namespace vdmeta
