#pragma once

#include "author/effect_widget.hpp"
#include "author/follow.hpp"
#include "author/project.hpp"
#include "author/shots.hpp"
#include "math/sphere.hpp"

namespace vdmeta {

/// The editing model under both front ends: the effect in hand, the selection, and placing.
class Editor {
 public:
  /// `cuts` are the film's own, in content time.
  Editor(ProjectFiles files, const v1::Effects& embedded, std::vector<double> cuts = {});

  Project& project() { return project_; }
  [[nodiscard]] const Project& project() const { return project_; }
  [[nodiscard]] const v1::Effects& content() const { return project_.document().content(); }
  /// Once for each picture that is drawn. It never waits.
  void update(const Spot& here);
  [[nodiscard]] const Spot& here() const { return here_; }

  [[nodiscard]] ShotList shots() const { return {content(), cuts_}; }
  /// The one under the playhead.
  [[nodiscard]] Span shot() const;

  [[nodiscard]] v1::Effect effect() const { return effect_; }
  void choose(v1::Effect effect);
  /// The selection's track, if its span covers this time; or else the shot's own for the effect.
  [[nodiscard]] std::optional<int> track() const;
  /// Those of the next keyframe. Each effect keeps its own.
  [[nodiscard]] const EffectValues& values() const { return values_[effect_]; }
  /// Both show the new values for a moment.
  void set_values(const EffectValues& values);
  /// Moves them across their widget, whose side is 2.
  void nudge(double right, double up);

  void begin_placing();
  [[nodiscard]] bool is_placing() const { return is_placing_; }
  void cancel_placing() { is_placing_ = false; }
  /// If the film has played meanwhile, the look follows the path of the gaze.
  void finish_placing();
  /// The effect's values for this view, as they would be with a keyframe here, while that is of
  /// use.
  [[nodiscard]] std::optional<EffectValues> preview() const;

  [[nodiscard]] const std::optional<KeyframeId>& selection() const { return selection_; }
  /// It takes the keyframe's effect and values in hand.
  void select(KeyframeId id);
  void select_nearest();
  /// The next or the previous in time, of any track. False if there is none.
  bool select_neighbour(bool is_next);
  void move_selection_here();
  void change_selection();
  void delete_selection();
  void tune_track(float alpha, float radians_per_second);

  /// Any other edit. False if it could not be made, and the project's message then says why.
  bool rewrite(const std::function<void(v1::Effects&)>& change);
  void split_here();
  void join_with_previous();
  void copy_look();
  [[nodiscard]] bool can_paste() const { return copied_.has_value(); }
  void paste_look();

  void undo();
  void redo();

 private:
  [[nodiscard]] v1::Keyframe keyframe_here() const { return keyframe_at(here_, effect_, values()); }
  /// The same for a track, whose directions may count from a subject.
  [[nodiscard]] v1::Keyframe keyframe_here(int track) const;
  bool edit(const std::function<Change()>& make);

  Project project_;
  std::vector<double> cuts_;
  Spot here_;
  /// Of the gaze while placing, one for each frame.
  std::vector<Spot> path_;
  std::optional<ShotLook> copied_;
  v1::Effect effect_ = v1::EFFECT_EXPOSURE;
  std::array<EffectValues, v1::Effect_ARRAYSIZE> values_{};
  std::optional<KeyframeId> selection_;
  bool is_placing_ = false;
  /// The preview stands in for a keyframe that has been placed, until that is solved.
  bool awaits_solve_ = false;
  std::chrono::steady_clock::time_point shows_values_until_;
};

}  // namespace vdmeta
