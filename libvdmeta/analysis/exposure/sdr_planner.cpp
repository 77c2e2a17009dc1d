#include "exposure/sdr_planner.hpp"

#include <algorithm>

#include "light/tilings.hpp"
#include "tone/curve.hpp"
#include "tone/sdr.hpp"

namespace vdmeta {
namespace {

/// These are 30 degrees apart. A finer gain would follow edges, and cast halos round them.
v1::Tiling usual_nodes() { return ring_tiling(6, 12); }
constexpr double kNodeFovDegrees = 100;
/// A pixel is seen in views from some way round it, so its gain is a wide mean of theirs.
constexpr float kSpreadDegrees = 27;
/// More would flatten sunlit ground and skies. Less would leave too few codes for highlights, which
/// would band when they are rebuilt.
constexpr float kLongShoulderStops = 1.875;
/// The largest component of a pure red is this much more in BT.709 than in BT.2020.
constexpr double kGamutMargin = 1.6;
/// Resizing and coding take SDR light this far past its white.
constexpr double kSdrOvershoot = 1.5;
/// The window reaches no less far than this, or a flash would pump, and no further, or each chunk
/// of a batch would measure much of its neighbours.
constexpr double kShortestGlideSeconds = 0.5;
constexpr double kLongestGlideSeconds = 3;

v1::Sequence without_rotation(const v1::Sequence& sequence) {
  v1::Sequence upright = sequence;
  upright.clear_rotation();
  return upright;
}

/// The light that a frame's white must stand for, if nothing is to clip.
double needed_white_nits(const v1::Light& light, const v1::ToneSettings& tone) {
  const bool is_sdr_grade =
      tone.mode() == v1::TONE_MODE_NONE ||
      (tone.intent() == v1::INTENT_GRADED && tone.content_peak_nits() <= kReferenceWhiteNits);
  if (is_sdr_grade && light.peak_nits() <= kSdrOvershoot * kReferenceWhiteNits)
    return kReferenceWhiteNits;
  // As in a player, a dim frame has the curve of its master, so that a fade stays a fade.
  const double usual_nits = std::min<double>(tone.content_peak_nits(), kUsualPeakNits);
  return kGamutMargin * std::max<double>(light.peak_nits(), usual_nits);
}

/// A raised cosine, whose ends add nothing abrupt.
double glide_weight(int offset, int radius) {
  return 1 + std::cos(std::numbers::pi * offset / (radius + 1));
}

}  // namespace

SdrPlanner::SdrPlanner(const v1::Sequence& sequence, double frames_per_second)
    : meter_(without_rotation(sequence)), frames_per_second_(std::min(frames_per_second, 120.0)) {
  for (const Vec3 node : sdr_node_directions(usual_nodes()))
    views_.push_back({rotation_of(pose_towards(node)), Frustum::symmetric(kNodeFovDegrees, 1)});
  // Trims overlap, so one's time to light may meet another's time to dark.
  v1::ToneSettings slowest = sequence.tone();
  for (const v1::Trim& trim : sequence.effects().trims()) {
    const v1::ToneSettings& tone = trim.tone();
    if (tone.has_seconds_to_light())
      slowest.set_seconds_to_light(std::max(slowest.seconds_to_light(), tone.seconds_to_light()));
    if (tone.has_seconds_to_dark())
      slowest.set_seconds_to_dark(std::max(slowest.seconds_to_dark(), tone.seconds_to_dark()));
  }
  widest_radius_ = radius_for(slowest);
}

int SdrPlanner::radius_for(const v1::ToneSettings& tone) const {
  const double seconds = std::clamp<double>(tone.seconds_to_light() + tone.seconds_to_dark(),
                                            kShortestGlideSeconds, kLongestGlideSeconds);
  return static_cast<int>(std::lround(seconds * frames_per_second_));
}

void SdrPlanner::push(const v1::Light& light, const v1::ToneSettings& tone, bool starts_shot) {
  Entry entry{{}, std::log2(needed_white_nits(light, tone)), tone, starts_shot};
  for (const View& view : views_) {
    const auto [percentile, average, frame_average, centre, frame_peak] =
        meter_.read(light, {&view, 1}, Metering::distribution);
    entry.nodes.push_back({std::log2(percentile), std::log2(average), std::log2(frame_average),
                           std::log2(centre), std::log2(frame_peak)});
  }
  entries_.push_back(std::move(entry));
}

std::pair<int, int> SdrPlanner::window_round(int entry, int radius) const {
  int first = entry;
  while (first > std::max(0, entry - radius) && !entries_[first].starts_shot) --first;
  int last = entry;
  while (last < std::min(held() - 1, entry + radius) && !entries_[last + 1].starts_shot) ++last;
  return {first, last};
}

std::vector<Reading> SdrPlanner::steady_readings(int radius) const {
  const auto [first, last] = window_round(next_, radius);
  std::vector<Levels> sums(views_.size());
  double total = 0;
  for (int at = first; at <= last; ++at) {
    const double weight = glide_weight(at - next_, radius);
    total += weight;
    for (size_t node = 0; node < sums.size(); ++node) {
      for (size_t value = 0; value < sums[node].size(); ++value)
        sums[node][value] += weight * entries_[at].nodes[node][value];
    }
  }
  std::vector<Reading> readings;
  for (const Levels& sum : sums) {
    const auto nits = [&](size_t value) { return std::exp2(sum[value] / total); };
    readings.push_back({nits(0), nits(1), nits(2), nits(3), nits(4)});
  }
  return readings;
}

/// The mean of the greatest need near each frame of the window. All of those count this frame, so
/// its own need is met, and a lamp that keeps flashing holds the white still.
double SdrPlanner::steady_white_stops(int radius) const {
  const auto [first, last] = window_round(next_, radius);
  const auto [earliest, latest] = window_round(next_, 2 * radius);
  double sum = 0;
  double total = 0;
  for (int at = first; at <= last; ++at) {
    double most = 0;
    for (int near = std::max(earliest, at - radius); near <= std::min(latest, at + radius); ++near)
      most = std::max(most, entries_[near].white_stops);
    sum += glide_weight(at - next_, radius) * most;
    total += glide_weight(at - next_, radius);
  }
  return sum / total;
}

std::optional<v1::SdrMapping> SdrPlanner::pop() {
  if (next_ + (finished_ ? 0 : reach()) >= held()) return std::nullopt;
  const v1::ToneSettings& tone = entries_[next_].tone;
  const int radius = radius_for(tone);
  const std::vector<Reading> readings = steady_readings(radius);
  std::vector<ToneCurve> curves;
  double contrast = 0;
  for (const Reading& reading : readings) {
    curves.push_back(make_tone_curve(reading, tone, {}));
    contrast += curves.back().contrast;
  }

  v1::SdrMapping mapping;
  *mapping.mutable_nodes() = usual_nodes();
  mapping.set_spread_degrees(kSpreadDegrees);
  mapping.set_white_nits(static_cast<float>(std::exp2(steady_white_stops(radius))));
  if (const auto mean = static_cast<float>(contrast / static_cast<double>(curves.size()));
      mean != 1)
    mapping.set_contrast(mean);
  if (tone.mode() == v1::TONE_MODE_ADAPTIVE) mapping.set_shoulder_stops(kLongShoulderStops);
  for (size_t node = 0; node < curves.size(); ++node) {
    // The view's own contrast may differ from the picture's. The two agree at its centre's level.
    const double centre = std::log2(readings[node].centre_nits);
    const double exposed = std::log2(curves[node].scale) + curves[node].contrast * centre;
    mapping.add_gains(
        sdr_gain_code(exposed - mapping.contrast() * (centre - std::log2(kReferenceWhiteNits))));
  }
  if (++next_ > reach()) {
    entries_.pop_front();
    --next_;
  }
  return mapping;
}

v1::SdrMapping plan_sdr_still(const v1::Sequence& sequence, const v1::Light& light,
                              const v1::ToneSettings& tone) {
  SdrPlanner planner(sequence, 0);
  planner.push(light, tone, true);
  planner.finish();
  return planner.pop().value();
}

}  // namespace vdmeta
