#include "author/window_controls.hpp"

#include "app/player_interface.hpp"
#include "author/panels.hpp"

namespace vdmeta {
namespace {

constexpr auto kEditorKeys = std::to_array<KeyHelp>({
    {"Enter, held", "Preview; let go to place, or Esc"},
    {"Enter, playing", "Keep a subject in view, and the look follows it"},
    {"Shift B, N", "The previous or next shot"},
    {"X, Shift X", "Split the shot here, join it to the last"},
    {"Ctrl C, V", "Copy, paste a shot's look"},
    {"O", "Mark burnt and crushed pixels"},
    {"Tab", "The next effect; with Shift, the last"},
    {"W A S D", "Adjust its values"},
    {"V, B N", "Select the nearest, previous or next keyframe"},
    {"M R Delete", "Move it here, change it, delete it"},
    {"Ctrl Z, Y", "Undo, redo"},
    {"Ctrl S, E", "Save, export"},
    {"T", "Hide the panels"},
});

}  // namespace

bool WindowControls::take_answer(SDL_Keycode key) {
  if (key != SDLK_y && key != SDLK_n && key != SDLK_ESCAPE) return false;
  const Answer refusal = key == SDLK_n ? Answer::no : Answer::cancel;
  session_.editor.project().answer(key == SDLK_y ? Answer::yes : refusal);
  return true;
}

bool WindowControls::take_shortcut(SDL_Keycode key, bool with_shift) {
  Editor& editor = session_.editor;
  if (key == SDLK_z && !with_shift) editor.undo();
  if (key == SDLK_y || (key == SDLK_z && with_shift)) editor.redo();
  if (key == SDLK_c) editor.copy_look();
  if (key == SDLK_v) editor.paste_look();
  if (key == SDLK_s) editor.project().save();
  if (key == SDLK_e) editor.project().export_video();
  return key != SDLK_q;
}

bool WindowControls::take_plain_key(SDL_Keycode key, bool with_shift) {
  Editor& editor = session_.editor;
  switch (key) {
    case SDLK_ESCAPE:
      if (!editor.is_placing()) return false;
      editor.cancel_placing();
      break;
    case SDLK_TAB:
      session_.cycle_effect(with_shift ? -1 : 1);
      break;
    case SDLK_v:
      editor.select_nearest();
      break;
    case SDLK_b:
    case SDLK_n:
      with_shift ? session_.visit_shot(key == SDLK_n ? 1 : -1)
                 : session_.visit_neighbour(key == SDLK_n);
      break;
    case SDLK_m:
      editor.move_selection_here();
      break;
    case SDLK_r:
      editor.change_selection();
      break;
    case SDLK_DELETE:
    case SDLK_BACKSPACE:
      editor.delete_selection();
      break;
    case SDLK_x:
      with_shift ? editor.join_with_previous() : editor.split_here();
      break;
    case SDLK_o:
      session_.marks_clipping = !session_.marks_clipping;
      break;
    case SDLK_t:
      shows_panels_ = !shows_panels_;
      break;
    case SDLK_h:
    case SDLK_F1:
      shows_help_ = !shows_help_;
      break;
    default:
      return false;
  }
  return true;
}

bool WindowControls::take_key(const SDL_Keysym& key, bool is_down) {
  const bool with_shift = (key.mod & KMOD_SHIFT) != 0;
  if (is_down && (key.mod & KMOD_CTRL) != 0) return take_shortcut(key.sym, with_shift);
  const bool repeats = std::exchange(held_[key.sym], is_down) && is_down;
  if (key.sym == SDLK_RETURN || key.sym == SDLK_KP_ENTER) {
    if (is_down && !repeats) session_.editor.begin_placing();
    if (!is_down) session_.editor.finish_placing();
    return true;
  }
  if (is_down && session_.editor.project().question() != Question::none)
    return take_answer(key.sym);
  return (is_down && take_plain_key(key.sym, with_shift)) ||
         take_transport_key(session_.player, key, is_down);
}

bool WindowControls::is_at_rest() const {
  return !ImGui::IsAnyItemActive() &&
         std::ranges::none_of(held_, [](const auto& key) { return key.second; });
}

void WindowControls::draw_markers() const {
  ImDrawList& pen = *ImGui::GetBackgroundDrawList();
  for (const Marker& marker : markers_near(session_.editor, Near::time)) {
    if (const std::optional<ImVec2> at = window_position(session_.player.view(), marker.direction))
      draw_marker(pen, *at, marker);
  }
}

void WindowControls::lay_out() {
  const ImGuiIO& io = ImGui::GetIO();
  const auto along = [&](SDL_Keycode more, SDL_Keycode less) {
    return (static_cast<int>(held_[more]) - static_cast<int>(held_[less])) *
           std::min(io.DeltaTime, 0.1F);
  };
  Editor& editor = session_.editor;
  editor.nudge(along(SDLK_d, SDLK_a), along(SDLK_w, SDLK_s));
  if (shows_help_) show_key_help(kEditorKeys);
  const bool asks = editor.project().question() != Question::none;
  const ImVec2 size = io.DisplaySize;
  if (!is_mirror_ && (shows_panels_ || editor.is_placing()))
    ImGui::GetBackgroundDrawList()->AddCircle({size.x / 2, size.y / 2}, ems(0.9),
                                              IM_COL32(255, 70, 60, 220), 0, ems(0.12));
  if ((!shows_panels_ || shows_help_ || editor.is_placing()) && !asks) return;
  if (!is_mirror_ && session_.shows_markers) draw_markers();
  const float left = size.x - ems(kEffectPanelEms.width);
  show_effect_panel(session_, {left, 0}, PanelHome::window);
  show_timeline_panel(session_, {0, size.y - ems(kTimelineEms.height)}, left, PanelHome::window);
}

}  // namespace vdmeta
