#pragma once

#include <string>
#include <vector>

#include "files/file.hpp"

namespace vdmeta {

/// Flags of `encode`, each as "--name=value".
using Arguments = std::vector<std::string>;

struct BatchEntry {
  Path input;
  /// Within the output folder.
  Path output;
  /// The job list's defaults.
  Arguments defaults;
  Arguments options;
  /// Why this entry cannot be used, if so.
  std::string fault;
};

/// Whether the flag with this name, without its dashes, names a file.
inline bool is_path_flag(std::string_view name) {
  return name == "effects" || name == "audio" || name == "high-exposure" || name == "cuts" ||
         name == "lut" || name == "ocio-config";
}

/// A step may run in another working directory, or on another machine.
Arguments with_absolute_paths(Arguments arguments);

/// The jobs of a folder, or of a JSON or CSV job list, with absolute inputs. An entry without an
/// output of its own gets its input's name with `extension`.
std::vector<BatchEntry> read_batch(const Path& source, const Path& output_folder,
                                   const std::string& extension);

}  // namespace vdmeta
