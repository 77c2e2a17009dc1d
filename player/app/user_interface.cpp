#include "app/user_interface.hpp"

#include "app/desktop_view.hpp"
#include "app/headset_link.hpp"
#include "base/report.hpp"
#include "display/window.hpp"
#include "json/message_json.hpp"
#include "ui/surface.hpp"

namespace vdmeta {
namespace {

class DisplayLoop {
 public:
  DisplayLoop(const PlayOptions& options, const InterfaceMaker& make_interface,
              std::unique_ptr<XrRuntime> runtime, Transport& transport)
      : options_(options),
        window_(options.size, !runtime,
                runtime ? runtime->least_gl_version() : std::pair<int, int>()),
        player_(transport, options),
        ui_(16 * window_.pixel_ratio()),
        view_(options),
        sound_(transport) {
    if (options.full_screen) window_.toggle_full_screen();
    interface_ = make_interface(player_);
    // The first picture compiles shaders, which would make the next few late.
    if (!runtime) draw_in_window(window_.target());
    transport.set_paused(options.paused);
    if (runtime) headset_.emplace(std::move(runtime), options, player_, *interface_);
  }

  void run() {
    try {
      while (!interface_->has_quit) run_frame();
    } catch (const Error&) {
      player_.finish();  // what was recorded up to here is good
      throw;
    }
    if (headset_) headset_->close();
    player_.finish();
  }

 private:
  /// Whether the next picture would be the same as the last, whose view and exposure these were.
  [[nodiscard]] bool is_unchanging(const Mat3& rotation, double scale) {
    constexpr double kSettledStopsPerSecond = 0.002;
    const TransportStatus status = player_.transport().status();
    const Grade& grade = player_.grade();
    const bool is_animated = grade.foreground.props ||
                             grade.foreground.grain != v1::GRAIN_STYLE_NONE || options_.screen.head;
    const Mat3& now = player_.view().rotation;
    return !headset_ && !status.waiting &&
           (status.paused || (status.ended && !is_animated && !player_.loops)) &&
           interface_->is_at_rest() && now.x == rotation.x && now.y == rotation.y &&
           std::abs(std::log2(grade.curve.scale / scale)) <=
               kSettledStopsPerSecond * player_.elapsed_seconds();
  }

  void take_event(const SDL_Event& event) {
    quiet_frames_ = 0;
    if (event.type == SDL_QUIT) interface_->ask_to_quit();
    ui_.take_event(event, window_.pixel_ratio());
    if (event.type == SDL_KEYDOWN || event.type == SDL_KEYUP) {
      const SDL_Keycode key = event.key.keysym.sym;
      if (interface_->take_key(event.key.keysym, event.type == SDL_KEYDOWN)) return;
      if (event.type == SDL_KEYDOWN && event.key.repeat == 0) {
        if (key == SDLK_f || key == SDLK_F11) window_.toggle_full_screen();
        if (key == SDLK_c) interface_->wants_recentre = true;
        if (key == SDLK_q || key == SDLK_ESCAPE) interface_->ask_to_quit();
      }
    }
    view_.take_event(event, window_.target().viewport.size.width / window_.pixel_ratio(),
                     ui_.has_pointer());
  }

  void draw_in_window(const Target& target) {
    if (std::exchange(interface_->wants_recentre, false)) view_.recentre();
    if (interface_->wanted_pose)
      view_.look_towards(std::exchange(interface_->wanted_pose, std::nullopt).value());
    view_.advance(std::min(player_.elapsed_seconds(), 0.1));
    const View view = view_.view(target.viewport.size);
    if (!options_.screen.layout) {
      player_.update(clock_now(), {&view, 1});
      interface_->update();
      player_.draw(view, options_.eye, target);
      return;
    }
    const Screen screen = options_.screen.screen(target.viewport.size, view.rotation,
                                                 player_.transport().status().seconds);
    const std::array eyes{screen.view(0), screen.view(1)};
    player_.update(clock_now(), eyes, screen);
    interface_->update();
    stereo_.draw(player_.renderer().shaders(), *options_.screen.layout, target,
                 [&](int eye, const Target& half) { player_.draw(eyes[eye], eye, half); });
  }

  void run_frame() {
    // Dear ImGui takes a few frames to show the result of an event.
    constexpr int kFramesToSettle = 4;
    if (quiet_frames_ >= kFramesToSettle) {
      // SDL hears of a signal only when it looks for events.
      while (SDL_WaitEventTimeout(nullptr, 200) == 0) {
      }
      player_.skip_time(clock_now());
    }
    const Mat3 rotation = player_.view().rotation;
    const double scale = player_.grade().curve.scale;
    // A key must not overtake the click before it.
    for (SDL_Event event; !ui_.is_behind() && SDL_PollEvent(&event) != 0;) take_event(event);
    const Target target = window_.target();
    if (headset_) {
      headset_->run_frame(target);
    } else {
      draw_in_window(target);
    }
    ui_.begin(target.viewport.size, player_.elapsed_seconds());
    interface_->lay_out_window();
    ui_.end(player_.renderer().shaders(), target);
    window_.present();

    const TransportStatus status = player_.transport().status();
    std::string state = status.waiting ? " - loading" : "";
    if (status.paused) state = fmt::format(" - paused at frame {}", player_.frame().frame);
    window_.set_title(fmt::format("{}{}{}{} - vdplay",
                                  valid_utf8(printable(options_.input.filename().string())),
                                  status.ended && !status.paused ? " - ended" : state,
                                  interface_->state.empty() ? "" : " - ", interface_->state));
    if (status.ended && options_.exit_at_end) interface_->has_quit = true;
    quiet_frames_ = is_unchanging(rotation, scale) ? quiet_frames_ + 1 : 0;
  }

  const PlayOptions& options_;
  Window window_;
  Player player_;
  UiSurface ui_;
  DesktopView view_;
  StereoOutput stereo_;
  SoundDevice sound_;
  std::unique_ptr<UserInterface> interface_;
  std::optional<HeadsetLink> headset_;
  int quiet_frames_ = 0;
};

}  // namespace

void run_player(const PlayOptions& options, const InterfaceMaker& make_interface) {
  if (!options.head_track.path.empty()) check_destination(options.head_track);
  Transport transport(options.input, options.reader);
  DisplayLoop(options, make_interface, options.headset ? std::make_unique<XrRuntime>() : nullptr,
              transport)
      .run();
}

}  // namespace vdmeta
