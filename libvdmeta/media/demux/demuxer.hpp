#pragma once

#include <optional>
#include <string>

#include <deque>
#include "demux/container_tags.hpp"
#include "ffmpeg/size_limits.hpp"
#include "ffmpeg/tags.hpp"
#include "files/file.hpp"
#include "nal/nal.hpp"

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

/// A file with a video track, read packet by packet.
class Demuxer {
 public:
  Demuxer(const Path& path, const DemuxOptions& options);

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const DemuxOptions& options() const { return options_; }
  [[nodiscard]] AVFormatContext& format() const { return *format_; }
  [[nodiscard]] AVStream& video() const { return *video_; }
  [[nodiscard]] Size size() const { return {video_->codecpar->width, video_->codecpar->height}; }
  [[nodiscard]] AVRational frame_rate() const;
  /// Whether FFmpeg's name for the format, a list such as "mov,mp4", has this entry.
  [[nodiscard]] bool is_format(std::string_view short_name) const;
  /// Of a codec that carries our metadata, with no container.
  [[nodiscard]] bool is_raw_stream() const;
  /// The container's own, before any from the bitstream were mixed in.
  [[nodiscard]] const ColourTags& container_colour() const { return container_colour_; }
  [[nodiscard]] bool has_sound() const;
  /// The time in the file of the first picture.
  [[nodiscard]] double start_seconds() const;
  [[nodiscard]] const ContainerTags& tags() const { return tags_; }
  /// The container's own, likewise.
  [[nodiscard]] AVChromaLocation container_chroma_location() const { return container_chroma_; }
  /// Whether an edit list hides any picture.
  [[nodiscard]] bool hides_pictures() const;

  /// An error if the track, by its index in the file, is encrypted.
  void require_clear(int track) const;
  /// An error if decoding the video would not give the panorama: it is encrypted, it is in Dolby's
  /// own colour space, or it is one of two tracks that hold half each.
  void require_whole_picture() const;
  /// Nothing unless the codec can carry our metadata.
  [[nodiscard]] const std::optional<DecoderConfig>& config() const { return config_; }
  /// The same, or an error that says `purpose` needs one of those codecs.
  [[nodiscard]] const DecoderConfig& require_config(std::string_view purpose) const;
  [[nodiscard]] double fraction() const;
  /// Other tracks' packets are then not even read, where the container allows.
  void ignore_other_tracks() const;

  /// The next packet of any track, or null at the end. A truncated file is an error.
  PacketPtr read();

  /// If it is set, it takes the packets of other tracks, and read() gives only video.
  std::function<void(const AVPacket&)> on_other_packet;
  /// Reads a packet for on_other_packet's sake. Video waits for read(). False at the end, or when
  /// too much is waiting.
  bool read_ahead();
  /// Moves to about the last key frame before a timestamp of the video. False if it cannot.
  bool seek(int64_t timestamp);
  /// 0 where it is unknown.
  [[nodiscard]] double duration_seconds() const;

 private:
  void open(const Path& path);
  [[nodiscard]] std::vector<AVStream*> video_tracks() const;
  [[nodiscard]] AVStream* find_video() const;
  Bytes read_again(int64_t offset, size_t count);
  void read_tags();
  void probe();
  PacketPtr read_any();
  void check_end() const;
  void rethrow_pipe_error() const;

  Path path_;
  std::string name_;
  DemuxOptions options_;
  struct Pipe {
    StreamReader read;
    std::exception_ptr error;
    /// What FFmpeg took to open it, until the header has been read again.
    std::optional<Bytes> head = Bytes();
  };
  static int read_pipe(void* source, uint8_t* buffer, int size);

  std::optional<Pipe> pipe_;
  CustomIoPtr pipe_io_;
  InputContextPtr format_;
  AVStream* video_ = nullptr;
  ColourTags container_colour_;
  AVChromaLocation container_chroma_ = AVCHROMA_LOC_UNSPECIFIED;
  ContainerTags tags_;
  std::optional<DecoderConfig> config_;
  int64_t file_bytes_ = 0;
  int64_t video_packets_ = 0;
  int64_t position_ = 0;
  std::string truncation_;
  bool is_remote_ = false;
  bool has_sought_ = false;
  std::optional<int64_t> last_timestamp_;
  std::deque<PacketPtr> ahead_;
  /// What reading ahead ran into, for read() to report in its turn.
  bool ended_ = false;
  std::exception_ptr error_ahead_;
};

}  // namespace vdmeta
