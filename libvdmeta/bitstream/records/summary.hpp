#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <vector>

#include "math/primaries.hpp"
#include "records/payload_stream.hpp"

namespace vdmeta {

struct ValueRange {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();

  void include(double value) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
};

/// The frames from one scene cut to the next.
struct Shot {
  int64_t first_frame = 0;
  int64_t frames = 0;
  /// In content time, to the end of its last frame.
  Span span;
};

/// What a whole stream of metadata comes to.
struct Summary {
  int64_t frames = 0;
  int64_t frames_with_metadata = 0;
  /// Frames whose payload cannot be used.
  int64_t damaged_frames = 0;
  int64_t metadata_bytes = 0;
  /// Frames that have an SDR mapping, and the least and the most gain at any node of theirs.
  int64_t mapped_frames = 0;
  ValueRange gain_stops;
  /// The first description, or null, and how often it changes.
  std::shared_ptr<const SequenceModel> sequence;
  int64_t sequence_changes = 0;
  /// The frames that start a scene, but for frame 0.
  std::vector<int64_t> scene_cuts;
  std::vector<Shot> shots;
  /// The whole title's, as far as the stream has them.
  v1::Effects effects;
  ValueRange time_seconds;
  ValueRange percentile_nits;
  ValueRange average_nits;
  ContentLight content_light;
};

/// Sees each frame. The metadata is null where the frame has no good record of its own.
using FrameVisitor =
    std::function<void(const FramePayload&, const std::shared_ptr<const FrameMetadata>&)>;

/// Reads to the end. A stream that has payloads, but no usable one, is an error.
Summary summarise(
    PayloadSource& source, const FrameVisitor& visit = [](const auto&, const auto&) {});

}  // namespace vdmeta
