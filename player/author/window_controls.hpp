#pragma once

#include <SDL_keyboard.h>

#include "author/edit_session.hpp"

namespace vdmeta {

/// The editor in a window: keys, docked panels, and markers in the view.
class WindowControls {
 public:
  /// A mirror of the headset has no markers of its own.
  WindowControls(EditSession& session, bool is_mirror) : session_(session), is_mirror_(is_mirror) {}

  /// Returns whether the key was used.
  bool take_key(const SDL_Keysym& key, bool is_down);
  void lay_out();
  /// No key or widget is held.
  [[nodiscard]] bool is_at_rest() const;

 private:
  bool take_answer(SDL_Keycode key);
  bool take_shortcut(SDL_Keycode key, bool with_shift);
  bool take_plain_key(SDL_Keycode key, bool with_shift);
  void draw_markers() const;

  EditSession& session_;
  bool is_mirror_;
  bool shows_panels_ = true;
  bool shows_help_ = false;
  std::map<SDL_Keycode, bool> held_;
};

}  // namespace vdmeta
