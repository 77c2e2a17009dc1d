#pragma once

#include "source/source.hpp"

namespace vdmeta {

/// The files of a source and the number of its frames, found without decoding a picture. In an
/// unusual stream, it may be a frame or two out.
std::pair<std::vector<Path>, int64_t> survey_source(const Path& path, const SourceOptions& options);

/// A still, a sequence (name.%04d.exr, name.####.exr or a folder) or a video.
std::unique_ptr<Source> open_source(const Path& path, const SourceOptions& options);

}  // namespace vdmeta
