#pragma once

#include "mux/muxer.hpp"

namespace vdmeta {

/// A file whose tracks go with some or all of an encoded title.
struct SourcePart {
  Path path;
  /// The time in the file of the source's frame 0, and where that is in the title.
  double origin_seconds = 0;
  double title_seconds = 0;
};

/// Tracks on their way into an encoded title, whose video is the muxer's first stream.
class SideTracks {
 public:
  virtual ~SideTracks() = default;
  /// Adds the tracks. The title starts `start_seconds` after the source's frame 0.
  virtual void add_to(Muxer& muxer, double start_seconds, double length_seconds) = 0;
  /// Writes what comes before this time in the title.
  virtual void write_until(double seconds) = 0;
  virtual void finish() = 0;
};

}  // namespace vdmeta
