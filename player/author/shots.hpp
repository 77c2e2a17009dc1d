#pragma once

#include <vector>

#include "payload/span.hpp"

namespace vdmeta {

/// A film's shots, in content time. The first starts at 0, and the last has no end.
class ShotList {
 public:
  /// `found` are the film's own cuts, which any in the effects replace.
  ShotList(const v1::Effects& effects, std::vector<double> found);

  [[nodiscard]] int size() const { return static_cast<int>(cuts_.size()) + 1; }
  [[nodiscard]] int index_at(double seconds) const;
  [[nodiscard]] Span operator[](int index) const;
  [[nodiscard]] const std::vector<double>& cuts() const { return cuts_; }

 private:
  std::vector<double> cuts_;
};

/// Whether a track, a trim or a light is for just this shot.
template <typename Item>
bool belongs_to(const Item& item, const Span& shot) {
  return std::abs(item.start() - shot.start) < kSpanSlackSeconds &&
         std::abs(item.end() - shot.end) < kSpanSlackSeconds;
}

template <typename Item>
void set_span(Item& item, const Span& span) {
  item.set_start(span.start);
  item.clear_end();
  if (span.end < kNoEnd) item.set_end(span.end);
}

/// The tracks, trims and lights that lie within a shot. Those that last to its end have none.
struct ShotLook {
  v1::Effects items;
  /// The shot's start.
  double seconds = 0;
};
ShotLook copy_look(const v1::Effects& effects, const Span& shot);
/// Replaces the shot's own look.
void paste_look(v1::Effects& effects, const Span& shot, const ShotLook& look);

/// Both shots keep the look that the one had.
void split_shot(v1::Effects& effects, const ShotList& shots, double seconds);
/// Joins a shot to the one before it, whose look then holds for both.
void join_shot(v1::Effects& effects, const ShotList& shots, int index);

/// The shot's own trim, which is made if need be.
v1::ToneSettings& trim_of(v1::Effects& effects, const Span& shot);
void remove_trim(v1::Effects& effects, const Span& shot);

}  // namespace vdmeta
