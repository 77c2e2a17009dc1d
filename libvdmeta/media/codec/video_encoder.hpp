#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "ffmpeg/tags.hpp"
#include "files/file.hpp"
#include "nal/nal.hpp"

namespace vdmeta {

/// The user's choices of compression.
struct CodecOptions {
  Codec codec = Codec::hevc;
  /// If it is absent, the codec's default is used.
  std::optional<double> crf;
  std::string preset = "medium";
  /// "key=value:key=value", as FFmpeg's option of that name takes them.
  std::string x265_params;
  std::string x264_params;
  /// The strength of latitude_qp_offsets().
  double latitude_qp = 1;
  std::string svtav1_params;
  /// Bits a second, on average and over any kRateWindowSeconds. The user's include the metadata,
  /// and an encoder is given what is left.
  std::optional<double> bitrate;
  std::optional<double> max_bitrate;
  /// The most frames from one key frame to the next, or 0 for the encoder's own choice.
  int key_interval = 0;
  /// Key frames are then exactly that far apart, so that several streams have the same ones.
  bool has_fixed_keys = false;
};

/// What the pictures are.
struct CodedFormat {
  Size size;
  int depth = 10;
  AVRational frame_rate{};
  ColourTags colour;
  AVChromaLocation chroma_location = AVCHROMA_LOC_LEFT;
  /// One for each row, or none.
  std::vector<float> qp_offsets;
  /// Makes room on disk, for an encoder that may code a picture more than once.
  std::function<File()> make_scratch;
};

/// One picture in Annex B form, or one temporal unit of AV1.
struct CodedPicture {
  ByteView data;
  int64_t frame = 0;
};

class VideoEncoder {
 public:
  using Sink = std::function<void(const CodedPicture&)>;
  virtual ~VideoEncoder() = default;

  /// The parameter sets, and the encoder's note of its settings, in Annex B form.
  [[nodiscard]] const Bytes& headers() const { return headers_; }
  /// HDR10 values that the user gave among the encoder's own parameters.
  [[nodiscard]] const std::optional<MasteringDisplay>& mastering() const { return mastering_; }
  [[nodiscard]] const std::optional<ContentLight>& content_light() const { return content_light_; }

  virtual void encode(const AVFrame& picture, int64_t frame, bool force_key, const Sink& sink) = 0;
  virtual void flush(const Sink& sink) = 0;

 protected:
  Bytes headers_;
  std::optional<MasteringDisplay> mastering_;
  std::optional<ContentLight> content_light_;
};

std::unique_ptr<VideoEncoder> make_x265_encoder(const CodedFormat& format,
                                                const CodecOptions& options);

std::unique_ptr<VideoEncoder> make_x264_encoder(const CodedFormat& format,
                                                const CodecOptions& options);

std::unique_ptr<VideoEncoder> make_av1_encoder(const CodedFormat& format,
                                               const CodecOptions& options);

}  // namespace vdmeta
