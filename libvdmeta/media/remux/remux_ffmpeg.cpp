#include <algorithm>

#include "base/error.hpp"
#include "base/report.hpp"
#include "codec/codecs.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "mux/ambisonics.hpp"
#include "mux/track_copy.hpp"
#include "remux/header_editor.hpp"
#include "remux/remux.hpp"
#include "remux/video_copier.hpp"

namespace vdmeta {
namespace {

bool is_wanted(const Demuxer& input, const AVStream& stream, const RemuxOptions& options) {
  return &stream == &input.video() ||
         (std::ranges::count(options.dropped_tracks, stream.index) == 0 &&
          !is_made_from_tags(stream));
}

/// The output's index for each track of the input, or -1.
std::vector<int> copy_tracks(const Demuxer& input, Muxer& muxer, const RemuxOptions& options) {
  const Container container = muxer.is_fragmented() ? Container::fragmented_mp4 : muxer.container();
  for (const std::string& name : remux_leaves_out(input, container, options))
    warn("{}: {} cannot be carried into this {}, and is left out", input.name(), name,
         container == Container::raw ? "raw stream, which is video alone" : "container");
  std::vector<int> indexes;
  for (const AVStream* stream : streams_of(input.format())) {
    int& index = indexes.emplace_back(-1);
    if (stream != &input.video() &&
        !(is_wanted(input, *stream, options) && can_copy_track(container, *stream)))
      continue;
    AVStream& copy = copy_track(muxer, *stream);
    if (copy.codecpar->codec_type != AVMEDIA_TYPE_ATTACHMENT) index = copy.index;
    if (stream->codecpar->codec_type != AVMEDIA_TYPE_AUDIO) continue;
    if (const auto tag = read_ambisonic_tag(input.path(), input.format(), *stream))
      write_ambisonic_tag(muxer, copy, *tag);
  }
  return indexes;
}

/// Where no new description replaces them, FFmpeg carries only the tags that it reads.
void warn_of_lost_tags(const Demuxer& input, Container container, AVStream& video) {
  const LayoutHints stated = first_stated(input.tags().layout);
  const LayoutHints read = read_sphere_tags(video);
  if (stated.projection && (stated.projection != read.projection ||
                            stated.projection == v1::PROJECTION_OTHER || uses_annex_b(container))) {
    warn("{}: its projection tags cannot be carried into this container, and are left out",
         input.name());
    if (stated.projection != read.projection) remove_sphere_tags(video);
  }
  for (const Statement& statement : input.tags().layout) {
    LayoutHints lost = statement.hints;
    lost.extent.reset();
    if (is_iso_media(container) && input.is_format("mov")) lost.orientation.reset();
    if (is_matroska(container) && input.is_format("matroska")) lost.is_right_eye_first.reset();
    if (find_rearrangement(lost))
      warn(
          "{}: what {} says of a turn, a crop or the order of the eyes cannot be carried into this "
          "container, and is left out",
          input.name(), statement.place);
  }
}

void set_sample_entry(const Demuxer& input, const HeaderEditor& headers, Muxer& muxer,
                      AVStream& video) {
  uint32_t& tag = video.codecpar->codec_tag;
  if (tag == 0) tag = traits_of(input.config()->format.codec).sample_entry;
  if (headers.entry_allows_sets()) return;
  if (headers.leaves_sets_in_samples()) {
    const std::string entry = in_band_entry_type(tag_text(tag));
    tag = MKTAG(entry[0], entry[1], entry[2], entry[3]);
    note_in_band_entry(input, entry);
    return;
  }
  muxer.edit_boxes(video, [&](Box& track) {
    if (headers.leaves_sets_in_samples()) allow_sets_in_samples(input, track);
  });
}

void describe_copy(const Demuxer& input, const VideoEdit& edit, Muxer& muxer, AVStream& video) {
  AVCodecParameters& parameters = *video.codecpar;
  set_colour_tags(parameters, edit.colour.value_or(
                                  completed(colour_tags(parameters), input.container_colour())));
  // FFmpeg takes the display size that mkvmerge gives a stereo track for a stretch.
  video.sample_aspect_ratio = input.video().codecpar->sample_aspect_ratio;
  const bool is_square = av_cmp_q(input.video().sample_aspect_ratio, {1, 1}) == 0;
  if (is_square && video.sample_aspect_ratio.num == 0) video.sample_aspect_ratio = {1, 1};
  for (const Statement& statement : input.tags().layout) {
    if (statement.hints.pixel_aspect)
      video.sample_aspect_ratio = av_d2q(*statement.hints.pixel_aspect, 10000);
  }
  parameters.sample_aspect_ratio = video.sample_aspect_ratio;
  if (!edit.describe) {
    warn_of_lost_tags(input, muxer.container(), video);
    return;
  }
  if (first_stated(input.tags().layout).projection == v1::PROJECTION_OTHER &&
      !has_standard_projection(*edit.describe))
    warn("{}: its projection cannot be carried into this container, and is left out", input.name());
  remove_side_data(video, AV_PKT_DATA_DISPLAYMATRIX);
  av_dict_set(&muxer.format().metadata, kSphericalV1Key, nullptr, 0);
  muxer.describe_sphere(video, *edit.describe);
}

/// Writes a packet of another track, unless an edit list hides it. The lead that a decoder needs
/// stays.
void copy_other_packet(const Demuxer& input, AVPacket& packet, int index,
                       std::optional<int64_t>& last_time, Muxer& muxer) {
  if (input.is_format("mov") && packet.dts != AV_NOPTS_VALUE &&
      input.format().streams[packet.stream_index]->codecpar->codec_type != AVMEDIA_TYPE_VIDEO) {
    if (((packet.flags & AV_PKT_FLAG_DISCARD) != 0 && packet.dts >= 0) || packet.dts <= last_time)
      return;
    last_time = packet.dts;
  }
  const AVRational time_base = input.format().streams[packet.stream_index]->time_base;
  packet.stream_index = index;
  muxer.write(packet, time_base);
}

}  // namespace

std::vector<std::string> remux_leaves_out(const Demuxer& input, Container container,
                                          const RemuxOptions& options) {
  std::vector<std::string> names = tags_left_out(input.format(), container);
  for (const AVStream* stream : streams_of(input.format())) {
    if (stream == &input.video() || !is_wanted(input, *stream, options) ||
        can_copy_track(container, *stream))
      continue;
    if (container != Container::raw && !is_cover(*stream)) {
      fail(
          "{}: {} cannot be carried into this container; keep the input's container, or leave it "
          "out with --drop-track {}",
          input.name(), track_name(*stream), stream->index);
    }
    names.push_back(track_name(*stream));
  }
  return names;
}

int64_t remux_with_ffmpeg(Demuxer& input, OutputFile& output, Container container,
                          const RemuxOptions& options, const VideoEdit& edit) {
  OrderedPackets packets(input);
  HeaderEditor headers(input, container, edit);
  Muxer muxer(output, container, input.video().codecpar->codec_id);
  const std::vector<int> indexes = copy_tracks(input, muxer, options);
  AVStream& video = *muxer.format().streams[indexes[input.video().index]];
  copy_file_tags(input.format(), muxer);
  copy_chapters(input.format(), muxer);
  set_extradata(*video.codecpar, headers.edit_config(extradata_of(*video.codecpar)));
  if (is_iso_media(container)) set_sample_entry(input, headers, muxer, video);
  describe_copy(input, edit, muxer, video);
  VideoCopier copier(input, packets.clock(), muxer, video);
  if (input.options().is_live) muxer.make_live();
  muxer.start();

  Progress progress("copying");
  int64_t frames = 0;
  std::vector<std::optional<int64_t>> last_times(indexes.size());
  while (const std::unique_ptr<OrderedPacket> packet = packets.next()) {
    AVPacket& av = *packet->av;
    if (packet->unit) {
      size_t size = 0;
      if (const uint8_t* config = av_packet_get_side_data(&av, AV_PKT_DATA_NEW_EXTRADATA, &size)) {
        const Bytes edited = headers.edit_config({config, size});
        std::ranges::copy(edited, allocated(av_packet_new_side_data(&av, AV_PKT_DATA_NEW_EXTRADATA,
                                                                    edited.size())));
      }
      copier.add(*packet, headers.edit_packet(*packet->unit, apply_edit(edit, *packet, input)));
      if (packet->shown) progress.update(++frames, input.fraction());
    } else if (av.stream_index < std::ssize(indexes) && indexes[av.stream_index] >= 0) {
      copy_other_packet(input, av, indexes[av.stream_index], last_times[av.stream_index], muxer);
    }
  }
  copier.flush();
  muxer.finish();
  return frames;
}

}  // namespace vdmeta
