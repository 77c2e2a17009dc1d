// SVT-AV1, through FFmpeg, which links it already.
#include <cmath>
#include <cstdlib>
#include <map>

#include "base/error.hpp"
#include "codec/codecs.hpp"
#include "codec/ffmpeg_encoder.hpp"
#include "nal/parameter_sets.hpp"

namespace vdmeta {

namespace {

constexpr int kLeastSvtSide = 64;

int svt_speed(const std::string& preset) {
  static const std::map<std::string, int> speeds = {
      {"ultrafast", 12}, {"superfast", 11}, {"veryfast", 10}, {"faster", 9},   {"fast", 8},
      {"medium", 7},     {"slow", 6},       {"slower", 4},    {"veryslow", 2}, {"placebo", 0}};
  return speeds.at(preset);
}

/// Its CRF is a whole number, and one step can change the size of noisy video by a sixth. Raising
/// every picture's quantiser index by 2 does about as much, so smaller rises give the quarters.
std::string crf_fraction_parameters(long quarters) {
  if (quarters == 0) return {};
  return fmt::format(
      "use-fixed-qindex-offsets=2:key-frame-qindex-offset={0}:"
      "qindex-offsets=[{0},{1},{0},{1},{0},{1}]:",
      quarters / 2, (quarters + 1) / 2);
}

CodecContextPtr open_svt(const CodedFormat& format, const CodecOptions& options) {
  // It has no other way to be told to print errors only.
  static const int quietened = setenv("SVT_LOG", "1", 0);  // NOLINT(concurrency-mt-unsafe)
  (void)quietened;
  CodecContextPtr context = make_encoder_context("libsvtav1", format);
  context->err_recognition |=
      AV_EF_EXPLODE;  // so that a parameter that it does not know is an error
  if (options.key_interval > 0) context->gop_size = options.key_interval;
  AvOptions settings;
  const long quarters = std::lround(4 * std::max(1.0, crf_of(options)));
  settings.set("crf", std::to_string(quarters / 4));
  settings.set("preset", std::to_string(svt_speed(options.preset)));
  // AV1 has no code for the other sitings.
  std::string parameters = crf_fraction_parameters(quarters % 4) + "chroma-sample-position=";
  if (format.chroma_location == AVCHROMA_LOC_LEFT) {
    parameters += "left";
  } else {
    parameters += format.chroma_location == AVCHROMA_LOC_TOPLEFT ? "topleft" : "unknown";
  }
  settings.set("svtav1-params", options.svtav1_params.empty()
                                    ? parameters
                                    : parameters + ":" + options.svtav1_params);
  capture_av_log();
  if (avcodec_open2(context.get(), nullptr, settings.address()) < 0) {
    throw Error(
        options.svtav1_params.empty() ? Fault::input : Fault::usage,
        fmt::format("SVT-AV1 refuses these settings, or the {} ({})",
                    options.svtav1_params.empty() ? "pictures" : "--svtav1-params", take_av_log()));
  }
  return context;
}

/// At one quality. Not every release can force a key frame, so it starts afresh for one.
class Av1Encoder final : public VideoEncoder {
 public:
  Av1Encoder(CodedFormat format, CodecOptions options)
      : format_(std::move(format)), options_(std::move(options)) {}

  void encode(const AVFrame& picture, int64_t frame, bool force_key, const Sink& sink) override {
    if (force_key) flush(sink);
    if (!context_) context_ = open_svt(format_, options_);
    send(&picture, frame, sink);
  }

  void flush(const Sink& sink) override {
    if (context_) send(nullptr, 0, sink);
    context_.reset();
  }

 private:
  void send(const AVFrame* picture, int64_t frame, const Sink& sink) {
    send_picture(*context_, picture, frame, false, [&](const CodedPicture& coded) {
      if (headers_.empty()) headers_ = select_units(coded.data, Codec::av1, true);
      sink(coded);
    });
  }

  CodedFormat format_;
  CodecOptions options_;
  CodecContextPtr context_;
};

}  // namespace

std::unique_ptr<VideoEncoder> make_av1_encoder(const CodedFormat& format,
                                               const CodecOptions& options) {
  if (std::min(format.size.width, format.size.height) < kLeastSvtSide) {
    fail("SVT-AV1 needs a picture of at least {0}x{0}, and this one is {1}x{2}; see --size",
         kLeastSvtSide, format.size.width, format.size.height);
  }
  return std::make_unique<Av1Encoder>(format, options);
}

}  // namespace vdmeta
