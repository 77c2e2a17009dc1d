#include "mux/muxer.hpp"

#include <map>

#include "base/error.hpp"
#include "codec/codecs.hpp"
#include "ffmpeg/tags.hpp"
#include "isobmff/rewriter.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "photo/gpano.hpp"

namespace vdmeta {

const char* muxer_name(Container container, AVCodecID codec) {
  switch (container) {
    case Container::mov:
      return "mov";
    case Container::matroska:
      return "matroska";
    case Container::webm:
      return "webm";
    case Container::ts:
      return "mpegts";
    case Container::raw:
      return avcodec_get_name(codec);
    case Container::y4m:
      return "yuv4mpegpipe";
    default:
      return "mp4";
  }
}

std::optional<Container> container_named(const Path& path) {
  using enum Container;
  static const std::map<std::string, Container> by_extension = {
      {".mp4", mp4}, {".m4v", mp4}, {".mov", mov}, {".mkv", matroska}, {".ts", ts},
      {".m2ts", ts}, {".mts", ts},  {".y4m", y4m}, {".webm", webm}};
  if (find_codec(extension_of(path)) != nullptr) return raw;
  const auto found = by_extension.find(extension_of(path));
  return found == by_extension.end() ? std::nullopt : std::optional(found->second);
}

Container choose_container(const Path& path, std::optional<Container> chosen) {
  if (!chosen) chosen = container_named(path);
  if (const std::string extension = extension_of(path);
      !chosen && (extension == ".m3u8" || extension == ".mpd"))
    fail_usage("{}: a stream is a folder of files, which `vdmeta package IN -o DIR` makes",
               path.string());
  if (!chosen || chosen == Container::y4m) {
    fail_usage(
        "{}: the name gives no container; end it in .mp4, .mov, .mkv, .webm, .ts, .hevc or .h264, "
        "or pass --format",
        path.string());
  }
  return *chosen;
}

void require_container_for(Codec codec, Container container, const Path& path) {
  const CodecTraits& traits = traits_of(codec);
  if (container == Container::webm && !traits.fits_webm)
    fail_usage("{}: WebM cannot hold {}; write .mkv or .mp4, or encode with --codec av1",
               path.string(), traits.title);
  if ((uses_annex_b(container) || container == Container::mov) && traits.extensions.empty())
    fail_usage("{}: this container cannot hold {}; write .mp4, .mkv or .webm", path.string(),
               traits.title);
}

Muxer::Muxer(OutputFile& output, Container container, AVCodecID video_codec)
    : output_(output), container_(container), failure_(output.file().name() + ": cannot write") {
  capture_av_log();
  AVFormatContext* context = nullptr;
  av_check(avformat_alloc_output_context2(&context, nullptr, muxer_name(container, video_codec),
                                          nullptr),
           failure_);
  format_.reset(context);
  context->flags |= AVFMT_FLAG_BITEXACT;  // no random ids: the same job gives the same file
  // Without this, MP4 silently drops the spherical and stereo boxes.
  context->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
}

AVStream& Muxer::add_stream() { return *allocated(avformat_new_stream(format_.get(), nullptr)); }

void Muxer::describe_sphere(AVStream& stream, const v1::Sequence& sequence) {
  remove_sphere_tags(stream);
  write_sphere_tags(stream, sequence);
  const std::string older =
      make_spherical_v1(sequence, {stream.codecpar->width, stream.codecpar->height});
  if (is_matroska(container_) && !older.empty())
    av_dict_set(&stream.metadata, kSphericalV1Key, older.c_str(), 0);
  // FFmpeg writes no V1 box, and the V2 boxes in MP4 only.
  edit_boxes(stream, [sequence](Box& track) { set_sphere_boxes(track, sequence); });
}

void Muxer::edit_boxes(const AVStream& stream, std::function<void(Box&)> edit) {
  // A cover is a stream to FFmpeg, but is no track.
  const auto covers =
      std::ranges::count_if(streams_of(*format_).first(stream.index), [](const AVStream* earlier) {
        return (earlier->disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
      });
  if (can_edit_boxes()) box_edits_.emplace_back(stream.index - covers, std::move(edit));
}

void Muxer::start() {
  std::string url = output_.seekable() ? "file:" + output_.temporary_path()
                                       : fmt::format("pipe:{}", output_.file().descriptor());
  if (!box_edits_.empty())
    url = "file:" + unedited_.emplace(output_.scratch()).reopening_path().string();
  av_free(std::exchange(format_->url, allocated(av_strdup(url.c_str()))));
  av_check(avio_open(&format_->pb, url.c_str(), AVIO_FLAG_WRITE), failure_);
  io_.reset(format_->pb);

  AvOptions options;
  if (is_iso_media(container_)) {
    options.set("movflags", is_fragmented()
                                ? "+frag_keyframe+delay_moov+default_base_moof+write_colr"
                                : "+faststart+write_colr");
  }
  if (fragment_seconds_ > 0)
    options.set("frag_duration", std::to_string(std::llround(fragment_seconds_ * AV_TIME_BASE)));
  if (is_live_) options.set("flush_packets", "1");
  take_av_log();
  av_check(avformat_write_header(format_.get(), options.address()), failure_);
}

void Muxer::write(AVPacket& packet, AVRational time_base) {
  av_packet_rescale_ts(&packet, time_base, format_->streams[packet.stream_index]->time_base);
  take_av_log();
  av_check((is_live_ ? av_write_frame : av_interleaved_write_frame)(format_.get(), &packet),
           failure_);
}

void Muxer::finish() {
  av_check(av_write_trailer(format_.get()), failure_);
  format_->pb = nullptr;
  av_check(avio_close(io_.release()), failure_);
  if (!unedited_) return;
  IsoRewriter rewriter(std::move(*unedited_), 0);
  if (!rewriter.obstacle().empty()) fail("{}: {}", failure_, rewriter.obstacle());
  for (const auto& [index, edit] : box_edits_) edit(*rewriter.movie().all("trak").at(index));
  rewriter.write(output_.file(), nullptr);
}

}  // namespace vdmeta
