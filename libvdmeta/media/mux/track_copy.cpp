#include "mux/track_copy.hpp"

#include <algorithm>
#include "base/error.hpp"
#include "ffmpeg/tags.hpp"

namespace vdmeta {

bool is_made_from_tags(const AVStream& stream) {
  const uint32_t tag = stream.codecpar->codec_tag;
  return stream.codecpar->codec_type == AVMEDIA_TYPE_DATA &&
         (tag == MKTAG('t', 'm', 'c', 'd') || tag == MKTAG('t', 'e', 'x', 't'));
}

const char* track_kind(const AVStream& stream) {
  if (is_cover(stream)) return "cover";
  if (is_made_from_tags(stream))
    return stream.codecpar->codec_tag == MKTAG('t', 'm', 'c', 'd') ? "timecode" : "chapters";
  const char* kind = av_get_media_type_string(stream.codecpar->codec_type);
  return kind == nullptr ? "unknown" : kind;
}

std::string track_name(const AVStream& stream) {
  const AVCodecParameters& track = *stream.codecpar;
  return fmt::format("track {} ({}, {})", stream.index, track_kind(stream),
                     track.codec_id == AV_CODEC_ID_NONE ? tag_text(track.codec_tag)
                                                        : avcodec_get_name(track.codec_id));
}

bool can_copy_track(Container container, const AVStream& source) {
  const AVCodecParameters& track = *source.codecpar;
  if (container == Container::raw || track.codec_id == AV_CODEC_ID_NONE)
    return track.codec_type == AVMEDIA_TYPE_ATTACHMENT && container == Container::matroska;
  if (is_cover(source)) {
    return (container == Container::mp4 || container == Container::matroska) &&
           (track.codec_id == AV_CODEC_ID_MJPEG || track.codec_id == AV_CODEC_ID_PNG);
  }
  // The one kind of sound that every browser plays.
  if (container == Container::cmaf)
    return track.codec_id == AV_CODEC_ID_AAC && track.profile == FF_PROFILE_AAC_LOW &&
           track.extradata_size > 0;
  // FFmpeg's table for MOV lacks this, which its muxer does write.
  if (track.codec_id == AV_CODEC_ID_MOV_TEXT) return is_iso_media(container);
  if (track.codec_type == AVMEDIA_TYPE_ATTACHMENT) return container == Container::matroska;
  if (container == Container::ts) {
    // FFmpeg has no table for TS, and would write anything else as data that nothing can read.
    switch (track.codec_id) {
      case AV_CODEC_ID_HEVC:
      case AV_CODEC_ID_H264:
      case AV_CODEC_ID_MPEG2VIDEO:
      case AV_CODEC_ID_AAC:
      case AV_CODEC_ID_AAC_LATM:
      case AV_CODEC_ID_AC3:
      case AV_CODEC_ID_EAC3:
      case AV_CODEC_ID_MP2:
      case AV_CODEC_ID_MP3:
      case AV_CODEC_ID_OPUS:
      case AV_CODEC_ID_DTS:
      case AV_CODEC_ID_TRUEHD:
      case AV_CODEC_ID_S302M:
      case AV_CODEC_ID_DVB_SUBTITLE:
      case AV_CODEC_ID_DVB_TELETEXT:
      case AV_CODEC_ID_SMPTE_KLV:
      case AV_CODEC_ID_TIMED_ID3:
        return true;
      default:
        return false;
    }
  }
  return avformat_query_codec(
             av_guess_format(muxer_name(container, AV_CODEC_ID_HEVC), nullptr, nullptr),
             track.codec_id, FF_COMPLIANCE_NORMAL) == 1;
}

AVStream& copy_track(Muxer& muxer, const AVStream& source) {
  AVStream& copy = muxer.add_stream();
  av_check(avcodec_parameters_copy(copy.codecpar, source.codecpar), "cannot copy a track");
  av_dict_copy(&copy.metadata, source.metadata, 0);
  if (is_cover(source) && muxer.container() == Container::matroska) {
    const bool is_png = source.codecpar->codec_id == AV_CODEC_ID_PNG;
    copy.codecpar->codec_type = AVMEDIA_TYPE_ATTACHMENT;
    copy.codecpar->codec_tag = 0;
    set_extradata(*copy.codecpar, data_of(source.attached_pic));
    av_dict_set(&copy.metadata, "filename", is_png ? "cover.png" : "cover.jpg",
                AV_DICT_DONT_OVERWRITE);
    av_dict_set(&copy.metadata, "mimetype", is_png ? "image/png" : "image/jpeg", 0);
    return copy;
  }
  // Another container's tag for the codec means nothing here.
  const AVCodecTag* const* tags = muxer.format().oformat->codec_tag;
  if (tags == nullptr ||
      av_codec_get_id(tags, copy.codecpar->codec_tag) != copy.codecpar->codec_id) {
    copy.codecpar->codec_tag = 0;
  }
  if (muxer.container() == Container::ts && source.id >= 16) copy.id = source.id;  // its PID
  copy.time_base = source.time_base;
  copy.avg_frame_rate = source.avg_frame_rate;
  // A muxer refuses a track whose two ratios differ.
  copy.sample_aspect_ratio = source.sample_aspect_ratio;
  if (source.sample_aspect_ratio.num > 0)
    copy.codecpar->sample_aspect_ratio = source.sample_aspect_ratio;
  copy.disposition = source.disposition;
  for (int type = 0; type < AV_PKT_DATA_NB; ++type) {
    const auto which = static_cast<AVPacketSideDataType>(type);
    if (const ByteView data = side_data(source, which); !data.empty())
      set_side_data(copy, which, data);
  }
  return copy;
}

std::string find_timecode(const AVFormatContext& source) {
  const AVDictionaryEntry* found = av_dict_get(source.metadata, "timecode", nullptr, 0);
  for (const AVStream* stream : streams_of(source)) {
    if (found == nullptr) found = av_dict_get(stream->metadata, "timecode", nullptr, 0);
  }
  return found == nullptr ? "" : found->value;
}

std::vector<std::string> tags_left_out(const AVFormatContext& source, Container container) {
  std::vector<std::string> names;
  if (!uses_annex_b(container)) return names;
  if (const std::string timecode = find_timecode(source); !timecode.empty())
    names.push_back("the timecode " + timecode);
  if (source.nb_chapters > 0) names.emplace_back("the list of chapters");
  return names;
}

void copy_file_tags(const AVFormatContext& source, Muxer& muxer) {
  AVFormatContext& copy = muxer.format();
  av_dict_copy(&copy.metadata, source.metadata, 0);
  if (source.nb_programs == 1) av_dict_copy(&copy.metadata, source.programs[0]->metadata, 0);
  // These describe the old container.
  for (const char* key : {"major_brand", "minor_version", "compatible_brands"})
    av_dict_set(&copy.metadata, key, nullptr, 0);
}

void copy_chapters(const AVFormatContext& source, Muxer& muxer, double shift_seconds,
                   double end_seconds) {
  constexpr AVRational kUnit{1, 1000};
  AVFormatContext& copy = muxer.format();
  const auto title = [](const AVChapter& chapter) {
    const AVDictionaryEntry* entry = av_dict_get(chapter.metadata, "title", nullptr, 0);
    return std::string_view(entry == nullptr ? "" : entry->value);
  };
  for (const AVChapter* chapter : std::span(source.chapters, source.nb_chapters)) {
    const auto moved = [&](int64_t time) {
      return std::llround(
          std::clamp(static_cast<double>(time) * av_q2d(chapter->time_base) + shift_seconds, 0.0,
                     end_seconds) *
          kUnit.den);
    };
    const int64_t start = moved(chapter->start);
    const int64_t end = moved(chapter->end);
    if (start == end && chapter->end > chapter->start) continue;
    // A chapter that was cut between two parts is one again.
    AVChapter* const last = copy.nb_chapters == 0 ? nullptr : copy.chapters[copy.nb_chapters - 1];
    if (last != nullptr && chapter == source.chapters[0] && title(*last) == title(*chapter)) {
      last->end = end;
      continue;
    }
    auto* added = static_cast<AVChapter*>(allocated(av_mallocz(sizeof(AVChapter))));
    *added = {copy.nb_chapters + 1, kUnit, start, end, nullptr};
    av_dict_copy(&added->metadata, chapter->metadata, 0);
    copy.chapters = static_cast<AVChapter**>(allocated(
        av_realloc_array(static_cast<void*>(copy.chapters), copy.nb_chapters + 1, sizeof(void*))));
    copy.chapters[copy.nb_chapters++] = added;
  }
}

}  // namespace vdmeta
