#include "display/window.hpp"

#include <chrono>
#include <csignal>

#include "base/error.hpp"
#include "base/report.hpp"

namespace vdmeta {

double clock_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

SdlPart::SdlPart(uint32_t part) : part_(part) {
  // SDL takes over only the signals that have no handler.
  for (const int signal : {SIGINT, SIGTERM}) {
    if (part == SDL_INIT_VIDEO && std::signal(signal, SIG_DFL) == SIG_IGN)
      (void)std::signal(signal, SIG_IGN);
  }
  if (SDL_InitSubSystem(part) != 0) part_ = 0;
}

SdlPart::~SdlPart() { SDL_QuitSubSystem(part_); }

Window::Window(Size size, bool waits_for_screen, std::pair<int, int> least_gl_version)
    : waits_for_screen_(waits_for_screen) {
  // Without a display, SDL falls back to a driver whose windows nobody can see.
  if (!video_.has_started() || (std::string_view(SDL_GetCurrentVideoDriver()) == "offscreen" &&
                                SDL_getenv("SDL_VIDEODRIVER") == nullptr)) {
    fail("there is no display to open a window on; set DISPLAY, or use `vdplay render`");
  }
  const auto [major, minor] = std::max(least_gl_version, {3, 3});
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, major);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, minor);
  SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_CORE);
  for (const SDL_GLattr channel : {SDL_GL_RED_SIZE, SDL_GL_GREEN_SIZE, SDL_GL_BLUE_SIZE})
    SDL_GL_SetAttribute(channel, 8);
  SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
  window_.reset(SDL_CreateWindow(
      "vdplay", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, size.width, size.height,
      SDL_WINDOW_OPENGL | SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI));
  if (window_) context_.reset(SDL_GL_CreateContext(window_.get()));
  if (!context_)
    fail("cannot open a window with OpenGL {}.{}: {}; install libgl1-mesa-dri and libglx-mesa0",
         major, minor, SDL_GetError());
  SDL_GL_SetSwapInterval(waits_for_screen ? 1 : 0);
}

Target Window::target() const {
  Size size;
  SDL_GL_GetDrawableSize(window_.get(), &size.width, &size.height);
  return {0, {0, 0, {std::max(size.width, 1), std::max(size.height, 1)}}};
}

double Window::pixel_ratio() const {
  int width = 0;
  SDL_GetWindowSize(window_.get(), &width, nullptr);
  return static_cast<double>(target().viewport.size.width) / std::max(width, 1);
}

void Window::set_title(const std::string& title) {
  if (std::exchange(title_, title) != title) SDL_SetWindowTitle(window_.get(), title.c_str());
}

void Window::toggle_full_screen() {
  const bool is_full = (SDL_GetWindowFlags(window_.get()) & SDL_WINDOW_FULLSCREEN) != 0;
  SDL_SetWindowFullscreen(window_.get(), is_full ? 0 : SDL_WINDOW_FULLSCREEN_DESKTOP);
}

void Window::present() {
  SDL_GL_SwapWindow(window_.get());
  if (!waits_for_screen_) return;
  // A hidden window, or a driver without vertical sync, would otherwise spin.
  SDL_DisplayMode mode{};
  SDL_GetCurrentDisplayMode(std::max(SDL_GetWindowDisplayIndex(window_.get()), 0), &mode);
  const double early =
      last_present_ + 0.9 / (mode.refresh_rate > 0 ? mode.refresh_rate : 60) - clock_now();
  if (early > 0) std::this_thread::sleep_for(std::chrono::duration<double>(early));
  last_present_ = clock_now();
}

SoundDevice::SoundDevice(Transport& transport) {
  if (!transport.info().sound) return;
  SDL_AudioSpec wanted{};
  wanted.freq = kSampleRate;
  wanted.format = AUDIO_F32SYS;
  wanted.channels = 2;
  wanted.samples = kSoundBlockSamples;
  wanted.userdata = &transport;
  wanted.callback = [](void* source, uint8_t* bytes, int size) noexcept {
    // SDL does not say how late its sound is. It keeps about two blocks in hand.
    constexpr double kLatencySeconds = 2.0 * kSoundBlockSamples / kSampleRate;
    static_cast<Transport*>(source)->fill_sound(
        {reinterpret_cast<float*>(bytes), size / sizeof(float)}, clock_now(), kLatencySeconds);
  };
  if (audio_.emplace(SDL_INIT_AUDIO).has_started())
    device_ = SDL_OpenAudioDevice(nullptr, 0, &wanted, nullptr, 0);
  if (device_ == 0) {
    warn("there is no sound device, so the film plays in silence ({})", SDL_GetError());
    return;
  }
  SDL_PauseAudioDevice(device_, 0);
}

SoundDevice::~SoundDevice() {
  if (device_ != 0) SDL_CloseAudioDevice(device_);
}

}  // namespace vdmeta
