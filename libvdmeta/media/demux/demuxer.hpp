#pragma once

#include <optional>
#include <string>

#include "demux/container_tags.hpp"
#include "demux/packet_reader.hpp"
#include "nal/nal.hpp"

namespace vdmeta {

/// A file with a video track: what its header says, and its packets.
class Demuxer {
 public:
  Demuxer(const Path& path, const DemuxOptions& options);

  [[nodiscard]] const Path& path() const { return file_.path(); }
  [[nodiscard]] const std::string& name() const { return file_.name(); }
  [[nodiscard]] const DemuxOptions& options() const { return file_.options(); }
  [[nodiscard]] AVFormatContext& format() const { return file_.format(); }
  [[nodiscard]] AVStream& video() const { return *video_; }
  /// All of the file's, without cover pictures.
  [[nodiscard]] std::vector<AVStream*> video_tracks() const;
  [[nodiscard]] Size size() const { return {video_->codecpar->width, video_->codecpar->height}; }
  [[nodiscard]] AVRational frame_rate() const;
  /// Whether FFmpeg's name for the format, a list such as "mov,mp4", has this entry.
  [[nodiscard]] bool is_format(std::string_view short_name) const;
  /// Whether the file is a bare stream of a codec that carries our metadata.
  [[nodiscard]] bool is_raw_stream() const;
  /// The container's colour tags, before any from the bitstream were mixed in.
  [[nodiscard]] const ColourTags& container_colour() const { return container_colour_; }
  [[nodiscard]] bool has_sound() const;
  /// The time in the file of the first picture.
  [[nodiscard]] double start_seconds() const;
  [[nodiscard]] const ContainerTags& tags() const { return tags_; }
  /// Where the container, and not the bitstream, says that chroma lies.
  [[nodiscard]] AVChromaLocation container_chroma_location() const { return container_chroma_; }
  /// Whether an edit list hides any picture.
  [[nodiscard]] bool hides_pictures() const;

  /// An error if the track, by its index in the file, is encrypted.
  void require_clear(int track) const;
  /// Nothing unless the codec can carry our metadata.
  [[nodiscard]] const std::optional<DecoderConfig>& config() const { return config_; }
  /// The same, or an error that says `purpose` needs one of those codecs.
  [[nodiscard]] const DecoderConfig& require_config(std::string_view purpose) const;
  /// Other tracks' packets are then not even read, where the container allows.
  void ignore_other_tracks() const;

  PacketReader& packets() { return *packets_; }
  // As in PacketReader.
  PacketPtr read() { return packets_->read(); }
  [[nodiscard]] double fraction() const { return packets_->fraction(); }
  [[nodiscard]] double duration_seconds() const { return packets_->duration_seconds(); }

 private:
  [[nodiscard]] AVStream* find_video() const;
  void read_tags();
  void probe();

  InputFile file_;
  AVStream* video_ = nullptr;
  ColourTags container_colour_;
  AVChromaLocation container_chroma_ = AVCHROMA_LOC_UNSPECIFIED;
  ContainerTags tags_;
  std::optional<DecoderConfig> config_;
  std::optional<PacketReader> packets_;
};

}  // namespace vdmeta
