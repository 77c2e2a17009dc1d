// FFmpeg's headers, the owners of its handles, and its errors.
#pragma once

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/dovi_meta.h>
#include <libavutil/hwcontext.h>
#include <libavutil/imgutils.h>
#include <libavutil/pixdesc.h>
#include <libswresample/swresample.h>
#include <libswscale/swscale.h>
}

#include <string>
#include <string_view>

#include <functional>
#include "base/bytes.hpp"
#include "base/owner.hpp"
#include "ffmpeg/size_limits.hpp"

namespace vdmeta {

using FramePtr = Owner<AVFrame, av_frame_free>;
using BufferPtr = Owner<AVBufferRef, av_buffer_unref>;
using PacketPtr = Owner<AVPacket, av_packet_free>;
using CodecContextPtr = Owner<AVCodecContext, avcodec_free_context>;
using ParserPtr = Owner<AVCodecParserContext, av_parser_close>;
using InputContextPtr = Owner<AVFormatContext, avformat_close_input>;
using OutputContextPtr = Owner<AVFormatContext, avformat_free_context>;
using IoContextPtr = Owner<AVIOContext, avio_close>;
using ResamplerPtr = Owner<SwrContext, swr_free>;
using ScalerPtr = Owner<SwsContext, sws_freeContext>;

void free_custom_io(AVIOContext* io);
using CustomIoPtr = Owner<AVIOContext, free_custom_io>;
/// An input that cannot seek, whose bytes come from `read`.
CustomIoPtr make_reading_io(void* source, int (*read)(void*, uint8_t*, int));

/// Options for a call that takes an AVDictionary.
class AvOptions {
 public:
  AvOptions() = default;
  ~AvOptions() { av_dict_free(&dictionary_); }
  AvOptions(const AvOptions&) = delete;
  AvOptions& operator=(const AvOptions&) = delete;

  void set(const char* key, const std::string& value) {
    av_dict_set(&dictionary_, key, value.c_str(), 0);
  }
  AVDictionary** address() { return &dictionary_; }

 private:
  AVDictionary* dictionary_ = nullptr;
};

/// Throws std::bad_alloc for null.
template <typename T>
T* allocated(T* pointer) {
  if (pointer == nullptr) throw std::bad_alloc();
  return pointer;
}

FramePtr make_frame();
FramePtr make_frame(AVPixelFormat format, Size size);
PacketPtr make_packet();
PacketPtr make_packet(ByteView data);
void set_extradata(AVCodecParameters& parameters, ByteView data);

/// A codec tag's four letters.
inline std::string tag_text(uint32_t tag) {
  return {static_cast<char>(tag), static_cast<char>(tag >> 8), static_cast<char>(tag >> 16),
          static_cast<char>(tag >> 24)};
}

inline ByteView data_of(const AVPacket& packet) {
  return {packet.data, static_cast<size_t>(packet.size)};
}

inline ByteView extradata_of(const AVCodecParameters& parameters) {
  return {parameters.extradata, static_cast<size_t>(parameters.extradata_size)};
}

template <typename Sample>
Sample* row_of(const AVFrame& frame, int plane, int y) {
  return reinterpret_cast<Sample*>(frame.data[plane] + ptrdiff_t{frame.linesize[plane]} * y);
}

/// The size of a frame's samples, without padding.
int64_t bytes_of(const AVFrame& frame);

/// The whole frames that this thread has copied so far, for `vdplay bench` and for tests.
struct FrameWork {
  int64_t downloaded_bytes = 0;
  double download_seconds = 0;
  /// Bytes that swscale converted, or that were copied to make a picture plain.
  int64_t converted_bytes = 0;
};
FrameWork& frame_work();

/// Sends a frame, or null for the end, and passes on each packet that is then ready.
void encode_frame(AVCodecContext& encoder, const AVFrame* frame, std::string_view failure,
                  const std::function<void(AVPacket&)>& sink);

/// Keeps FFmpeg's log off standard error, and keeps its errors for our own messages.
void capture_av_log();
/// The last error that FFmpeg logged on this thread, which is then forgotten.
std::string take_av_log();
/// The size and the limit, if a logged error is the refusal of a large picture; or else "".
std::string explain_size_refusal(std::string_view logged);

/// Opens a file for its tracks, which need not include a video.
InputContextPtr open_tracks(const std::string& path);

inline std::span<AVStream* const> streams_of(const AVFormatContext& format) {
  return {format.streams, format.nb_streams};
}

/// Fails with "`what`: why" if `result` is an FFmpeg error.
int av_check(int result, std::string_view what);

}  // namespace vdmeta
