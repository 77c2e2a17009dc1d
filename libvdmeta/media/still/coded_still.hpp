#pragma once

#include <optional>

#include "ffmpeg/planar_frame.hpp"
#include "ffmpeg/size_limits.hpp"
#include "files/file.hpp"
#include "layout/layout.hpp"
#include "stream/record_tracker.hpp"

// Stills that hold a coded signal, not scene light: PNG, TIFF, JPEG, DPX, HEIC and AVIF.

namespace vdmeta {

struct CodedStill {
  PlanarFrame frame;
  Statements layout;
  /// What the file says about its colour.
  std::vector<Fact> facts;
  /// Our own metadata, if it has any.
  std::shared_ptr<const FrameMetadata> metadata;
};

struct StillOptions {
  ColourOverrides colour;
  int64_t max_pixels = kDefaultMaxPixels;
  /// Says nothing about assumptions: for every file of a sequence but the first.
  bool quiet = false;
};

bool is_jpeg(const Path& path);
bool is_coded_still(const Path& path);
CodedStill read_coded_still(const Path& path, const StillOptions& options);

}  // namespace vdmeta
