#include "decode/frame_download.hpp"

#include <chrono>

namespace vdmeta {

namespace {

template <typename Sample>
void pair_chroma(const AVFrame& from, int shift, AVFrame& to) {
  for (int y = 0; y < from.height; ++y) {
    const Sample* luma = row_of<Sample>(from, 0, y);
    std::transform(luma, luma + from.width, row_of<Sample>(to, 0, y),
                   [=](Sample sample) { return static_cast<Sample>(sample << shift); });
  }
  for (int y = 0; y < (from.height + 1) / 2; ++y) {
    const Sample* blue = row_of<Sample>(from, 1, y);
    const Sample* red = row_of<Sample>(from, 2, y);
    Sample* pairs = row_of<Sample>(to, 1, y);
    for (int x = 0; x < (from.width + 1) / 2; ++x) {
      pairs[2 * x] = static_cast<Sample>(blue[x] << shift);
      pairs[2 * x + 1] = static_cast<Sample>(red[x] << shift);
    }
  }
}

FramePtr copy_frame(const AVFrame& from, AVPixelFormat format,
                    const std::function<void(AVFrame&)>& fill) {
  const auto start = std::chrono::steady_clock::now();
  FramePtr frame = make_frame(format, {from.width, from.height});
  fill(*frame);
  av_check(av_frame_copy_props(frame.get(), &from), "cannot copy a frame");
  frame_work().downloaded_bytes += bytes_of(*frame);
  frame_work().download_seconds +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return frame;
}

}  // namespace

FramePtr download_frame(FramePtr frame) {
  if (frame->hw_frames_ctx == nullptr) return frame;
  return copy_frame(
      *frame, reinterpret_cast<const AVHWFramesContext*>(frame->hw_frames_ctx->data)->sw_format,
      [&](AVFrame& to) {
        av_check(av_hwframe_transfer_data(&to, frame.get(), 0),
                 "the hardware decoder failed; pass --software-decoding");
      });
}

FramePtr imitate_download(FramePtr frame) {
  if (frame->format == AV_PIX_FMT_YUV420P)
    return copy_frame(*frame, AV_PIX_FMT_NV12,
                      [&](AVFrame& to) { pair_chroma<uint8_t>(*frame, 0, to); });
  if (frame->format == AV_PIX_FMT_YUV420P10LE)
    return copy_frame(*frame, AV_PIX_FMT_P010LE,
                      [&](AVFrame& to) { pair_chroma<uint16_t>(*frame, 6, to); });
  return frame;
}

}  // namespace vdmeta
