#pragma once

#include <memory>

#include "demux/demuxer.hpp"
#include "records/payload_stream.hpp"

namespace vdmeta {

/// The metadata in a video, or in a sidecar of either form.
std::unique_ptr<PayloadSource> open_payloads(const Path& path, const DemuxOptions& options);

}  // namespace vdmeta
