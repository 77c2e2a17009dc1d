#include "base/report.hpp"
#include "demux/codec_name.hpp"
#include "demux/video_payloads.hpp"
#include "input/open_source.hpp"
#include "mux/ambisonics.hpp"
#include "operations/concat.hpp"
#include "package/package.hpp"
#include "package/segmenter.hpp"

namespace vdmeta {

namespace {

/// Cuts it up into its own folder, and removes it.
void write_rendition(const Path& fragmented, int64_t segment_samples, const Path& folder,
                     PackagedTrack& track) {
  const Path own = folder / kRenditionsFolder / track.name;
  make_folders(own);
  cut_into_segments(fragmented, segment_samples, own, track);
  write_text_file(own / kPlaylistName, write_media_playlist(track));
  std::filesystem::remove(fragmented);
}

/// It also gives the content time at which the video starts.
std::pair<PackagedTrack, double> write_video(const Rung& rung, const std::vector<Path>& stretches,
                                             const Path& folder) {
  ConcatJob join{{}, {.path = folder / "joined.mp4", .is_copy = true}, Container::cmaf};
  for (const Path& stretch : stretches) join.parts.push_back(stretch / (rung.name + ".mp4"));
  concat(join);

  VideoPayloads payloads(join.output.path, {});
  const std::shared_ptr<const FrameMetadata> first = metadata_at(payloads, 0);
  const v1::Sequence& sequence = first->sequence->description;
  const Demuxer video(join.output.path, {});
  const ColourTags colour = colour_tags(*video.video().codecpar);
  const AVRational rate = Demuxer(join.parts.front(), {}).frame_rate();
  PackagedTrack track{{.name = rung.name,
                       .codecs = {codec_string_of(video)},
                       .size = video.size(),
                       .frame_rate = av_q2d(rate),
                       .video_range = video_range_of(colour.transfer),
                       .layout = video_layout_of(sequence)}};
  track.family = rung.family;
  track.frame_ratio = {rate.num, rate.den};
  track.colour = {colour.primaries, colour.transfer, colour.matrix};
  if (is_plain_picture(sequence)) track.stereo = sequence.stereo();
  write_rendition(join.output.path, rung.job.codec.key_interval, folder, track);
  return {track, first->record.time()};
}

std::string tag_of(const AVStream& stream, const char* key) {
  const AVDictionaryEntry* entry = av_dict_get(stream.metadata, key, nullptr, 0);
  return entry == nullptr || entry->value == std::string_view("und") ? "" : entry->value;
}

std::vector<PackagedTrack> write_sounds(const SourcePart& source, SoundChoices choices,
                                        const PackagedTrack& video, double start_seconds,
                                        const Path& folder) {
  const InputContextPtr input = open_tracks(source.path);
  // This finds the faults that concern all the tracks, such as there being none.
  (void)SoundTracks({source}, Container::matroska, choices);
  const bool is_ambisonic = choices.is_ambisonic;
  std::vector<PackagedTrack> tracks;
  for (const AVStream* stream : streams_of(*input)) {
    if (stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO) continue;
    choices = {true, is_ambisonic && make_ambisonic_tag(stream->codecpar->ch_layout.nb_channels),
               stream->index};
    SoundTracks sound({source}, Container::cmaf, choices);
    OutputFile output({.path = folder / "joined.mp4", .is_copy = true});
    Muxer muxer(output, Container::cmaf, AV_CODEC_ID_NONE);
    sound.add_to(muxer, start_seconds, video.seconds());
    muxer.set_fragment_seconds(video.segments.front().seconds);
    muxer.start();
    sound.finish();
    muxer.finish();
    output.commit();

    PackagedTrack& track = tracks.emplace_back(PackagedTrack{
        {.name = fmt::format("sound-{}", tracks.size() + 1), .codecs = {"mp4a.40.2"}}});
    track.channels = muxer.format().streams[0]->codecpar->ch_layout.nb_channels;
    track.sample_rate = muxer.format().streams[0]->codecpar->sample_rate;
    track.language = tag_of(*stream, "language");
    track.title = tag_of(*stream, "title");
    write_rendition(output.path(), 0, folder, track);
  }
  return tracks;
}

}  // namespace

void write_package(const PackageJob& job, const std::vector<Path>& stretches, const Path& folder) {
  std::vector<PackagedTrack> videos;
  double start_seconds = 0;
  const std::vector<Rung> rungs = plan_rungs(job);
  videos.resize(rungs.size());
  for (size_t index = 0; index < rungs.size(); ++index)
    std::tie(videos[index], start_seconds) = write_video(rungs[index], stretches, folder);

  const EncodeJob& top = rungs.front().job;
  const SourceInfo source = [&] {
    const Silence again;
    return open_source(top.input, top.analysis.source)->info();
  }();
  if (source.has_other_tracks)
    note(
        "{}: a package holds pictures and sound, so any subtitles, chapters, timecode and tags are "
        "left out",
        source.name);
  std::vector<PackagedTrack> sounds;
  if (const auto chosen = choose_sound(top, top.input, source))
    sounds = write_sounds(chosen->first, chosen->second, videos.front(), start_seconds, folder);
  write_text_file(folder / kDashName, write_dash(videos, sounds));
  write_text_file(folder / kHlsName, write_hls(videos, sounds));
}

}  // namespace vdmeta
