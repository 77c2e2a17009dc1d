#include "app/player_interface.hpp"

#include "app/overlays.hpp"

namespace vdmeta {
namespace {

constexpr double kSeekSeconds = 5;
/// The seek bar stays for this long after it was last used.
constexpr double kLingerSeconds = 2;

class PlayerInterface final : public UserInterface {
 public:
  explicit PlayerInterface(Player& player) : player_(player) {}

  bool take_key(const SDL_Keysym& key, bool is_down) override {
    if (take_transport_key(player_, key, is_down)) {
      if (key.sym != SDLK_u) idle_seconds_ = 0;
      return true;
    }
    if (is_down && (key.sym == SDLK_h || key.sym == SDLK_F1 || key.sym == SDLK_SLASH))
      shows_help_ = !shows_help_;
    if (is_down && key.sym == SDLK_o) shows_metering_ = !shows_metering_;
    return false;
  }

  void lay_out_window() override {
    const ImGuiIO& io = ImGui::GetIO();
    const bool is_handled =
        io.MousePos.x != pointer_.x || io.MousePos.y != pointer_.y || io.WantCaptureMouse;
    pointer_ = io.MousePos;
    is_pointed_at_ = io.WantCaptureMouse && !io.MouseDown[0];
    idle_seconds_ = is_handled ? 0 : idle_seconds_ + io.DeltaTime;
    if (shows_metering_) show_metering(player_);
    if (idle_seconds_ < kLingerSeconds || player_.transport().status().waiting)
      show_seek_bar(player_);
    if (shows_help_) show_key_help(std::array{KeyHelp{"O", "Tiles, level and dropped frames"}});
  }

  [[nodiscard]] bool is_at_rest() const override {
    return idle_seconds_ >= kLingerSeconds || is_pointed_at_;
  }

  void take_tracking(const Tracking& tracking) override {
    bool holds_grip = false;
    for (const Hand& hand : tracking.hands) {
      if (hand.trigger.went_down || hand.primary.went_down) player_.toggle_pause();
      if (hand.secondary.went_down) wants_recentre = true;
      if (hand.flick != 0) player_.seek_by(hand.flick * kSeekSeconds);
      holds_grip = holds_grip || hand.grip.is_down;
    }
    if (std::exchange(held_grip_, holds_grip) != holds_grip) player_.is_unaltered = holds_grip;
  }

 private:
  Player& player_;
  double idle_seconds_ = 0;
  ImVec2 pointer_;
  bool is_pointed_at_ = false;
  bool shows_help_ = false;
  bool shows_metering_ = false;
  bool held_grip_ = false;
};

}  // namespace

bool take_transport_key(Player& player, const SDL_Keysym& key, bool is_down) {
  if (key.sym == SDLK_u) {
    player.is_unaltered = is_down;
    return true;
  }
  if (!is_down) return false;
  ViewerSettings& viewer = player.viewer;
  const double seek_seconds = (key.mod & KMOD_SHIFT) != 0 ? 60 : kSeekSeconds;
  switch (key.sym) {
    case SDLK_SPACE:
      player.toggle_pause();
      break;
    case SDLK_LEFTBRACKET:
    case SDLK_PAGEUP:
      player.seek_by(-seek_seconds);
      break;
    case SDLK_RIGHTBRACKET:
    case SDLK_PAGEDOWN:
      player.seek_by(seek_seconds);
      break;
    case SDLK_HOME:
      player.transport().seek(0);
      break;
    case SDLK_COMMA:
    case SDLK_PERIOD:
      player.transport().step(key.sym == SDLK_PERIOD);
      break;
    case SDLK_l:
      player.loops = !player.loops;
      break;
    case SDLK_0:
      viewer.tone.clear_mode();
      break;
    case SDLK_1:
    case SDLK_2:
    case SDLK_3:
      viewer.tone.set_mode(static_cast<v1::ToneMode>(key.sym - SDLK_1));
      break;
    case SDLK_g:
      viewer.metering =
          viewer.metering == Metering::global ? Metering::distribution : Metering::global;
      break;
    case SDLK_p:
      viewer.per_pixel = !viewer.per_pixel;
      break;
    default:
      return false;
  }
  return true;
}

std::unique_ptr<UserInterface> make_player_interface(Player& player) {
  return std::make_unique<PlayerInterface>(player);
}

}  // namespace vdmeta
