#include "ffmpeg/ffmpeg.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include "base/error.hpp"
#include "base/recycled_bytes.hpp"
#include "base/text.hpp"

extern "C" {
#include <libavutil/imgutils.h>
}

namespace vdmeta {
namespace {

constexpr std::string_view kSizeRefusal = "Picture size ";

thread_local std::array<char, 256> last_av_error{};

[[gnu::format(printf, 3, 0)]] void keep_av_error(void* /*context*/, int level, const char* format,
                                                 va_list arguments) {
  // What follows a refusal of a picture's size says less than it does.
  if (level > AV_LOG_ERROR || std::string_view(last_av_error.data()).starts_with(kSizeRefusal))
    return;
  (void)std::vsnprintf(last_av_error.data(), last_av_error.size(), format, arguments);
}

}  // namespace

void free_custom_io(AVIOContext* io) {
  av_free(io->buffer);
  avio_context_free(&io);
}

CustomIoPtr make_reading_io(void* source, int (*read)(void*, uint8_t*, int)) {
  constexpr int kBufferBytes = 1 << 16;
  auto* buffer = static_cast<uint8_t*>(allocated(av_malloc(kBufferBytes)));
  return CustomIoPtr(
      allocated(avio_alloc_context(buffer, kBufferBytes, 0, source, read, nullptr, nullptr)));
}

FramePtr make_frame() { return FramePtr(allocated(av_frame_alloc())); }

FramePtr make_frame(AVPixelFormat format, Size size) {
  FramePtr frame = make_frame();
  frame->format = format;
  frame->width = size.width;
  frame->height = size.height;
  // Vector code reads a little past the end, and a driver may write the rows of its whole surface.
  constexpr int kAlignment = kRecycledAlignment;
  const int columns = FFALIGN(size.width, kAlignment);
  const int rows = FFALIGN(size.height, kAlignment);
  const size_t bytes =
      av_check(av_image_get_buffer_size(format, columns, rows, kAlignment),
               fmt::format("cannot allocate a {}x{} picture", size.width, size.height));
  auto block = std::make_unique<RecycledBytes>(take_recycled_bytes(bytes + kAlignment));
  frame->buf[0] = allocated(av_buffer_create(
      block->get(), bytes,
      [](void* owner, uint8_t* /*data*/) { delete static_cast<RecycledBytes*>(owner); },
      block.get(), 0));
  av_image_fill_arrays(frame->data, frame->linesize, block.release()->get(), format, columns, rows,
                       kAlignment);
  return frame;
}

PacketPtr make_packet() { return PacketPtr(allocated(av_packet_alloc())); }

PacketPtr make_packet(ByteView data) {
  PacketPtr packet = make_packet();
  av_check(av_new_packet(packet.get(), static_cast<int>(data.size())), "cannot allocate a packet");
  std::ranges::copy(data, packet->data);
  return packet;
}

void set_extradata(AVCodecParameters& parameters, ByteView data) {
  auto* copy =
      static_cast<uint8_t*>(allocated(av_mallocz(data.size() + AV_INPUT_BUFFER_PADDING_SIZE)));
  std::ranges::copy(data, copy);
  av_free(parameters.extradata);
  parameters.extradata = copy;
  parameters.extradata_size = static_cast<int>(data.size());
}

void encode_frame(AVCodecContext& encoder, const AVFrame* frame, std::string_view failure,
                  const std::function<void(AVPacket&)>& sink) {
  av_check(avcodec_send_frame(&encoder, frame), failure);
  while (true) {
    const PacketPtr packet = make_packet();
    const int result = avcodec_receive_packet(&encoder, packet.get());
    if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
    av_check(result, failure);
    sink(*packet);
  }
}

void capture_av_log() { av_log_set_callback(keep_av_error); }

std::string take_av_log() {
  std::string text(trim(last_av_error.data()));
  if (text.ends_with('.')) text.pop_back();
  last_av_error[0] = '\0';
  return text;
}

std::string explain_size_refusal(std::string_view logged) {
  if (!logged.starts_with(kSizeRefusal)) return "";
  const std::vector<std::string_view> words = split(logged.substr(kSizeRefusal.size()), ' ');
  if (words[0].starts_with("0x") || words[0].ends_with("x0")) return "";
  const auto count = std::ranges::find(words, "count");
  if (count != words.end() && count + 1 != words.end()) {
    return fmt::format("the picture is {}, and the limit is {} pixels; raise it with --max-pixels",
                       words[0], count[1].substr(0, count[1].find(',')));
  }
  return fmt::format(
      "the picture is {}, and FFmpeg's limit is about 260 million pixels; scale it down, or give "
      "it as OpenEXR",
      words[0]);
}

int av_check(int result, std::string_view what) {
  if (result >= 0) return result;
  std::array<char, AV_ERROR_MAX_STRING_SIZE> reason{};
  av_strerror(result, reason.data(), reason.size());
  const std::string detail = take_av_log();
  if (const std::string excess = explain_size_refusal(detail); !excess.empty()) fail("{}", excess);
  fail("{}: {}{}", what, reason.data(), detail.empty() ? "" : fmt::format(" ({})", detail));
}

InputContextPtr open_tracks(const std::string& path) {
  AvOptions options;
  options.set("protocol_whitelist", "file,crypto,data");
  AVFormatContext* context = nullptr;
  capture_av_log();
  av_check(avformat_open_input(&context, ("file:" + path).c_str(), nullptr, options.address()),
           path + ": not sound or video that can be read");
  InputContextPtr input(context);
  av_check(avformat_find_stream_info(context, nullptr), path + ": cannot read the tracks");
  return input;
}

int64_t bytes_of(const AVFrame& frame) {
  return av_image_get_buffer_size(static_cast<AVPixelFormat>(frame.format), frame.width,
                                  frame.height, 1);
}

FrameWork& frame_work() {
  thread_local FrameWork work;
  return work;
}

}  // namespace vdmeta
