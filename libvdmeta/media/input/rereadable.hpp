#pragma once

#include <optional>

#include "demux/demuxer.hpp"
#include "files/output_file.hpp"

namespace vdmeta {

/// An input for a job of two passes. A pipe is copied to an unnamed file beside the output.
class Rereadable {
 public:
  /// Sets the name that messages give the copy.
  Rereadable(const Path& input, const OutputFile& output, DemuxOptions& options) : path_(input) {
    if (!is_stream(input)) return;
    copy_ = output.scratch();
    if (const StreamReader read = std::exchange(options.stream, {})) {
      Bytes buffer(size_t{1} << 16);
      while (const size_t count = read(buffer)) copy_->write(ByteView(buffer).first(count));
    } else {
      File pipe = File::open(input);
      copy_->copy_from(pipe);
      options.name = pipe.name();
    }
    copy_->flush();
    path_ = copy_->reopening_path();
  }

  [[nodiscard]] const Path& path() const { return path_; }

 private:
  Path path_;
  std::optional<File> copy_;
};

}  // namespace vdmeta
