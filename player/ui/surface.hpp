#pragma once

#include <SDL_events.h>
#include <imgui.h>

#include <deque>

#include "base/owner.hpp"
#include "render/pass.hpp"
#include "render/target.hpp"

namespace vdmeta {

/// One Dear ImGui context and its drawing: over a window, or on a panel in the headset.
class UiSurface {
 public:
  explicit UiSurface(double font_pixels);

  /// `pixel_ratio` takes the event's positions to pixels.
  void take_event(const SDL_Event& event, double pixel_ratio);
  /// For a pointer that is not a mouse. Nothing where it is off the surface.
  void point(std::optional<ImVec2> at, bool is_pressed);
  /// Whether the pointer is on a widget, or is dragging one.
  [[nodiscard]] bool has_pointer() const;

  /// Whether a press or a release still waits to be seen.
  [[nodiscard]] bool is_behind() const { return !changes_.empty(); }

  /// ImGui's calls then go to this surface.
  void begin(Size size, double seconds);
  /// Draws over what the target holds.
  void end(Shaders& shaders, const Target& target);

 private:
  struct Pointer {
    ImVec2 at{-FLT_MAX, -FLT_MAX};
    bool is_pressed = false;
  };

  [[nodiscard]] ImGuiIO& io() const;

  Owner<ImGuiContext, ImGui::DestroyContext> context_;
  Texture font_;
  GlName<delete_vertex_array> layout_;
  GlName<delete_buffer> vertices_;
  GlName<delete_buffer> indexes_;
  Pointer pointer_;
  /// ImGui sees one state a frame, so a click that is quicker than a frame waits here.
  std::deque<Pointer> changes_;
};

/// A texture as ImGui::Image takes it.
inline ImTextureID ui_image(const Texture& texture) { return const_cast<Texture*>(&texture); }

}  // namespace vdmeta
