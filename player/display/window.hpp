#pragma once

#include <SDL.h>

#include <string>

#include "base/owner.hpp"
#include "render/target.hpp"
#include "transport/transport.hpp"

namespace vdmeta {

/// Seconds on a steady clock.
double clock_now();

/// One of SDL's subsystems. With video, SIGINT and SIGTERM become requests to quit.
class SdlPart {
 public:
  explicit SdlPart(uint32_t part);
  ~SdlPart();
  SdlPart(const SdlPart&) = delete;
  SdlPart& operator=(const SdlPart&) = delete;

  [[nodiscard]] bool has_started() const { return part_ != 0; }

 private:
  uint32_t part_;
};

/// A window with an OpenGL 3.3 context, which is current on this thread for as long as it lives.
class Window {
 public:
  /// A window that mirrors a headset must not wait for the screen.
  Window(Size size, bool waits_for_screen, std::pair<int, int> least_gl_version = {});

  [[nodiscard]] Target target() const;
  /// Pixels for each unit of a mouse position.
  [[nodiscard]] double pixel_ratio() const;
  void set_title(const std::string& title);
  void toggle_full_screen();
  void present();

 private:
  SdlPart video_{SDL_INIT_VIDEO};
  Owner<SDL_Window, SDL_DestroyWindow> window_;
  Owner<void, SDL_GL_DeleteContext> context_;
  bool waits_for_screen_;
  double last_present_ = 0;
  std::string title_;
};

/// Plays a film's sound, if it has any and there is a device.
class SoundDevice {
 public:
  explicit SoundDevice(Transport& transport);
  ~SoundDevice();
  SoundDevice(const SoundDevice&) = delete;
  SoundDevice& operator=(const SoundDevice&) = delete;

 private:
  std::optional<SdlPart> audio_;
  SDL_AudioDeviceID device_ = 0;
};

}  // namespace vdmeta
