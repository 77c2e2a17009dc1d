#pragma once

#include "app/player.hpp"
#include "cli/common_flags.hpp"

// Flags that several of vdplay's commands have.

namespace vdmeta {

/// How the film is to be shown, over its author's choices.
struct ViewerFlags {
  ViewerSettings viewer;
  std::optional<Path> effects;
  std::optional<Path> props;

  void add_to(Flags& flags,
              const std::string& effects_help = "Use this effects file, not the film's own");
  /// Reads the effects file too.
  [[nodiscard]] ViewerSettings settings() const;
};

struct ScreenFlags {
  ScreenOptions screen;
  std::optional<Path> head;

  void add_to(Flags& flags);
  /// Reads the file of head positions too.
  [[nodiscard]] ScreenOptions options(bool has_headset) const;
};

void add_input_flags(Flags& flags, FrameReaderOptions& film);
void add_eye_flag(Flags& flags, int& eye);

/// Everything about playing in a window or a headset.
struct PlayFlags {
  PlayOptions play;
  ViewerFlags viewer;
  ViewFlags view;
  ScreenFlags screen;
  std::optional<Size> size;

  void add_to(Flags& flags,
              const std::string& effects_help = "Use this effects file, not the film's own");
  [[nodiscard]] PlayOptions options() const;
};

void add_export_sound_flags(Flags& flags, bool& no_sound, bool& is_ambisonic);

}  // namespace vdmeta
