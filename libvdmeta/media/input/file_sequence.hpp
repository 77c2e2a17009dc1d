#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files/file.hpp"
#include "files/output_file.hpp"

namespace vdmeta {

/// A file name with a place for a number: "name.%04d.exr", "name.%d.exr" or "name.####.exr".
struct NumberedName {
  std::string prefix;
  size_t digits = 0;
  std::string suffix;

  /// Nothing if the last part of `path` has no such place.
  static std::optional<NumberedName> parse(const Path& path);
  [[nodiscard]] std::string with(int64_t number) const;
};

bool has_picture_extension(const Path& path);
/// Whether it is a folder, or a numbered name that no file has.
bool names_sequence(const Path& path);

/// The files of a numbered name or a folder, in order. A gap is an error that names it.
std::vector<Path> list_sequence(const Path& path);

/// The place for a number in an output's name. In "take #2.png" and "50%done.png" there is none.
std::optional<NumberedName> numbered_output(const Path& path);

/// With this number in its name, if the name has a place for one.
inline Destination numbered(Destination destination, int64_t number) {
  if (const auto name = numbered_output(destination.path)) destination.path = name->with(number);
  return destination;
}

}  // namespace vdmeta
