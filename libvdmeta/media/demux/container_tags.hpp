// What a container's header says about its tracks. FFmpeg passes on only a part of it.
#pragma once

#include <set>

#include "ffmpeg/tags.hpp"

namespace vdmeta {

struct ContainerTags {
  Statements layout;
  std::set<int> encrypted_tracks;
  /// How many stretches of the video an edit list shows.
  int edit_parts = 1;
};

/// `read` may give nothing, where the header cannot be read again. FFmpeg's reading then has to do.
ContainerTags read_container_tags(const AVFormatContext& format, const AVStream& video,
                                  const ByteReader& read);

/// Returns the tracks' indexes in the file.
std::set<int> find_encrypted_tracks(const AVFormatContext& format, const ByteReader& read);

/// Whether FFmpeg's name for the format, a list such as "mov,mp4", has this entry.
bool is_format(const AVFormatContext& format, std::string_view short_name);

}  // namespace vdmeta
