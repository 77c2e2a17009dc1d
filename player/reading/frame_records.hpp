#pragma once

#include <vector>

#include "ffmpeg/planar_frame.hpp"
#include "files/file.hpp"
#include "layout/layout.hpp"
#include "light/frame_analyser.hpp"
#include "records/payload_stream.hpp"

// Metadata for a player, where it is not in the video.

namespace vdmeta {

/// A sidecar that can be read at any frame. Its records wait on disk.
class SidecarIndex {
 public:
  explicit SidecarIndex(PayloadSource& source);

  /// Past the end, the last record.
  std::shared_ptr<const FrameMetadata> at(int64_t frame);
  /// The frame whose record is nearest to this long after the first.
  [[nodiscard]] int64_t frame_after(double seconds) const;

 private:
  struct Entry {
    int64_t offset;
    size_t size;
    double time;
    std::shared_ptr<const SequenceModel> sequence;
  };

  File file_;
  std::vector<Entry> entries_;
};

/// Measures a video that has no metadata, as it plays.
class LiveMeter {
 public:
  LiveMeter(const std::string& name, const InputLayout& layout, const PlanarFrame& first);

  std::shared_ptr<const FrameMetadata> measure(const PlanarFrame& frame, double seconds);

 private:
  std::shared_ptr<const SequenceModel> sequence_;
  std::optional<FrameAnalyser> analyser_;
  Size size_;
  v1::Light light_;
  std::optional<double> measured_seconds_;
};

}  // namespace vdmeta
