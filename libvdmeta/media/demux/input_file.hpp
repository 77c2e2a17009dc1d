#pragma once

#include <optional>
#include <string>

#include "ffmpeg/size_limits.hpp"
#include "ffmpeg/tags.hpp"
#include "files/file.hpp"

namespace vdmeta {

struct DemuxOptions {
  int64_t max_pixels = kDefaultMaxPixels;
  /// Which of the file's video tracks, from 0. Without it, the first is taken, and any others are
  /// named.
  std::optional<int64_t> video_track;
  /// Replaces the file's own timing.
  std::optional<AVRational> frame_rate;
  /// What messages call the file, where that is not its path.
  std::string name;
  /// Whether an HTTP address is one, and not a file's name.
  bool allows_network = false;
  /// True gives up waiting for the network. It is called on the reading thread.
  std::function<bool()> is_cancelled;
  /// Gives the bytes, in place of the path.
  StreamReader stream;
  /// The bytes come as they are made, so nothing is read ahead that need not be.
  bool is_live = false;
};

bool is_address(const Path& path);
/// Keeps a file off the network, and an address, with all that it names, away from files.
void set_access_options(AvOptions& options, bool is_remote);

/// A file, a pipe or an address that FFmpeg has opened. Its errors name it.
class InputFile {
 public:
  InputFile(const Path& path, DemuxOptions options);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const DemuxOptions& options() const { return options_; }
  [[nodiscard]] AVFormatContext& format() const { return *format_; }
  [[nodiscard]] bool is_remote() const { return is_remote_; }
  /// 0 unless it is a plain file.
  [[nodiscard]] int64_t bytes() const { return bytes_; }

  /// Bytes of its header, which FFmpeg has read already. It gives none where they cannot be had.
  Bytes read_again(int64_t offset, size_t count);
  /// No more will be asked for, so a pipe's need not be kept.
  void forget_header();

  /// Runs FFmpeg's work on the file. If a pipe fails under it, the error is the pipe's own.
  void reading(const std::function<void()>& work) const;
  void rethrow_pipe_error() const;

 private:
  struct Pipe {
    StreamReader read;
    std::exception_ptr error;
    /// What FFmpeg took to open it.
    std::optional<Bytes> head = Bytes();
  };
  static int read_pipe(void* source, uint8_t* buffer, int size);
  void open(const Path& path);

  Path path_;
  std::string name_;
  DemuxOptions options_;
  bool is_remote_;
  int64_t bytes_ = 0;
  std::optional<Pipe> pipe_;
  CustomIoPtr pipe_io_;
  InputContextPtr format_;
};

}  // namespace vdmeta
