#pragma once

#include <SDL_keyboard.h>

#include "app/player.hpp"
#include "xr/tracking.hpp"

namespace vdmeta {

/// The controls of one use of the player: playing, or editing. The window and the headset call it.
class UserInterface {
 public:
  virtual ~UserInterface() = default;

  /// Returns whether the key was used. Those that are not then move the view.
  virtual bool take_key(const SDL_Keysym& key, bool is_down) = 0;
  /// Calls Dear ImGui, over the window.
  virtual void lay_out_window() = 0;
  virtual void take_tracking(const Tracking& tracking) = 0;
  /// Draws over one eye's picture in the headset.
  virtual void draw_over_eye(const View& /*view*/, const Target& /*target*/) {}
  /// Runs after each update of the player, before anything is drawn.
  virtual void update() {}

  /// Whether the controls would look the same from now on, unless the user does something.
  [[nodiscard]] virtual bool is_at_rest() const { return false; }
  /// The user has asked to quit. An interface that must ask first sets `has_quit` later.
  virtual void ask_to_quit() { has_quit = true; }

  bool has_quit = false;
  /// Set to make the way that the head faces the front. Whoever does it clears this.
  bool wants_recentre = false;
  /// Set to turn a window's view, likewise.
  std::optional<Pose> wanted_pose;
  /// Words to show in the window's title.
  std::string state;
};

using InterfaceMaker = std::function<std::unique_ptr<UserInterface>(Player&)>;

/// Opens the film and its display, and runs until the user quits.
void run_player(const PlayOptions& options, const InterfaceMaker& make_interface);

}  // namespace vdmeta
