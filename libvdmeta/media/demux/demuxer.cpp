#include "demux/demuxer.hpp"

#include <algorithm>
#include <vector>

#include "base/error.hpp"
#include "base/report.hpp"
#include "codec/codecs.hpp"
#include "ffmpeg/size_limits.hpp"

namespace vdmeta {

Demuxer::Demuxer(const Path& path, const DemuxOptions& options) : file_(path, options) {
  file_.reading([this] { probe(); });
}

std::vector<AVStream*> Demuxer::video_tracks() const {
  std::vector<AVStream*> tracks;
  std::ranges::copy_if(streams_of(format()), std::back_inserter(tracks),
                       [](const AVStream* stream) {
                         return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
                                (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0;
                       });
  return tracks;
}

AVStream* Demuxer::find_video() const {
  const std::vector<AVStream*> tracks = video_tracks();
  const int64_t index = options().video_track.value_or(0);
  return index < std::ssize(tracks) ? tracks[index] : nullptr;
}

void Demuxer::read_tags() {
  try {
    tags_ = read_container_tags(format(), *video_, [this](int64_t offset, size_t count) {
      return file_.read_again(offset, count);
    });
  } catch (const Error& error) {
    report_once("warning",
                fmt::format("{}: some of its tags cannot be read: {}", name(), error.what()));
    tags_ = read_container_tags(format(), *video_, [](int64_t, size_t) { return Bytes(); });
  }
  file_.forget_header();
  // These are the base layers that other players show.
  if (const auto* dolby = read_dolby_vision(*video_);
      dolby != nullptr && dolby->dv_bl_signal_compatibility_id != 0) {
    ColourTags base = kHdr10Tags;
    if (dolby->dv_bl_signal_compatibility_id == 4) base.transfer = AVCOL_TRC_ARIB_STD_B67;
    if (dolby->dv_bl_signal_compatibility_id != 2 &&
        colour_tags(*video_->codecpar).transfer == AVCOL_TRC_UNSPECIFIED)
      container_colour_ = completed(container_colour_, base);
  }
  if (const size_t count = video_tracks().size(); count > 1 && !options().video_track) {
    report_once(is_format("hls") || is_format("dash") ? "note" : "warning",
                fmt::format("{}: it has {} video tracks, and only the first is read; choose with "
                            "--video-track 0 to {}",
                            name(), count, count - 1));
  }
}

void Demuxer::require_clear(int track) const {
  if (tags_.encrypted_tracks.contains(track))
    fail("{}: track {} is encrypted; work on the clear file, and encrypt the result", name(),
         track);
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
    if (stated.width > 0) checked_size(stated.width, stated.height, options().max_pixels);
  }
  std::vector<AVDictionary*> limits(format().nb_streams);
  for (AVDictionary*& one : limits) av_dict_set_int(&one, "max_pixels", options().max_pixels, 0);
  const int result = avformat_find_stream_info(&format(), limits.data());
  for (AVDictionary*& one : limits) av_dict_free(&one);
  av_check(result, "cannot read the tracks");
  const std::string logged = take_av_log();

  video_ = find_video();
  if (video_ == nullptr) {
    if (options().video_track.value_or(0) == 0) fail("there is no video track");
    fail("there is no video track {}; they count from 0", *options().video_track);
  }
  packets_.emplace(file_, *video_,
                   logged.find("ended prematurely") == std::string::npos ? "" : logged);
  const AVCodecParameters& parameters = *video_->codecpar;
  read_tags();
  if (parameters.width <= 0) {
    if (tags_.encrypted_tracks.contains(video_->index)) fail("the video is encrypted");
    if (const std::string excess = explain_size_refusal(logged); !excess.empty())
      fail("{}", excess);
    fail("no picture can be decoded{}", logged.empty() ? "" : fmt::format(" ({})", logged));
  }
  checked_size(parameters.width, parameters.height, options().max_pixels);
  if (const CodecTraits* codec = find_codec(parameters.codec_id))
    config_ = parse_decoder_config(codec->codec, extradata_of(parameters));
}

bool Demuxer::is_format(std::string_view short_name) const {
  return vdmeta::is_format(format(), short_name);
}

bool Demuxer::is_raw_stream() const {
  return config_ && is_format(traits_of(config_->format.codec).name);
}

AVRational Demuxer::frame_rate() const {
  if (options().frame_rate) return *options().frame_rate;
  const AVRational guess = av_guess_frame_rate(&format(), video_, nullptr);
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
  return std::ranges::any_of(streams_of(format()), [](const AVStream* stream) {
    return stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
  });
}

const DecoderConfig& Demuxer::require_config(std::string_view purpose) const {
  if (!config_) {
    fail(
        "{}: the video is {}, and {} needs {}; use `vdmeta encode`, or keep the "
        "metadata beside it with `vdmeta analyze`",
        name(), avcodec_get_name(video_->codecpar->codec_id), purpose, codec_titles());
  }
  return *config_;
}

void Demuxer::ignore_other_tracks() const {
  for (AVStream* stream : streams_of(format())) {
    if (stream != video_) stream->discard = AVDISCARD_ALL;
  }
}

}  // namespace vdmeta
