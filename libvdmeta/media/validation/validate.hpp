#pragma once

#include "delivery/targets.hpp"
#include "demux/ordered_packets.hpp"
#include "ffmpeg/planar_frame.hpp"
#include "stream/record_tracker.hpp"
#include "validate/findings.hpp"

namespace vdmeta {

struct ValidateOptions {
  DemuxOptions demux;
  ColourOverrides colour;
  /// Decode every picture, and compare it with its record.
  bool deep = false;
  /// The device that a video must also suit, if any.
  const DeliveryTarget* target = nullptr;
};

/// Sees what is found in a video while it is checked.
struct VideoObserver {
  std::function<void(const OrderedPacket&, double seconds)> on_packet = [](const OrderedPacket&,
                                                                           double) {};
  std::function<void(const FrameMetadata&)> on_record = [](const FrameMetadata&) {};
  std::function<void(const Demuxer&)> on_end = [](const Demuxer&) {};
};
int64_t validate_video(const Path& path, const ValidateOptions& options, Findings& findings,
                       const VideoObserver& observer = {});

/// Checks a video, a package or a sidecar, and returns the number of its frames. A file that cannot
/// be opened at all is an Error, not a finding.
int64_t validate(const Path& path, const ValidateOptions& options, Findings& findings);

}  // namespace vdmeta
