#pragma once

#include "mux/muxer.hpp"

namespace vdmeta {

inline bool is_cover(const AVStream& stream) {
  return (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0;
}

/// Chapters and timecodes come as tracks too, and a muxer makes those again from the tags.
bool is_made_from_tags(const AVStream& stream);

/// Such as "video", "subtitle" or "cover".
const char* track_kind(const AVStream& stream);
/// As in "track 2 (subtitle, subrip)".
std::string track_name(const AVStream& stream);

/// Whether a container can hold a track's codec.
bool can_copy_track(Container container, const AVStream& source);

/// Adds a track like `source`, with its tags. It may be an attachment, which takes no packets.
AVStream& copy_track(Muxer& muxer, const AVStream& source);

/// The timecode of the first frame, or "".
std::string find_timecode(const AVFormatContext& source);

/// Names the timecode and the chapters, if there are any and the container cannot hold them.
std::vector<std::string> tags_left_out(const AVFormatContext& source, Container container);

/// Copies the file's own tags, such as its title.
void copy_file_tags(const AVFormatContext& source, Muxer& muxer);

/// Adds the chapters, this much later, as far as they then lie from 0 to `end_seconds`.
void copy_chapters(const AVFormatContext& source, Muxer& muxer, double shift_seconds = 0,
                   double end_seconds = 1e9);

}  // namespace vdmeta
