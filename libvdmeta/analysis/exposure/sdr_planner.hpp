// Choosing how each frame's light becomes an SDR picture (spec 11.3).
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "metering/meter.hpp"

namespace vdmeta {

/// Exposes each direction as a player would expose a view toward it, and steadies that within each
/// shot. Frames go in and mappings come out in display order, a bounded number of frames later.
class SdrPlanner {
 public:
  /// `sequence` has the whole title's trims.
  SdrPlanner(const v1::Sequence& sequence, double frames_per_second);

  /// A mapping depends on no frame further away than this.
  [[nodiscard]] int reach() const { return 2 * widest_radius_; }

  /// `tone` is the author's for this frame, with its trims.
  void push(const v1::Light& light, const v1::ToneSettings& tone, bool starts_shot);
  /// There are no more frames.
  void finish() { finished_ = true; }
  std::optional<v1::SdrMapping> pop();

 private:
  /// The values of a Reading, in stops.
  using Levels = std::array<double, 5>;
  struct Entry {
    std::vector<Levels> nodes;
    double white_stops = 0;
    v1::ToneSettings tone;
    bool starts_shot = false;
  };

  [[nodiscard]] int held() const { return static_cast<int>(entries_.size()); }
  [[nodiscard]] int radius_for(const v1::ToneSettings& tone) const;
  /// The first and the last entry of the same shot that are within `radius` of an entry.
  [[nodiscard]] std::pair<int, int> window_round(int entry, int radius) const;
  [[nodiscard]] std::vector<Reading> steady_readings(int radius) const;
  [[nodiscard]] double steady_white_stops(int radius) const;

  Meter meter_;
  std::vector<View> views_;
  double frames_per_second_;
  int widest_radius_;
  std::deque<Entry> entries_;
  int next_ = 0;  ///< index in entries_ of the next mapping
  bool finished_ = false;
};

/// The mapping of a picture that stands alone.
v1::SdrMapping plan_sdr_still(const v1::Sequence& sequence, const v1::Light& light,
                              const v1::ToneSettings& tone);

}  // namespace vdmeta
