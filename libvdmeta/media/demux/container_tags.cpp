#include "demux/container_tags.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "isobmff/track_tags.hpp"
#include "matroska/track_entries.hpp"
#include "photo/gpano.hpp"

namespace vdmeta {

namespace {

void add_pixel_aspect(const AVStream& video, ContainerTags& tags) {
  if (const AVRational aspect = video.sample_aspect_ratio; aspect.num > 0 && aspect.den > 0)
    tags.layout.push_back({Origin::container, "the container", {.pixel_aspect = av_q2d(aspect)}});
}

bool read_iso_tags(const AVStream& video, const ByteReader& read, ContainerTags& tags) {
  std::optional<Box> movie = find_movie(read);
  if (!movie || movie->find("trak") == nullptr) return false;  // it may be compressed
  Box& track = find_track(*movie, video.id);
  tags.layout = read_track_tags(track);
  tags.edit_parts = count_edit_parts(track);
  // Without a pasp box, FFmpeg takes a cropped track's size for a stretch.
  if (!track.contains("clap") || track.contains("pasp")) add_pixel_aspect(video, tags);
  return true;
}

bool read_matroska_tags(const AVFormatContext& format, const AVStream& video,
                        const ByteReader& read, ContainerTags& tags) {
  const std::vector<MatroskaTrack> tracks = read_matroska_tracks(read);
  auto videos_before =
      std::ranges::count(streams_of(format).first(video.index), AVMEDIA_TYPE_VIDEO,
                         [](const AVStream* stream) { return stream->codecpar->codec_type; });
  for (const MatroskaTrack& track : tracks) {
    if (track.is_video && videos_before-- == 0)
      tags.layout.push_back({Origin::container, "the Matroska track", track.layout});
  }
  return !tracks.empty();
}

/// ISO/IEC 13818-1, 2.4.3.2.
void find_scrambled_tracks(const AVFormatContext& format, const ByteReader& read,
                           std::set<int>& found) {
  constexpr uint8_t kSync = 0x47;
  const Bytes head = read(0, 1 << 18);
  const bool has_times =
      head.size() > 196 && head[0] != kSync && head[4] == kSync && head[196] == kSync;
  for (size_t at = has_times ? 4 : 0; at + 4 <= head.size() && head[at] == kSync;
       at += has_times ? 192 : 188) {
    const int id = (head[at + 1] & 0x1f) << 8 | head[at + 2];
    for (const AVStream* stream : streams_of(format)) {
      if (stream->id == id && (head[at + 3] & 0x80) != 0) found.insert(stream->index);
    }
  }
}

}  // namespace

bool is_format(const AVFormatContext& format, std::string_view short_name) {
  const std::vector<std::string_view> names = split(format.iformat->name, ',');
  return std::ranges::find(names, short_name) != names.end();
}

std::set<int> find_encrypted_tracks(const AVFormatContext& format, const ByteReader& read) {
  std::set<int> found;
  if (is_format(format, "mpegts")) find_scrambled_tracks(format, read, found);
  // In both of these, FFmpeg keeps the file's order of tracks, and puts covers last.
  std::vector<bool> by_track;
  if (std::optional<Box> movie = is_format(format, "mov") ? find_movie(read) : std::nullopt) {
    for (Box* track : movie->all("trak")) by_track.push_back(is_encrypted(*track));
  } else if (is_format(format, "matroska")) {
    for (const MatroskaTrack& track : read_matroska_tracks(read))
      by_track.push_back(track.is_encrypted);
  }
  for (size_t index = 0; index < std::min<size_t>(by_track.size(), format.nb_streams); ++index) {
    if (by_track[index]) found.insert(static_cast<int>(index));
  }
  return found;
}

ContainerTags read_container_tags(const AVFormatContext& format, const AVStream& video,
                                  const ByteReader& read) {
  ContainerTags tags;
  const bool was_read =
      (is_format(format, "mov") && read_iso_tags(video, read, tags)) ||
      (is_format(format, "matroska") && read_matroska_tags(format, video, read, tags));
  tags.encrypted_tracks = find_encrypted_tracks(format, read);
  if (!was_read) {
    tags.layout.push_back({Origin::container, "the container", read_sphere_tags(video)});
    add_pixel_aspect(video, tags);
  }
  tags.layout.push_back({Origin::container, "the display matrix", read_display_matrix(video)});
  for (const AVDictionary* texts : {video.metadata, format.metadata}) {
    if (const AVDictionaryEntry* xml = av_dict_get(texts, kSphericalV1Key, nullptr, 0))
      tags.layout.push_back(
          {Origin::container, "Spherical Video V1", read_spherical_v1(xml->value)});
  }
  return tags;
}

}  // namespace vdmeta
