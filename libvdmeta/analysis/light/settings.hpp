#pragma once

#include <vector>

#include <optional>
#include "light/tilings.hpp"
#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

struct AnalysisSettings {
  v1::Tiling tiling = parse_tiling("rings");
  double percentile = 99;
  /// As many as fit beside the default tiles in 2,500 bytes.
  int most_lights = 2;
  /// Whether to measure how far apart the eyes of a stereo picture see things.
  bool measures_disparity = true;
  std::optional<v1::ViewTable> view_table;
  /// Empty for ranks that suit `percentile`.
  std::vector<double> quantiles;
  /// Sigma of the blur over tile percentiles. More is steadier, and further from the true value.
  double spatial_smoothing_degrees = 8;
  /// How far the window reaches to each side of a frame.
  double temporal_smoothing_seconds = 0.25;
  /// Mean change of the tiles that counts as a scene cut. 0 finds none.
  double cut_threshold_stops = 0.4;
};

/// "COLUMNSxROWS" or "COLUMNSxROWS:FOV".
v1::ViewTable parse_view_table(std::string_view text);

/// Sets the fields of `sequence` that say how its light data is laid out.
void describe_light(const AnalysisSettings& settings, v1::Sequence& sequence);

}  // namespace vdmeta
