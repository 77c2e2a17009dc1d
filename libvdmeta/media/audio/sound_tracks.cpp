#include "audio/sound_tracks.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "demux/container_tags.hpp"
#include "mux/ambisonics.hpp"
#include "mux/track_copy.hpp"

namespace vdmeta {

void SoundTracks::open_input() {
  const Path& path = parts_[part_].path;
  name_ = path.string();
  if (is_stream(path)) fail_usage("--audio must be a file, not a pipe");
  File file = File::open(path);
  input_ = open_tracks(name_);
  const ByteReader read = [&](int64_t offset, size_t count) {
    Bytes bytes(std::min<size_t>(count, std::max<int64_t>(file.size() - offset, 0)));
    if (!bytes.empty()) file.seek(offset);
    bytes.resize(file.read_some(bytes));
    return bytes;
  };
  for (const int track : within(name_, [&] { return find_encrypted_tracks(*input_, read); })) {
    if (input_->streams[track]->codecpar->codec_type == AVMEDIA_TYPE_AUDIO)
      fail("{}: track {} is encrypted; give the clear sound with --audio, or pass --no-audio",
           name_, track);
  }
}

bool SoundTracks::open_next_part() {
  if (part_ + 1 == parts_.size()) return false;
  const InputContextPtr before = std::move(input_);
  ++part_;
  open_input();
  for (const auto& [index, track] : tracks_) {
    const AVCodecParameters& old = *before->streams[index]->codecpar;
    const AVCodecParameters* now =
        index < static_cast<int>(input_->nb_streams) ? input_->streams[index]->codecpar : nullptr;
    if (now == nullptr || now->codec_id != old.codec_id || now->sample_rate != old.sample_rate ||
        now->ch_layout.nb_channels != old.ch_layout.nb_channels) {
      fail("{}: its sound is not like that of the part before it; join them with --audio", name_);
    }
  }
  return true;
}

SoundTracks::SoundTracks(std::vector<SourcePart> parts, Container container,
                         const SoundChoices& choices)
    : parts_(std::move(parts)), choices_(choices) {
  open_input();
  const Path& path = parts_[0].path;
  AVFormatContext* const context = input_.get();
  within(name_, [&] {
    for (AVStream* stream : std::span(context->streams, context->nb_streams)) {
      const AVCodecParameters& sound = *stream->codecpar;
      if (sound.codec_type != AVMEDIA_TYPE_AUDIO ||
          choices.only_track.value_or(stream->index) != stream->index) {
        stream->discard = AVDISCARD_ALL;
        continue;
      }
      Track& track = tracks_[stream->index];
      track.ambisonic_tag = read_ambisonic_tag(path, *context, *stream);
      if (choices.is_ambisonic && !track.ambisonic_tag)
        track.ambisonic_tag = make_ambisonic_tag(sound.ch_layout.nb_channels);
      if (can_copy_track(container, *stream)) continue;
      const bool is_opus = container == Container::webm;
      track.converter = std::make_unique<SoundConverter>(
          *stream, track.ambisonic_tag.has_value(), is_opus ? AV_CODEC_ID_OPUS : AV_CODEC_ID_AAC);
      note("{}: this container cannot hold {} sound, so it becomes {}", name_,
           avcodec_get_name(sound.codec_id), is_opus ? "Opus" : "AAC");
    }
    if (tracks_.empty()) fail("there is no sound track");
    const bool has_tag = std::ranges::any_of(
        tracks_, [](const auto& entry) { return entry.second.ambisonic_tag.has_value(); });
    if (choices.is_ambisonic && !has_tag)
      fail("--ambisonic needs 4, 9 or 16 channels, or two more that are head-locked");
    if (has_tag && container == Container::ts)
      warn("{}: TS has no tag for ambisonics; use MP4, MOV or Matroska", name_);
  });
}

void SoundTracks::add_to(Muxer& muxer, double start_seconds, double length_seconds) {
  muxer_ = &muxer;
  start_seconds_ = start_seconds;
  length_seconds_ = choices_.ends_with_video ? length_seconds : INFINITY;
  for (auto& [index, track] : tracks_) {
    AVStream& stream = copy_track(muxer, *input_->streams[index]);
    track.output_index = stream.index;
    if (track.converter) {
      av_check(avcodec_parameters_from_context(stream.codecpar, &track.converter->encoder()),
               "cannot add a sound track");
      stream.time_base = track.converter->encoder().time_base;
    }
    if (track.ambisonic_tag) write_ambisonic_tag(muxer, stream, *track.ambisonic_tag);
  }
}

double SoundTracks::offset_seconds() const {
  return parts_[part_].origin_seconds + start_seconds_ - parts_[part_].title_seconds;
}

void SoundTracks::write(Track& track, AVPacket& packet, AVRational time_base) {
  // Decoders need this much before the start. Containers then hide it, or start the video later.
  constexpr double kLeadSeconds = 0.05;
  const int64_t start = std::llround(offset_seconds() / av_q2d(time_base));
  for (int64_t* time : {&packet.pts, &packet.dts}) {
    if (*time != AV_NOPTS_VALUE) *time -= start;
  }
  const double seconds = static_cast<double>(packet.pts) * av_q2d(time_base);
  if (packet.pts != AV_NOPTS_VALUE && (seconds < -kLeadSeconds || seconds >= length_seconds_))
    return;
  const double duration = static_cast<double>(packet.duration) * av_q2d(time_base);
  const bool is_hidden = (packet.flags & AV_PKT_FLAG_DISCARD) != 0;
  if (is_hidden && seconds >= 0 && track.end_seconds) return;
  const bool is_after_join =
      part_ > 0 || seconds < track.end_seconds.value_or(seconds) - duration / 16;
  if (is_after_join && track.end_seconds && packet.pts != AV_NOPTS_VALUE &&
      seconds < *track.end_seconds + duration / 2) {
    // Parts, and the stretches of an edit list, overlap by their lead. They then go on from one
    // another to the sample.
    if (seconds < *track.end_seconds - duration / 2) return;
    packet.pts = packet.dts = std::llround(*track.end_seconds / av_q2d(time_base));
    av_packet_free_side_data(&packet);
  }
  track.end_seconds = static_cast<double>(packet.pts) * av_q2d(time_base) + duration;
  packet.stream_index = track.output_index;
  muxer_->write(packet, time_base);
}

void SoundTracks::take(Track& track, AVPacket* packet, AVRational time_base) {
  if (!track.converter) {
    if (packet != nullptr) write(track, *packet, time_base);
    return;
  }
  within(name_, [&] {
    track.converter->convert(packet, [&](AVPacket& coded) {
      write(track, coded, track.converter->encoder().time_base);
    });
  });
}

void SoundTracks::write_until(double seconds) {
  while (!ended_ && reached_seconds_ < seconds) {
    const PacketPtr packet = make_packet();
    const int result = av_read_frame(input_.get(), packet.get());
    if (result == AVERROR_EOF) {
      ended_ = !open_next_part();
      continue;
    }
    av_check(result, name_ + ": cannot read the sound");
    const auto found = tracks_.find(packet->stream_index);
    if (found == tracks_.end()) continue;
    const AVRational time_base = input_->streams[packet->stream_index]->time_base;
    if (packet->pts != AV_NOPTS_VALUE)
      reached_seconds_ = static_cast<double>(packet->pts) * av_q2d(time_base) - offset_seconds();
    if (packet->pts == AV_NOPTS_VALUE || reached_seconds_ > -1)
      take(found->second, packet.get(), time_base);
  }
}

void SoundTracks::finish() {
  // Tracks lie up to a second or two apart in a file.
  write_until(length_seconds_ + 2);
  for (auto& [index, track] : tracks_) take(track, nullptr, {});
}

}  // namespace vdmeta
