// All that an encode carries over beside the picture and the sound: subtitles, timecode, chapters,
// covers, attachments, data tracks and the file's own tags.
#pragma once

#include <memory>
#include <vector>

#include "mux/side_tracks.hpp"

namespace vdmeta {

bool has_other_tracks(const AVFormatContext& source);

/// Names what a container cannot hold of those.
std::vector<std::string> other_tracks_left_out(const AVFormatContext& source, Container container);

/// It warns of what is left out.
std::unique_ptr<SideTracks> open_other_tracks(std::vector<SourcePart> parts, Container container);

}  // namespace vdmeta
