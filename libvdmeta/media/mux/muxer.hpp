#pragma once

#include <functional>
#include <optional>

#include "ffmpeg/ffmpeg.hpp"
#include "files/output_file.hpp"
#include "isobmff/box.hpp"
#include "nal/nal.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

/// `cmaf` is one track in fragments, which a package is cut from.
enum class Container { mp4, fragmented_mp4, mov, matroska, ts, raw, y4m, webm, cmaf };

/// The container that a name's extension stands for, if any.
std::optional<Container> container_named(const Path& path);
/// For coded video: `chosen`, or else the one that the name gives, or else a usage error.
Container choose_container(const Path& path, std::optional<Container> chosen);
/// A usage error, which names those that can, unless the container can hold the codec.
void require_container_for(Codec codec, Container container, const Path& path);
/// FFmpeg's name for it.
const char* muxer_name(Container container, AVCodecID codec);

inline bool is_iso_media(Container container) {
  return container == Container::mp4 || container == Container::fragmented_mp4 ||
         container == Container::mov || container == Container::cmaf;
}
inline bool is_matroska(Container container) {
  return container == Container::matroska || container == Container::webm;
}

/// Whether packets have start codes, and parameter sets at each random-access point.
inline bool uses_annex_b(Container container) {
  return container == Container::ts || container == Container::raw;
}

/// Writes tracks through FFmpeg. The caller commits the output after finish().
class Muxer {
 public:
  Muxer(OutputFile& output, Container container, AVCodecID video_codec);

  [[nodiscard]] AVFormatContext& format() const { return *format_; }
  [[nodiscard]] Container container() const { return container_; }
  [[nodiscard]] bool is_fragmented() const {
    return container_ == Container::fragmented_mp4 || container_ == Container::cmaf ||
           (is_iso_media(container_) && !output_.seekable());
  }
  [[nodiscard]] bool can_edit_boxes() const {
    return is_iso_media(container_) && output_.seekable();
  }
  AVStream& add_stream();
  /// Replaces a video track's 360-degree tags.
  void describe_sphere(AVStream& stream, const v1::Sequence& sequence);
  /// Changes a track of an MP4 or MOV file in a way that FFmpeg cannot. It costs one more copy of
  /// the file, and is not done on a pipe.
  void edit_boxes(const AVStream& stream, std::function<void(Box& track)> edit);
  /// Packets then leave at once, in the order in which they come. Before start().
  void make_live() {
    is_live_ = true;
    fragment_seconds_ = 0.1;
  }
  /// Fragments end after this long, as well as at each key frame of a video. Likewise.
  void set_fragment_seconds(double seconds) { fragment_seconds_ = seconds; }
  void start();
  /// `packet` has its stream's index, and times in `time_base`.
  void write(AVPacket& packet, AVRational time_base);
  void finish();

 private:
  OutputFile& output_;
  Container container_;
  std::string failure_;
  bool is_live_ = false;
  double fragment_seconds_ = 0;
  std::vector<std::pair<int, std::function<void(Box&)>>> box_edits_;
  std::optional<File> unedited_;
  IoContextPtr io_;
  OutputContextPtr format_;
};

}  // namespace vdmeta
