#pragma once

#include <imgui.h>

#include "app/player.hpp"

// What the player draws over its window, with Dear ImGui.

namespace vdmeta {

inline constexpr ImGuiWindowFlags kFixedWindow =
    ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoSavedSettings;

struct KeyHelp {
  const char* keys;
  const char* meaning;
};

inline void show_text(const std::string& text) { ImGui::TextUnformatted(text.c_str()); }
/// Where a view that fills the window shows a direction, unless that is far outside it.
std::optional<ImVec2> window_position(const View& view, Vec3 direction);
/// Writes a time as in 1:02.5.
std::string clock_text(double seconds);

void show_seek_bar(Player& player);
/// The keys of every interface, after `more`.
void show_key_help(std::span<const KeyHelp> more);
/// The tiles in view, the metered level, the effects' values and the dropped frames.
void show_metering(Player& player);

}  // namespace vdmeta
