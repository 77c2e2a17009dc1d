#include "mux/other_tracks.hpp"

#include <algorithm>
#include <map>

#include "base/report.hpp"
#include "ffmpeg/tags.hpp"
#include "mux/track_copy.hpp"

extern "C" {
#include <libavutil/timecode.h>
}

namespace vdmeta {

namespace {

bool is_other_track(const AVStream& stream) {
  const AVMediaType type = stream.codecpar->codec_type;
  return is_cover(stream) ||
         (type != AVMEDIA_TYPE_VIDEO && type != AVMEDIA_TYPE_AUDIO && !is_made_from_tags(stream));
}

class OtherTracks final : public SideTracks {
 public:
  OtherTracks(std::vector<SourcePart> parts, Container container)
      : parts_(std::move(parts)), container_(container), input_(open_tracks(parts_[0].path)) {
    for (const std::string& name : other_tracks_left_out(*input_, container))
      warn("{}: {} cannot be carried into this container, and is left out", parts_[0].path.string(),
           name);
  }

  void add_to(Muxer& muxer, double start_seconds, double length_seconds) override {
    muxer_ = &muxer;
    start_seconds_ = start_seconds;
    length_seconds_ = length_seconds;
    copy_file_tags(*input_, muxer);
    av_dict_set(&muxer.format().metadata, kSphericalV1Key, nullptr, 0);
    copy_timecode();
    for (const SourcePart& part : parts_) {
      const InputContextPtr later = &part == parts_.data() ? nullptr : open_tracks(part.path);
      copy_chapters(later ? *later : *input_, muxer, -offset_seconds(part), length_seconds);
    }
    for (const AVStream* stream : streams_of(*input_)) {
      if (!is_other_track(*stream) || !can_copy_track(container_, *stream)) continue;
      const AVStream& copy = copy_track(muxer, *stream);
      if (copy.codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT) copies_[stream->index] = &copy;
    }
    choose_packets();
  }

  void write_until(double seconds) override {
    while (!copies_.empty() && reached_seconds_ < seconds) {
      const PacketPtr packet = make_packet();
      const int result = av_read_frame(input_.get(), packet.get());
      if (result == AVERROR_EOF) {
        open_next_part();
      } else {
        av_check(result, parts_[part_].path.string() + ": cannot read its tracks");
        write(*packet);
      }
    }
  }

  void finish() override { write_until(length_seconds_ + 2); }

 private:
  /// From a file's times to the title's.
  [[nodiscard]] double offset_seconds(const SourcePart& part) const {
    return part.origin_seconds + start_seconds_ - part.title_seconds;
  }

  void copy_timecode() const {
    const std::string text = find_timecode(*input_);
    av_dict_set(&muxer_->format().metadata, "timecode", nullptr, 0);
    if (text.empty()) return;
    AVStream& video = *muxer_->format().streams[0];
    AVTimecode timecode{};
    if (av_timecode_init_from_string(&timecode, video.avg_frame_rate, text.c_str(), nullptr) < 0) {
      warn("{}: the timecode {} does not fit the frame rate, and is left out",
           parts_[0].path.string(), text);
      return;
    }
    std::array<char, AV_TIMECODE_STR_SIZE> first{};
    av_timecode_make_string(
        &timecode, first.data(),
        static_cast<int>(std::lround((start_seconds_ - parts_[0].title_seconds) *
                                     av_q2d(video.avg_frame_rate))));
    av_dict_set(&video.metadata, "timecode", first.data(), 0);
  }

  void choose_packets() {
    for (AVStream* stream : streams_of(*input_)) {
      const auto copy = copies_.find(stream->index);
      const bool fits =
          copy != copies_.end() && copy->second->codecpar->codec_id == stream->codecpar->codec_id;
      if (!fits || (part_ > 0 && is_cover(*stream))) stream->discard = AVDISCARD_ALL;
      if (!fits && part_ > 0 && is_other_track(*stream) && can_copy_track(container_, *stream) &&
          !is_cover(*stream) && stream->codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT)
        warn("{}: {} is not in the first part, and is left out", parts_[part_].path.string(),
             track_name(*stream));
    }
  }

  void open_next_part() {
    if (part_ + 1 == parts_.size()) {
      copies_.clear();
      return;
    }
    input_ = open_tracks(parts_[++part_].path);
    choose_packets();
  }

  void write(AVPacket& packet) {
    const AVStream& stream = *input_->streams[packet.stream_index];
    if (stream.discard == AVDISCARD_ALL || !copies_.contains(stream.index)) return;
    if (!is_cover(stream) && packet.pts != AV_NOPTS_VALUE) {
      const double unit = av_q2d(stream.time_base);
      const int64_t start = packet.pts - std::llround(offset_seconds(parts_[part_]) / unit);
      const int64_t end =
          std::min<int64_t>(start + packet.duration, std::llround(length_seconds_ / unit));
      reached_seconds_ = static_cast<double>(start) * unit;
      if (reached_seconds_ >= length_seconds_ || (start < 0 && end <= 0) ||
          (packet.flags & AV_PKT_FLAG_DISCARD) != 0)
        return;
      packet.pts = packet.dts = std::max<int64_t>(start, 0);
      packet.duration = end - packet.pts;
    }
    packet.stream_index = copies_.at(stream.index)->index;
    muxer_->write(packet, stream.time_base);
  }

  std::vector<SourcePart> parts_;
  size_t part_ = 0;
  Container container_;
  InputContextPtr input_;
  Muxer* muxer_ = nullptr;
  std::map<int, const AVStream*> copies_;  ///< by the input's index
  double start_seconds_ = 0;
  double length_seconds_ = 0;
  double reached_seconds_ = -1e9;
};

}  // namespace

bool has_other_tracks(const AVFormatContext& source) {
  int tags = av_dict_count(source.metadata);
  for (const char* key : {"major_brand", "minor_version", "compatible_brands", "encoder"})
    tags -= static_cast<int>(av_dict_get(source.metadata, key, nullptr, 0) != nullptr);
  return tags > 0 || source.nb_chapters > 0 || !find_timecode(source).empty() ||
         std::ranges::any_of(streams_of(source),
                             [](const AVStream* stream) { return is_other_track(*stream); });
}

std::vector<std::string> other_tracks_left_out(const AVFormatContext& source, Container container) {
  std::vector<std::string> names = tags_left_out(source, container);
  for (const AVStream* stream : streams_of(source)) {
    if (is_other_track(*stream) && !can_copy_track(container, *stream))
      names.push_back(track_name(*stream));
  }
  return names;
}

std::unique_ptr<SideTracks> open_other_tracks(std::vector<SourcePart> parts, Container container) {
  return std::make_unique<OtherTracks>(std::move(parts), container);
}

}  // namespace vdmeta
