#include "mix/key.hpp"

#include "base/text.hpp"
#include "json/message_json.hpp"
#include "math/lab.hpp"
#include "picture/frame_picture.hpp"

namespace vdmeta {
namespace {

constexpr int kFoundColours = 6;
/// Less, in Lab, is a grey.
constexpr double kLeastChroma = 15;

double chroma_of(Vec3 lab) { return std::hypot(lab.y, lab.z); }
double hue_degrees_of(Vec3 lab) { return degrees(std::atan2(lab.z, lab.y)); }

double value_at_share(std::vector<double> values, double share) {
  const auto at =
      values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

/// The samples that have the commonest strong hue, from dark to light. A backdrop's shadows and hot
/// spots change its lightness far more than its hue. `hue` is set, and if it was, changes little.
std::vector<Vec3> find_backdrop(const std::vector<Vec3>& samples, std::optional<int>& hue) {
  constexpr int kHueReach = 9;
  constexpr int kMostDrift = 15;
  std::vector<Vec3> labs;
  std::array<double, 360> chromas{};
  for (const Vec3 signal : samples) {
    const Vec3 lab = labs.emplace_back(lab_from_srgb(signal));
    if (chroma_of(lab) > kLeastChroma)
      chromas[std::lround(hue_degrees_of(lab) + 360) % 360] += chroma_of(lab);
  }
  std::pair<double, int> best;
  // Skin, wood and brick lie below 85 degrees, and are never a backdrop.
  for (int tried = 85; tried < 340; ++tried) {
    double weight = 0;
    for (int off = -kHueReach; off <= kHueReach; ++off)
      weight += chromas[tried + off] * (2 * kHueReach - std::abs(off));
    if (std::abs(tried - hue.value_or(tried)) <= kMostDrift) best = std::max(best, {weight, tried});
  }
  std::vector<Vec3> backdrop;
  std::vector<double> purities;
  for (size_t i = 0; i < samples.size(); ++i) {
    if (chroma_of(labs[i]) <= kLeastChroma ||
        std::abs(wrap_degrees(hue_degrees_of(labs[i]) - best.second)) > kHueReach)
      continue;
    backdrop.push_back(samples[i]);
    purities.push_back(chroma_of(labs[i]) / (labs[i].x + 16));
  }
  if (backdrop.size() < std::max<size_t>(samples.size() / 10, kFoundColours)) return {};
  hue = hue.value_or(best.second);
  // A pixel at the actor's edge has the hue, but is greyer than the backdrop is at any lightness.
  const double least = 0.85 * value_at_share(purities, 0.5);
  size_t kept = 0;
  for (size_t i = 0; i < backdrop.size(); ++i) {
    if (purities[i] >= least) backdrop[kept++] = backdrop[i];
  }
  backdrop.resize(kept);
  std::ranges::sort(backdrop, {}, [](Vec3 signal) { return dot(signal, kBt709Luma); });
  return backdrop;
}

/// At even steps of lightness, from nearly the darkest to nearly the lightest.
std::vector<Vec3> typical_colours(const std::vector<Vec3>& backdrop) {
  const auto luma = [](Vec3 signal) { return dot(signal, kBt709Luma); };
  const double darkest = luma(backdrop[backdrop.size() / 100]);
  const double range = luma(backdrop[backdrop.size() - 1 - backdrop.size() / 100]) - darkest + 1e-9;
  std::array<std::pair<Vec3, int>, kFoundColours> sums{};
  for (const Vec3 signal : backdrop) {
    auto& [sum, count] = sums[std::clamp(
        static_cast<int>(kFoundColours * (luma(signal) - darkest) / range), 0, kFoundColours - 1)];
    sum = sum + signal;
    ++count;
  }
  std::vector<Vec3> colours;
  for (const auto& [sum, count] : sums) {
    if (count > 0) colours.push_back(sum * (1.0 / count));
  }
  return colours;
}

std::vector<double> distances_from(const ChromaKey& key, const std::vector<Vec3>& samples) {
  std::vector<Vec3> keys;
  keys.reserve(key.colours.size());
  for (const Vec3 colour : key.colours) keys.push_back(key_space(key.distance, colour));
  std::vector<double> distances;
  for (const Vec3 sample : samples) {
    const Vec3 point = key_space(key.distance, sample);
    double least = 1e9;
    for (const Vec3 one : keys) least = std::min(least, length(point - one));
    distances.push_back(least);
  }
  return distances;
}

}  // namespace

Vec3 key_space(mixing::Distance distance, Vec3 signal) {
  if (distance == mixing::DISTANCE_LAB) return lab_from_srgb(signal);
  if (distance == mixing::DISTANCE_RGB) return signal * 100;
  return Vec3{0, dot(signal, {-0.25, 0.5, -0.25}), dot(signal, {0.5, 0, -0.5})} * 100;
}

std::vector<Vec3> sample_camera(const PlanarFrame& frame, const Frustum& frustum,
                                const Stencil& stencil) {
  constexpr Size kGrid{96, 54};
  const FramePicture picture(frame);
  const Mat3 to_light = rgb_to_rgb(kBt2020, kBt709) * (1 / kReferenceWhiteNits);
  RgbBand band(frame.size().width, 1);
  std::vector<Vec3> samples;
  for (int row = 0; row < kGrid.height; ++row) {
    const double down = (row + 0.5) / kGrid.height;
    picture.read(static_cast<int>(down * frame.size().height), 1, band);
    for (int column = 0; column < kGrid.width; ++column) {
      const double across = (column + 0.5) / kGrid.width;
      if (!is_inside(stencil, {std::lerp(frustum.left, frustum.right, across),
                               std::lerp(frustum.up, frustum.down, down), 1}))
        continue;
      const auto x = static_cast<int>(across * frame.size().width);
      const RgbRow pixels = band.row(0);
      const auto [red, green, blue] = to_light * Vec3{pixels.r[x], pixels.g[x], pixels.b[x]};
      samples.push_back(srgb_from_linear(Vec3{
          std::clamp(red, 0.0, 1.0), std::clamp(green, 0.0, 1.0), std::clamp(blue, 0.0, 1.0)}));
    }
  }
  return samples;
}

void KeyFinder::update(const std::vector<Vec3>& samples, double seconds) {
  ChromaKey key{settings_.distance(), {}};
  for (const mixing::Colour& colour : settings_.colours())
    key.colours.push_back(Vec3{colour.red(), colour.green(), colour.blue()} * (1 / 255.0));
  const std::vector<Vec3> backdrop = find_backdrop(samples, hue_);
  if (key.colours.empty() && backdrop.empty()) return;
  if (key.colours.empty()) key.colours = typical_colours(backdrop);

  // Whatever else the actor wears, greys and skin must be solid. The skins are under neutral lamps,
  // and under warm ones.
  std::vector<Vec3> solids{{0.87, 0.68, 0.57}, {0.68, 0.48, 0.34}, {0.42, 0.29, 0.2},
                           {0.88, 0.7, 0.42},  {0.72, 0.55, 0.28}, {0.52, 0.39, 0.18}};
  for (int grey = 0; grey <= 10; ++grey) solids.push_back(Vec3{1, 1, 1} * (grey / 10.0));
  for (const Vec3 colour : key.colours)
    key.reaches.push_back(std::ranges::min(distances_from({key.distance, {colour}}, solids)));
  const double nearest_solid = std::max(std::ranges::min(key.reaches), 1.0);
  for (double& reach : key.reaches)
    reach = settings_.has_high() ? 1 : std::max(reach / nearest_solid, 1.0);
  const double noise =
      backdrop.empty() ? 1e9 : 1.2 * value_at_share(distances_from(key, backdrop), 0.98);
  key.low = settings_.has_low() ? settings_.low() : std::min(noise, 0.5 * nearest_solid);
  // The smooth step is within 1% of its top this far before its end.
  key.high = settings_.has_high() ? settings_.high() : std::max(1.05 * nearest_solid, key.low + 1);
  if (key_) {
    // Thresholds that jumped from frame to frame would make soft edges flicker.
    constexpr double kSettlingSeconds = 0.3;
    const double kept = std::exp(-seconds / kSettlingSeconds);
    key.low = std::lerp(key.low, key_->low, kept);
    key.high = std::min(key.high, std::lerp(key.high, key_->high, kept));
  }
  key.low = std::min(key.low, key.high);
  key_ = std::move(key);
}

std::string describe(const ChromaKey& key) {
  mixing::Key settings;
  for (const Vec3 signal : key.colours) {
    mixing::Colour& colour = *settings.add_colours();
    colour.set_red(std::round(255 * signal.x));
    colour.set_green(std::round(255 * signal.y));
    colour.set_blue(std::round(255 * signal.z));
  }
  settings.set_low(round_to_digits(key.low, 3));
  settings.set_high(round_to_digits(key.high, 3));
  return to_json(settings).dump();
}

}  // namespace vdmeta
