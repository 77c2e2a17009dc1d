#pragma once

#include "audio/sound_encoder.hpp"
#include "display/export_sound.hpp"
#include "ffmpeg/tags.hpp"
#include "mux/muxer.hpp"

namespace vdmeta {

struct VideoFileFormat {
  Size size;
  AVRational frame_rate{};
  AVRational time_base{};
  /// Set for 10-bit PQ, which is written as HEVC. SDR is written as H.264.
  std::optional<double> pq_peak_nits;
  double crf = 18;
  const char* preset = "fast";
};

/// Rendered frames as an ordinary flat video.
class VideoFile {
 public:
  /// Whether a file of this kind has room for sound.
  static bool holds_sound(Container container) {
    return container != Container::y4m && container != Container::raw;
  }

  /// `sound` may be null.
  VideoFile(const Destination& destination, Container container, const VideoFileFormat& format,
            std::unique_ptr<ExportSound> sound);

  /// `ticks` is the frame's time in the format's time base. The rest is for the sound.
  void write(AVFrame& frame, int64_t ticks, double film_seconds, const Mat3& head);
  void finish();

 private:
  void encode(const AVFrame* frame);
  void encode_sound(SoundBlock& stereo);
  void write_sound(AVPacket& packet);

  OutputFile output_;
  CodecContextPtr encoder_;
  Muxer muxer_;
  int64_t frame_ticks_;
  int64_t end_ticks_ = 0;
  std::unique_ptr<ExportSound> sound_;
  std::optional<SoundEncoder> sound_encoder_;
};

}  // namespace vdmeta
