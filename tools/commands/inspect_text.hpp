// The readable forms of `inspect`.
#pragma once

#include <string>

#include "demux/demuxer.hpp"
#include "demux/media_payloads.hpp"
#include "records/summary.hpp"

namespace vdmeta {

/// A sidecar has no `facts`.
std::string file_text(std::string_view name, const std::optional<PictureFacts>& facts);
std::string summary_text(const Summary& summary);
std::string frame_text(int64_t frame, const FrameMetadata& metadata);

}  // namespace vdmeta
