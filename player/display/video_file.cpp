#include "display/video_file.hpp"

#include "base/error.hpp"
#include "codec/codecs.hpp"
#include "demux/frame_clock.hpp"

namespace vdmeta {
namespace {

CodecContextPtr open_encoder(Container container, const VideoFileFormat& format) {
  const bool pq = format.pq_peak_nits.has_value();
  const char* name = pq ? "libx265" : "libx264";
  if (container == Container::y4m) name = "wrapped_avframe";
  const AVCodec* codec = avcodec_find_encoder_by_name(name);
  if (codec == nullptr) fail("this FFmpeg has no {} encoder; write .y4m instead", name);

  CodecContextPtr context(allocated(avcodec_alloc_context3(codec)));
  context->width = format.size.width;
  context->height = format.size.height;
  context->pix_fmt = pq ? AV_PIX_FMT_YUV420P10LE : AV_PIX_FMT_YUV420P;
  context->time_base = format.time_base;
  context->framerate = format.frame_rate;
  context->sample_aspect_ratio = {1, 1};
  context->chroma_sample_location = AVCHROMA_LOC_CENTER;
  context->thread_count = 0;
  set_colour_tags(*context, pq ? kHdr10Tags : kSrgbVideoTags);
  if (!uses_annex_b(container)) context->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  AvOptions options;
  options.set("crf", fmt::format("{}", format.crf));
  options.set("preset", format.preset);
  options.set("x265-params", "log-level=error");
  capture_av_log();
  av_check(avcodec_open2(context.get(), codec, options.address()),
           "cannot start the video encoder");
  return context;
}

}  // namespace

VideoFile::VideoFile(const Destination& destination, Container container,
                     const VideoFileFormat& format, std::unique_ptr<ExportSound> sound)
    : output_(destination),
      encoder_(open_encoder(container, format)),
      muxer_(output_, container, encoder_->codec_id),
      frame_ticks_(av_rescale_q(1, av_inv_q(format.frame_rate), format.time_base)),
      sound_(std::move(sound)) {
  AVStream& stream = muxer_.add_stream();
  av_check(avcodec_parameters_from_context(stream.codecpar, encoder_.get()), "cannot add a track");
  // Y4M takes its rate from the time base.
  stream.time_base = container == Container::y4m ? av_inv_q(format.frame_rate) : format.time_base;
  stream.avg_frame_rate = format.frame_rate;
  stream.sample_aspect_ratio = {1, 1};
  if (format.pq_peak_nits) {
    write_hdr10_tags(stream, {kBt2020, *format.pq_peak_nits}, {});
    if (is_iso_media(container)) stream.codecpar->codec_tag = traits_of(Codec::hevc).sample_entry;
  }
  if (sound_ && sound_->is_silent()) sound_.reset();
  if (sound_) {
    const AVCodecContext& coder =
        sound_encoder_.emplace(AV_CODEC_ID_AAC, 2, kSampleRate, false).context();
    AVStream& track = muxer_.add_stream();
    av_check(avcodec_parameters_from_context(track.codecpar, &coder), "cannot add a sound track");
    track.time_base = coder.time_base;
  }
  muxer_.start();
}

void VideoFile::encode(const AVFrame* frame) {
  encode_frame(*encoder_, frame, output_.file().name() + ": cannot encode", [&](AVPacket& packet) {
    packet.duration = frame_ticks_;
    muxer_.write(packet, encoder_->time_base);
  });
}

void VideoFile::write_sound(AVPacket& packet) {
  packet.stream_index = 1;
  muxer_.write(packet, {1, kSampleRate});
}

void VideoFile::encode_sound(SoundBlock& stereo) {
  std::array planes{stereo[0].data(), stereo[1].data()};
  sound_encoder_.value().write(planes.data(), static_cast<int>(stereo[0].size()), 0,
                               [&](AVPacket& packet) { write_sound(packet); });
}

void VideoFile::write(AVFrame& frame, int64_t ticks, double film_seconds, const Mat3& head) {
  frame.pts = ticks;
  encode(&frame);
  end_ticks_ = ticks + frame_ticks_;
  if (sound_)
    sound_->add_picture(to_seconds(ticks, encoder_->time_base), film_seconds, head,
                        [&](SoundBlock& stereo) { encode_sound(stereo); });
}

void VideoFile::finish() {
  encode(nullptr);
  if (sound_) {
    sound_->finish(to_seconds(end_ticks_, encoder_->time_base),
                   [&](SoundBlock& stereo) { encode_sound(stereo); });
    sound_encoder_.value().finish([&](AVPacket& packet) { write_sound(packet); });
  }
  muxer_.finish();
  output_.commit();
}

}  // namespace vdmeta
