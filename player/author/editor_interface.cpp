#include "author/editor_interface.hpp"

#include "author/headset_controls.hpp"
#include "author/window_controls.hpp"

namespace vdmeta {
namespace {

class EditorInterface final : public UserInterface {
 public:
  EditorInterface(Player& player, const PlayOptions& options, ProjectFiles files,
                  bool is_left_handed)
      : session_(player, options, std::move(files)), window_(session_, options.headset) {
    session_.is_left_handed = is_left_handed;
    if (options.headset) headset_.emplace(session_);
  }

  bool take_key(const SDL_Keysym& key, bool is_down) override {
    return window_.take_key(key, is_down);
  }

  void lay_out_window() override {
    window_.lay_out();
    // Here, since saving and quitting must go on while the headset is off.
    Project& project = session_.editor.project();
    project.poll();
    has_quit = has_quit || project.has_quit();
    state = project.has_unsaved_work() ? "unsaved" : "";
    if (is_previewed_ && session_.editor.is_placing()) state = "previewing";
    if (project.question() != Question::none) state = "waiting for an answer";
    wanted_pose = std::exchange(session_.wanted_pose, std::nullopt);
  }

  void take_tracking(const Tracking& tracking) override {
    headset_.value().take_tracking(tracking);
  }
  void draw_over_eye(const View& view, const Target& target) override {
    headset_.value().draw(view, target);
  }

  void update() override {
    // What the last update chose has now been graded, and is about to be drawn.
    is_previewed_ = session_.player.viewer.preview.has_value();
    session_.update();
    if (headset_) headset_->update();
  }

  [[nodiscard]] bool is_at_rest() const override {
    return !session_.editor.project().needs_poll() && !session_.overview.is_busy() &&
           !is_previewed_ && window_.is_at_rest();
  }

  void ask_to_quit() override { session_.editor.project().ask_to_quit(); }

 private:
  EditSession session_;
  WindowControls window_;
  std::optional<HeadsetControls> headset_;
  bool is_previewed_ = false;
};

}  // namespace

std::unique_ptr<UserInterface> make_editor_interface(Player& player, const PlayOptions& options,
                                                     ProjectFiles files, bool is_left_handed) {
  return std::make_unique<EditorInterface>(player, options, std::move(files), is_left_handed);
}

}  // namespace vdmeta
