#include "light/frame_analyser.hpp"

#include <numeric>

#include "geometry/projection.hpp"
#include "light/view_sampler.hpp"
#include "math/transfer.hpp"
#include "parallel/parallel.hpp"

namespace vdmeta {
namespace {

/// Weight at each light code. Integers make the sums independent of their order.
struct Histogram {
  std::array<uint64_t, kHighestCode + 1> bins{};

  void add(const Histogram& other) {
    for (size_t code = 0; code < bins.size(); ++code) bins[code] += other.bins[code];
  }

  [[nodiscard]] double total() const {
    return static_cast<double>(std::reduce(bins.begin(), bins.end()));
  }

  /// The lowest code that has `percent` of the weight at or below it.
  [[nodiscard]] uint8_t quantile(double percent) const {
    const double wanted = std::max(1.0, total() * (percent / 100));
    uint64_t below = 0;
    size_t code = 0;
    for (; code < kHighestCode; ++code) {
      below += bins[code];
      if (static_cast<double>(below) >= wanted) break;
    }
    return static_cast<uint8_t>(code);
  }

  [[nodiscard]] double mean() const {
    uint64_t sum = 0;
    for (size_t code = 0; code < bins.size(); ++code) sum += bins[code] * code;
    return static_cast<double>(sum) / total();
  }
};

Histogram count_tile(const LightPlane& plane, const std::vector<PixelRun>& runs,
                     v1::Stereo stereo) {
  // Neighbours mostly share a code. Four tables let their additions overlap.
  std::array<Histogram, 4> parts;
  // A tile of few rows reads each, though some only repeat the one above.
  const int step = !runs.empty() && runs.back().y - runs.front().y >= 8 * plane.row_step()
                       ? plane.row_step()
                       : 1;
  for (int eye = 0; eye < eye_count(stereo); ++eye) {
    const Rect rect = eye_rect(stereo, plane.size(), eye);
    for (const PixelRun run : runs) {
      if ((rect.y + run.y) % step != 0) continue;
      const uint64_t weight = uint64_t{run.weight} * step;
      const uint8_t* codes = plane.row(rect.y + run.y) + rect.x + run.x;
      const uint8_t* const end = codes + run.length;
      for (; end - codes >= 4; codes += 4) {
        parts[0].bins[codes[0]] += weight;
        parts[1].bins[codes[1]] += weight;
        parts[2].bins[codes[2]] += weight;
        parts[3].bins[codes[3]] += weight;
      }
      for (; codes != end; ++codes) parts[0].bins[*codes] += weight;
    }
  }
  for (size_t i = 1; i < parts.size(); ++i) parts[0].add(parts[i]);
  return parts[0];
}

Histogram count_view(const LightPlane& plane, const std::vector<uint32_t>& offsets,
                     v1::Stereo stereo) {
  Histogram histogram;
  for (int eye = 0; eye < eye_count(stereo); ++eye) {
    const Rect rect = eye_rect(stereo, plane.size(), eye);
    const int width = plane.size().width;
    for (const uint32_t offset : offsets)
      ++histogram
            .bins[plane.row(rect.y + static_cast<int>(offset) / width)[rect.x + offset % width]];
  }
  return histogram;
}

void set_content_light(const LightPlane& plane, v1::Light& light) {
  float peak_nits = 0;
  double total_nits = 0;
  for (const RowLight& row : plane.row_light()) {
    peak_nits = std::max(peak_nits, row.peak_nits);
    total_nits += row.total_nits;
  }
  light.set_peak_nits(peak_nits);
  const double mean_nits = total_nits / static_cast<double>(plane.size().area());
  light.set_mean_nits(std::min(peak_nits, static_cast<float>(mean_nits)));
}

}  // namespace

FrameAnalyser::FrameAnalyser(v1::Sequence sequence, Size picture, const AnalysisSettings* settings)
    : sequence_(std::move(sequence)),
      tiles_(map_tiles(sequence_, eye_rect(sequence_.stereo(), picture, 0).size)),
      views_(map_table_views(sequence_, picture)) {
  if (settings == nullptr) return;
  most_lights_ = settings->most_lights;
  const bool has_depth =
      sequence_.stereo() != v1::STEREO_MONO && has_directions(sequence_.projection());
  if (settings->measures_disparity && has_depth) disparity_.emplace(sequence_, picture);
}

FrameLight FrameAnalyser::measure(const LightPlane& plane) const {
  std::vector<Histogram> histograms(tiles_.size());
  for_each_index(tiles_.size(), [&](size_t tile) {
    histograms[tile] = count_tile(plane, tiles_[tile], sequence_.stereo());
  });

  FrameLight result;
  Histogram whole;
  for (const Histogram& tile : histograms) whole.add(tile);
  for (size_t index = 0; index < tiles_.size(); ++index) {
    // For a reader that knows no extent, an empty tile is then at least not black.
    const Histogram& tile = tiles_[index].empty() ? whole : histograms[index];
    result.percentiles.push_back(tile.quantile(sequence_.percentile()));
    result.light.mutable_tile_averages()->push_back(static_cast<char>(nearest_code(tile.mean())));
    for (const float rank : sequence_.quantiles()) {
      result.light.mutable_tile_quantiles()->push_back(static_cast<char>(tile.quantile(rank)));
    }
  }
  result.percentiles.resize(tiles_.size() + views_.size());
  for_each_index(views_.size(), [&](size_t view) {
    result.percentiles[tiles_.size() + view] =
        count_view(plane, views_[view], sequence_.stereo()).quantile(sequence_.percentile());
  });
  result.percentiles.push_back(whole.quantile(sequence_.percentile()));
  result.light.set_average_nits(static_cast<float>(nits_from_code(whole.mean())));
  set_content_light(plane, result.light);
  result.lights = find_lights(plane, sequence_, most_lights_);
  if (disparity_) result.disparities = disparity_->measure(plane);
  return result;
}

}  // namespace vdmeta
