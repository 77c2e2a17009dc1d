#pragma once

#include <deque>

#include "demux/input_file.hpp"

namespace vdmeta {

/// Reads a file's packets in turn, and finds out whether its video ends where it should.
class PacketReader {
 public:
  /// `truncation` is FFmpeg's word for it, if the file is already known to be cut short.
  PacketReader(const InputFile& file, AVStream& video, std::string truncation)
      : file_(file), video_(&video), truncation_(std::move(truncation)) {}

  /// The next packet of any track, or null at the end. A truncated file is an error.
  PacketPtr read();

  /// If it is set, it takes the packets of other tracks, and read() gives only video.
  std::function<void(const AVPacket&)> on_other_packet;
  /// Reads a packet for on_other_packet's sake. Video waits for read(). False at the end, or when
  /// too much is waiting.
  bool read_ahead();
  /// Moves to about the last key frame before a timestamp of the video. False if it cannot.
  bool seek(int64_t timestamp);

  /// How much has been read, and how long the video is. Each is 0 where it is unknown.
  [[nodiscard]] double fraction() const;
  [[nodiscard]] double duration_seconds() const;

 private:
  PacketPtr read_any();
  void check_end() const;

  const InputFile& file_;
  AVStream* video_;
  std::string truncation_;
  int64_t video_packets_ = 0;
  int64_t position_ = 0;
  bool has_sought_ = false;
  std::optional<int64_t> last_timestamp_;
  std::deque<PacketPtr> ahead_;
  /// What reading ahead ran into, for read() to report in its turn.
  bool ended_ = false;
  std::exception_ptr error_ahead_;
};

}  // namespace vdmeta
