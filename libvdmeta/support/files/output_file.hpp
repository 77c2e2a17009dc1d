#pragma once

#include <optional>
#include <string>
#include <vector>

#include "files/file.hpp"

namespace vdmeta {

/// Where a result goes, and what it may replace.
struct Destination {
  Path path;
  bool overwrite = false;
  /// Files that the job reads. They are never replaced.
  std::vector<Path> inputs;
  /// It can be made again as fast as it can be copied, so unless it replaces a file, the job does
  /// not wait for the disk.
  bool is_copy = false;
};

/// Fails unless the destination may be written. It creates nothing.
void check_destination(const Destination& destination);

/// A result that appears under its name whole or not at all. Pipes and devices are written
/// directly.
class OutputFile {
 public:
  explicit OutputFile(Destination destination);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  [[nodiscard]] const Path& path() const { return destination_.path; }
  File& file() { return *file_; }
  [[nodiscard]] bool seekable() const { return !temporary_.empty(); }
  /// Where the bytes are until commit(), for libraries that open files by name. Seekable only.
  [[nodiscard]] const std::string& temporary_path() const { return temporary_; }
  /// Room for intermediate data, on the disk that the user chose for the result.
  [[nodiscard]] File scratch() const;

  void commit();

 private:
  void forget_temporary();

  Destination destination_;
  std::string temporary_;
  std::optional<File> file_;
  bool syncs_ = true;
};

/// Makes the signals that end a program remove its unfinished outputs first.
void remove_outputs_on_signal();

/// Waits until all that has been written to the disk that holds this file is safely there: quicker
/// than waiting for each of many files.
void sync_file_system(const Path& path);

/// Makes a folder, and any missing folders above it.
void make_folders(const Path& folder);

/// Replaces a small file atomically.
void write_text_file(const Path& path, std::string_view text);
/// "" for a file that is not there.
std::string read_text_file(const Path& path);

}  // namespace vdmeta
