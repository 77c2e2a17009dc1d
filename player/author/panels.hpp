#pragma once

#include <fmt/format.h>
#include "app/overlays.hpp"
#include "author/edit_session.hpp"

// The editor's two panels, the same in a window and in the headset. They are laid out in ems, so
// that they keep their shape at any size of text.

namespace vdmeta {

inline constexpr Size kEffectPanelEms{19, 37};
/// In a window, the effect panel has the whole height, and the timeline the width that is left.
inline constexpr Size kTimelineEms{48, 15};

enum class PanelHome { window, headset };

/// `corner` and `width` are in pixels.
void show_effect_panel(EditSession& session, ImVec2 corner, PanelHome home);
void show_timeline_panel(EditSession& session, ImVec2 corner, float width, PanelHome home);

// For the panels' own use. Positions are ems from the panel's corner.

/// Begins a window, which ImGui::End() ends.
void begin_panel(const char* name, ImVec2 corner, ImVec2 size);
ImVec2 panel_pixel(double x, double y);
inline float ems(double count) { return static_cast<float>(count) * ImGui::GetFontSize(); }
void panel_text(double x, double y, const std::string& text);
/// 1.7 ems high.
bool panel_button(const char* label, double x, double y, double width, bool is_enabled = true,
                  bool is_lit = false);
/// A button that is a third as wide as the effect panel.
bool grid_button(const char* label, int column, double y, bool is_enabled = true,
                 bool is_lit = false);
inline double grid_left(int column) { return 0.5 + 6.1 * column; }

struct Slider {
  const char* label;
  /// One line, which the panel shows while the pointer is on the slider.
  const char* help;
  float low;
  float high;
  bool is_logarithmic = false;
};
struct SliderState {
  /// While it is being dragged.
  std::optional<float> tried;
  /// Once, when it is let go with a new value.
  std::optional<float> chosen;
};
/// Across the effect panel. It sets `help` if the pointer is on it.
SliderState panel_slider(const Slider& slider, double y, float value, std::string& help);

// The effect panel's other pages. Each may set the line of help.
void show_tone_page(EditSession& session, std::string& help);
void show_styles_page(EditSession& session, std::string& help);

/// An area that can be pressed and dragged on. While it is, the result is where, from 0 to 1.
std::optional<ImVec2> panel_area(const char* name, double x, double y, double width, double height);
ImU32 ui_colour(Vec3 srgb, double alpha = 1);
void draw_marker(ImDrawList& pen, ImVec2 at, const Marker& marker);

}  // namespace vdmeta
