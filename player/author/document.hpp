#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

struct KeyframeId {
  int track = 0;
  int index = 0;
  bool operator==(const KeyframeId&) const = default;
};

/// One edit, with enough to take it back. What is absent did not, or no longer does, exist.
struct Change {
  struct State {
    /// The track's settings, without keyframes.
    std::optional<v1::EffectTrack> track;
    std::optional<v1::Keyframe> keyframe;
  };

  /// For an edit of any other kind: all of the effects, but of the tracks, only those from
  /// `at.track` on that differ.
  struct Rewrite {
    v1::Effects before;
    v1::Effects after;
  };
  KeyframeId at;
  State before;
  State after;
  std::optional<Rewrite> rewrite;
  /// Where the author was looking, and at what time.
  std::optional<v1::Keyframe> where;
};

/// Effects, without weights, and the history of their editing.
class Document {
 public:
  explicit Document(v1::Effects effects);

  [[nodiscard]] const v1::Effects& content() const { return content_; }
  [[nodiscard]] const v1::Keyframe& keyframe(KeyframeId id) const {
    return content_.tracks(id.track).keyframes(id.index);
  }
  /// The content before the first change.
  [[nodiscard]] const v1::Effects& origin() const { return origin_; }
  /// Every change. Those from position() on have been undone.
  [[nodiscard]] const std::vector<Change>& history() const { return history_; }
  [[nodiscard]] size_t position() const { return position_; }

  // These work a change out, or fail with the reason why there is none.
  /// `fresh` is a new track's settings.
  [[nodiscard]] Change to_start(const v1::EffectTrack& fresh, const v1::Keyframe& keyframe) const;
  /// It replaces a keyframe that is at the same place.
  [[nodiscard]] Change to_place(int track, const v1::Keyframe& keyframe) const;
  [[nodiscard]] Change to_rewrite(const std::function<void(v1::Effects&)>& edit) const;
  [[nodiscard]] Change to_replace(KeyframeId id, const v1::Keyframe& keyframe) const;
  /// A track goes with its last keyframe.
  [[nodiscard]] Change to_remove(KeyframeId id) const;
  [[nodiscard]] Change to_tune(int track, float alpha, float radians_per_second) const;

  /// A change that does not fit the content is an error, and does nothing.
  void commit(const Change& change);
  /// Both return whether there was a step to take.
  bool undo();
  bool redo();

 private:
  [[nodiscard]] v1::EffectTrack settings_of(int track) const;
  [[nodiscard]] bool fits(const Change& change) const;
  void splice(int first, const v1::Effects& from, const v1::Effects& to);
  void apply(const Change& change, bool is_forward);
  void apply(KeyframeId at, const Change::State& from, const Change::State& to);

  v1::Effects content_;
  v1::Effects origin_;
  std::vector<Change> history_;
  size_t position_ = 0;
};

/// Adds a track after those that start no later, so that a file reads in the film's order.
void insert_track(v1::Effects& effects, const v1::EffectTrack& track);

/// The squared distance in a track's space (spec 9.2), by the chord.
double apart_squared(const v1::EffectTrack& track, const v1::Keyframe& a, const v1::Keyframe& b);

}  // namespace vdmeta
