#include "demux/demuxer.hpp"

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "codec/codecs.hpp"
#include "ffmpeg/planar_frame.hpp"
#include "ffmpeg/size_limits.hpp"
#include "still/heif.hpp"

namespace vdmeta {

int Demuxer::read_pipe(void* source, uint8_t* buffer, int size) {
  constexpr size_t kMostKeptBytes = size_t{64} << 20;
  auto& [read, error, head] = *static_cast<Pipe*>(source);
  if (error) return AVERROR(EIO);
  try {
    const size_t count = read({buffer, static_cast<size_t>(size)});
    if (head && head->size() < kMostKeptBytes) append(*head, {buffer, count});
    return count == 0 ? AVERROR_EOF : static_cast<int>(count);
  } catch (const std::exception&) {
    error = std::current_exception();
    return AVERROR(EIO);
  }
}

void Demuxer::rethrow_pipe_error() const {
  if (pipe_ && pipe_->error) std::rethrow_exception(pipe_->error);
}

bool is_address(const Path& path) {
  const std::string start = lower_case(path.string().substr(0, 8));
  return start.starts_with("http://") || start == "https://";
}

void set_access_options(AvOptions& options, bool is_remote) {
  options.set("protocol_whitelist",
              is_remote ? "http,https,httpproxy,tcp,tls,crypto,data" : "file,pipe,crypto,data");
  if (is_remote) {
    options.set("rw_timeout", "10000000");  // microseconds
    options.set("reconnect", "1");
    options.set("reconnect_delay_max", "4");
    options.set("tls_verify", "1");
  }
}

Demuxer::Demuxer(const Path& path, const DemuxOptions& options)
    : path_(path), name_(is_pipe(path) ? "standard input" : path.string()), options_(options) {
  capture_av_log();
  if (!options.name.empty()) name_ = options.name;
  is_remote_ = options.allows_network && is_address(path) && !options.stream;
  if (options.stream) {
    pipe_ = Pipe{options.stream};
  } else if (is_stream(path)) {
    pipe_ = Pipe{[file = std::make_shared<File>(File::open(path))](std::span<uint8_t> buffer) {
      return file->read_some(buffer);
    }};
  } else if (!is_remote_) {
    file_bytes_ = File::open(path).size();
    if (file_bytes_ == 0) fail("{}: the file is empty", name_);
    if (is_heif(path))
      fail(
          "{}: this is a still, and a video is needed; `vdmeta encode` makes a new HEIC or a video "
          "of it",
          name_);
  }
  try {
    within(name_, [&] {
      open(options.stream ? "" : path);
      probe();
    });
  } catch (const Error&) {
    rethrow_pipe_error();
    throw;
  }
}

void Demuxer::open(const Path& path) {
  constexpr int kLiveProbeFrames = 8;
  // The prefix and the options keep a name with a colon or a percent sign a plain name, and keep a
  // playlist off the network.
  const std::string url = (is_remote_ ? "" : "file:") + path.string();
  AvOptions options;
  set_access_options(options, is_remote_);
  options.set("pattern_type", "none");
  AVFormatContext* context = allocated(avformat_alloc_context());
  if (options_.is_live) context->fps_probe_size = kLiveProbeFrames;
  if (options_.is_cancelled)
    context->interrupt_callback = {
        [](void* test) { return static_cast<int>((*static_cast<std::function<bool()>*>(test))()); },
        &options_.is_cancelled};
  if (pipe_) {
    pipe_io_ = make_reading_io(&*pipe_, read_pipe);
    context->pb = pipe_io_.get();
  }
  take_av_log();
  av_check(avformat_open_input(&context, url.c_str(), nullptr, options.address()),
           is_remote_ ? "cannot open the address"
                      : "not a picture or video that can be read, or a truncated one");
  format_.reset(context);
  // FFmpeg would draw these as pictures of text.
  for (const char* text_art : {"tty", "bin", "xbin", "adf", "idf"}) {
    if (is_format(text_art)) fail("not a picture or video");
  }
}

std::vector<AVStream*> Demuxer::video_tracks() const {
  std::vector<AVStream*> tracks;
  std::ranges::copy_if(streams_of(*format_), std::back_inserter(tracks),
                       [](const AVStream* stream) {
                         return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
                                (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
                       });
  return tracks;
}

AVStream* Demuxer::find_video() const {
  const std::vector<AVStream*> tracks = video_tracks();
  const int64_t index = options_.video_track.value_or(0);
  return index < std::ssize(tracks) ? tracks[index] : nullptr;
}

Bytes Demuxer::read_again(int64_t offset, size_t count) {
  if (pipe_) return reader_of(*pipe_->head)(offset, count);
  AVIOContext* const io = format_->pb;
  const int64_t size =
      io == nullptr || (io->seekable & AVIO_SEEKABLE_NORMAL) == 0 ? 0 : avio_size(io);
  if (offset >= size) return {};
  const int64_t position = avio_tell(io);
  Bytes bytes(std::min<size_t>(count, size - offset));
  const bool has_moved = avio_seek(io, offset, SEEK_SET) >= 0;
  bytes.resize(has_moved ? std::max(0, avio_read(io, bytes.data(), static_cast<int>(bytes.size())))
                         : 0);
  avio_seek(io, position, SEEK_SET);
  return bytes;
}

void Demuxer::read_tags() {
  try {
    tags_ = read_container_tags(*format_, *video_, [this](int64_t offset, size_t count) {
      return read_again(offset, count);
    });
  } catch (const Error& error) {
    report_once("warning",
                fmt::format("{}: some of its tags cannot be read: {}", name_, error.what()));
    tags_ = read_container_tags(*format_, *video_, [](int64_t, size_t) { return Bytes(); });
  }
  if (pipe_) pipe_->head.reset();
  // These are the base layers that other players show.
  if (const auto* dolby = read_dolby_vision(*video_);
      dolby != nullptr && dolby->dv_bl_signal_compatibility_id != 0) {
    ColourTags base = kHdr10Tags;
    if (dolby->dv_bl_signal_compatibility_id == 4) base.transfer = AVCOL_TRC_ARIB_STD_B67;
    if (dolby->dv_bl_signal_compatibility_id != 2 &&
        colour_tags(*video_->codecpar).transfer == AVCOL_TRC_UNSPECIFIED)
      container_colour_ = completed(container_colour_, base);
  }
  if (const size_t count = video_tracks().size(); count > 1 && !options_.video_track) {
    report_once(is_format("hls") || is_format("dash") ? "note" : "warning",
                fmt::format("{}: it has {} video tracks, and only the first is read; choose with "
                            "--video-track 0 to {}",
                            name_, count, count - 1));
  }
}

void Demuxer::require_clear(int track) const {
  if (tags_.encrypted_tracks.contains(track))
    fail("{}: track {} is encrypted; work on the clear file, and encrypt the result", name_, track);
}

void Demuxer::require_whole_picture() const {
  require_clear(video_->index);
  const auto* dolby = read_dolby_vision(*video_);
  const uint32_t entry = video_->codecpar->codec_tag;
  const bool is_dolby_entry =
      entry == MKTAG('d', 'v', 'h', '1') || entry == MKTAG('d', 'v', 'h', 'e');
  if (dolby == nullptr ? is_dolby_entry
                       : dolby->dv_profile == 5 ||
                             (dolby->dv_profile >= 10 && dolby->dv_bl_signal_compatibility_id == 0))
    fail("{}: {}", name_, kDolbyRefusal);
  if (dolby != nullptr)
    report_once("note", fmt::format("{}: of Dolby Vision profile {}, only the base layer is read",
                                    name_, dolby->dv_profile));

  // A lens's picture is square, and half of a cubemap is three faces in a row.
  const std::vector<AVStream*> tracks = video_tracks();
  const auto is_twin = [&](const AVStream* other) {
    return other != video_ && Size{other->codecpar->width, other->codecpar->height} == size();
  };
  const std::string extension = extension_of(path_);
  const bool is_half = size().width == size().height || size().width >= 3 * size().height ||
                       extension == ".360" || extension == ".insv" || extension == ".osv";
  if (!options_.video_track && is_half && std::ranges::any_of(tracks, is_twin) &&
      !is_format("hls") && !is_format("dash")) {
    fail(
        "{}: the picture seems to be split between two video tracks, as a camera records its "
        "lenses or eyes; stitch or stack them first. If one track is the whole picture, choose it "
        "with --video-track",
        name_);
  }
}

bool Demuxer::hides_pictures() const {
  for (int entry = 0; entry < avformat_index_get_entries_count(video_); ++entry) {
    if ((avformat_index_get_entry(video_, entry)->flags & AVINDEX_DISCARD_FRAME) != 0) return true;
  }
  return false;
}

void Demuxer::probe() {
  if (const AVStream* early = find_video()) {
    const AVCodecParameters& stated = *early->codecpar;
    container_colour_ = colour_tags(stated);
    container_chroma_ = stated.chroma_location;
    if (stated.width > 0) checked_size(stated.width, stated.height, options_.max_pixels);
  }
  std::vector<AVDictionary*> options(format_->nb_streams);
  for (AVDictionary*& one : options) av_dict_set_int(&one, "max_pixels", options_.max_pixels, 0);
  const int result = avformat_find_stream_info(format_.get(), options.data());
  for (AVDictionary*& one : options) av_dict_free(&one);
  av_check(result, "cannot read the tracks");
  const std::string logged = take_av_log();
  if (logged.find("ended prematurely") != std::string::npos) truncation_ = logged;

  video_ = find_video();
  if (video_ == nullptr) {
    if (options_.video_track.value_or(0) == 0) fail("there is no video track");
    fail("there is no video track {}; they count from 0", *options_.video_track);
  }
  const AVCodecParameters& parameters = *video_->codecpar;
  read_tags();
  if (parameters.width <= 0) {
    if (tags_.encrypted_tracks.contains(video_->index)) fail("the video is encrypted");
    if (const std::string excess = explain_size_refusal(logged); !excess.empty())
      fail("{}", excess);
    fail("no picture can be decoded{}", logged.empty() ? "" : fmt::format(" ({})", logged));
  }
  checked_size(parameters.width, parameters.height, options_.max_pixels);
  if (const CodecTraits* codec = find_codec(parameters.codec_id))
    config_ = parse_decoder_config(codec->codec, extradata_of(parameters));
}

bool Demuxer::is_format(std::string_view short_name) const {
  return vdmeta::is_format(*format_, short_name);
}

bool Demuxer::is_raw_stream() const {
  return config_ && is_format(traits_of(config_->format.codec).name);
}

AVRational Demuxer::frame_rate() const {
  if (options_.frame_rate) return *options_.frame_rate;
  const AVRational guess = av_guess_frame_rate(format_.get(), video_, nullptr);
  // With one picture, or with irregular times, the guess is only the clock's rate.
  for (const AVRational rate : {guess, video_->avg_frame_rate}) {
    if (rate.num > 0 && rate.den > 0 && av_q2d(rate) <= 480) {
      // Matroska gives a frame's length in whole nanoseconds, which turns 60000/1001 into
      // 19001/317.
      const auto nominal = static_cast<int>(std::lround(av_q2d(rate) * 1.001));
      return std::abs(av_q2d(rate) * 1.001 - nominal) < 1e-3 && nominal >= 12
                 ? av_div_q({1000 * nominal, 1}, {1001, 1})
                 : rate;
    }
  }
  return {25, 1};
}

double Demuxer::start_seconds() const {
  return video_->start_time == AV_NOPTS_VALUE
             ? 0
             : static_cast<double>(video_->start_time) * av_q2d(video_->time_base);
}

bool Demuxer::has_sound() const {
  return std::ranges::any_of(streams_of(*format_), [](const AVStream* stream) {
    return stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
  });
}

const DecoderConfig& Demuxer::require_config(std::string_view purpose) const {
  if (!config_) {
    fail(
        "{}: the video is {}, and {} needs {}; use `vdmeta encode`, or keep the "
        "metadata beside it with `vdmeta analyze`",
        name_, avcodec_get_name(video_->codecpar->codec_id), purpose, codec_titles());
  }
  return *config_;
}

double Demuxer::fraction() const {
  if (video_->nb_frames > 0) {
    return static_cast<double>(video_packets_) / static_cast<double>(video_->nb_frames);
  }
  return file_bytes_ > 0 ? static_cast<double>(position_) / static_cast<double>(file_bytes_) : 0;
}

void Demuxer::ignore_other_tracks() const {
  for (AVStream* stream : streams_of(*format_)) {
    if (stream != video_) stream->discard = AVDISCARD_ALL;
  }
}

double Demuxer::duration_seconds() const {
  if (format_->duration_estimation_method == AVFMT_DURATION_FROM_BITRATE) return 0;
  if (video_->duration > 0)
    return static_cast<double>(video_->duration) * av_q2d(video_->time_base);
  return format_->duration > 0 ? static_cast<double>(format_->duration) / AV_TIME_BASE : 0;
}

bool Demuxer::seek(int64_t timestamp) {
  ahead_.clear();
  ended_ = false;
  error_ahead_ = nullptr;
  last_timestamp_.reset();
  has_sought_ = true;
  return av_seek_frame(format_.get(), video_->index, timestamp, AVSEEK_FLAG_BACKWARD) >= 0;
}

bool Demuxer::read_ahead() {
  constexpr size_t kMostWaiting = 300;
  if (ended_ || ahead_.size() >= kMostWaiting) return false;
  PacketPtr packet;
  try {
    packet = read_any();
  } catch (const Error&) {
    error_ahead_ = std::current_exception();
  }
  ended_ = !packet;
  if (ended_) return false;
  if (on_other_packet && packet->stream_index != video_->index) {
    on_other_packet(*packet);
  } else {
    ahead_.push_back(std::move(packet));
  }
  return true;
}

PacketPtr Demuxer::read() {
  while (ahead_.empty() && read_ahead()) {
  }
  if (ahead_.empty() && error_ahead_) std::rethrow_exception(error_ahead_);
  if (ahead_.empty()) return nullptr;
  PacketPtr packet = std::move(ahead_.front());
  ahead_.pop_front();
  return packet;
}

PacketPtr Demuxer::read_any() {
  PacketPtr packet = make_packet();
  take_av_log();
  const int result = av_read_frame(format_.get(), packet.get());
  if (result < 0 || (packet->flags & AV_PKT_FLAG_CORRUPT) != 0) rethrow_pipe_error();
  if (result == AVERROR_EOF) {
    const std::string logged = take_av_log();
    if (is_format("matroska") && !logged.empty()) truncation_ = logged;
    check_end();
    return nullptr;
  }
  // In a transport stream the flag also marks the harmless jump of a counter between segments.
  const bool cut_short =
      (packet->flags & AV_PKT_FLAG_CORRUPT) != 0 && !is_format("mpegts") && !is_format("hls");
  if (result < 0 || cut_short) {
    av_check(cut_short ? AVERROR_INVALIDDATA : result,
             is_remote_ ? name_ + ": the connection was lost"
                        : fmt::format("{}: truncated or damaged after {} pictures", name_,
                                      video_packets_));
  }
  position_ = std::max(position_, packet->pos + packet->size);
  if (packet->stream_index == video_->index) {
    ++video_packets_;
    if (packet->pts != AV_NOPTS_VALUE)
      last_timestamp_ = std::max(packet->pts, last_timestamp_.value_or(packet->pts));
  }
  return packet;
}

void Demuxer::check_end() const {
  if (is_remote_) {
    // FFmpeg passes over the segments that it cannot fetch, and then ends as if all were well.
    constexpr double kSlackSeconds = 2;
    const int64_t start = video_->start_time == AV_NOPTS_VALUE ? 0 : video_->start_time;
    const double reached =
        static_cast<double>(last_timestamp_.value_or(start) - start) * av_q2d(video_->time_base);
    if (last_timestamp_ && reached + kSlackSeconds < duration_seconds())
      fail("{}: the connection was lost at {:.1f} s of {:.1f}", name_, reached, duration_seconds());
    return;
  }
  std::string reason = truncation_;
  if (is_format("mov") && !has_sought_ &&
      video_packets_ < avformat_index_get_entries_count(video_)) {
    reason = fmt::format("its index lists {}", avformat_index_get_entries_count(video_));
  }
  if (is_format("mpegts") && file_bytes_ % 188 != 0 && file_bytes_ % 192 != 0 &&
      file_bytes_ % 204 != 0) {
    reason = "it ends inside a transport packet";
  }
  if (is_format("yuv4mpegpipe") && video_packets_ > 0 && avio_tell(format_->pb) > position_) {
    reason = "it ends inside a picture";
  }
  if (!reason.empty()) fail("{}: truncated after {} pictures: {}", name_, video_packets_, reason);
}

}  // namespace vdmeta
