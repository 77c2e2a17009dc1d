#pragma once

#include <optional>

#include "files/file.hpp"
#include "mux/muxer.hpp"

// Tags that say a sound track is AmbiX: ACN channel order and SN3D levels.

namespace vdmeta {

/// The content of a track's SA3D box (Google's Spatial Audio), or of one made for it where the
/// track has another kind of tag. `path` is the file that it is in.
std::optional<Bytes> read_ambisonic_tag(const Path& path, const AVFormatContext& format,
                                        const AVStream& track);

/// For a whole order of ambisonics, with or without a head-locked stereo pair after it.
std::optional<Bytes> make_ambisonic_tag(int channels);

void write_ambisonic_tag(Muxer& muxer, AVStream& track, const Bytes& tag);

}  // namespace vdmeta
