#pragma once

#include "remux/remux.hpp"

namespace vdmeta {

struct StripJob : RewriteJob {
  DemuxOptions demux;
  /// Remove the standard 360-degree SEI too.
  bool sphere_sei = false;
};

/// Returns the number of frames.
int64_t strip(const StripJob& job);

}  // namespace vdmeta
