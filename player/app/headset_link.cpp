#include "app/headset_link.hpp"

#include "base/report.hpp"
#include "display/window.hpp"

namespace vdmeta {
namespace {

/// The middle of an eye's picture, as large as fills the window.
void copy_to_mirror(const Target& eye, const Target& mirror) {
  const Size from = eye.viewport.size;
  const Size to = mirror.viewport.size;
  const double scale = std::min(static_cast<double>(from.width) / to.width,
                                static_cast<double>(from.height) / to.height);
  const auto left = static_cast<int>((from.width - scale * to.width) / 2);
  const auto bottom = static_cast<int>((from.height - scale * to.height) / 2);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, eye.framebuffer);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, mirror.framebuffer);
  glBlitFramebuffer(left, bottom, from.width - left, from.height - bottom, 0, 0, to.width,
                    to.height, GL_COLOR_BUFFER_BIT, GL_LINEAR);
}

void rest() { std::this_thread::sleep_for(std::chrono::milliseconds(20)); }

}  // namespace

HeadsetLink::HeadsetLink(std::unique_ptr<XrRuntime> runtime, const PlayOptions& options,
                         Player& player, UserInterface& user_interface)
    : options_(options),
      player_(player),
      interface_(user_interface),
      runtime_(std::move(runtime)),
      session_(std::make_unique<HeadsetSession>(*runtime_)),
      resumes_(!player.transport().status().paused) {
  player.transport().set_paused(true);
  compile_shaders();
}

std::optional<Screen> HeadsetLink::screen_for(const std::array<View, 2>& eyes) const {
  if (!options_.screen.layout) return std::nullopt;
  Screen screen = options_.screen.screen({16, 9}, rotation_of(options_.pose), 0);
  screen.eyes = {eyes[0].position, eyes[1].position};
  return screen;
}

void HeadsetLink::compile_shaders() {
  forget_gl_errors();
  player_.compile_for(screen_for({}), {session_->coding(), OutputCoding()});
}

/// The film waits while the headset is off the head, or a system menu is up.
void HeadsetLink::follow_focus(bool is_focused) {
  if (std::exchange(is_focused_, is_focused) == is_focused) return;
  if (!is_focused) resumes_ = !player_.transport().status().paused;
  if (resumes_) player_.transport().set_paused(!is_focused);
}

void HeadsetLink::reconnect() {
  if (clock_now() < next_try_) return;
  next_try_ = clock_now() + 1;
  try {
    runtime_ = std::make_unique<XrRuntime>();
    session_ = std::make_unique<HeadsetSession>(*runtime_);
    compile_shaders();
    note("the headset is back");
  } catch (const Error&) {
    runtime_.reset();
  }
}

void HeadsetLink::draw(const Target& mirror) {
  if (std::exchange(interface_.wants_recentre, false)) session_->recentre();
  std::array<View, 2> eyes;
  session_->frame(
      [&](const Tracking& tracking) {
        eyes = tracking.eyes;
        interface_.take_tracking(tracking);
        player_.update(clock_now(), eyes, screen_for(eyes));
        interface_.update();
      },
      [&](int eye, const Target& target) {
        player_.draw(eyes[eye], eye, target);
        interface_.draw_over_eye(eyes[eye], target);
        if (eye != 0) return;
        if (target.coding.transfer == Transfer::srgb) {
          copy_to_mirror(target, mirror);
        } else {  // a copy of linear light would be too dark
          const Size size = mirror.viewport.size;
          player_.draw({eyes[0].rotation, Frustum::symmetric(90, 1.0 * size.width / size.height),
                        eyes[0].position},
                       0, mirror);
        }
      });
}

void HeadsetLink::run_frame(const Target& mirror) {
  mirror.bind();
  glClear(GL_COLOR_BUFFER_BIT);
  if (!session_) reconnect();
  try {
    if (session_) session_->poll();
    follow_focus(session_ && session_->is_focused());
    if (session_ && session_->has_exited()) interface_.has_quit = true;
    if (session_ && session_->is_running()) {
      draw(mirror);
    } else {
      rest();
    }
  } catch (const HeadsetLost&) {
    warn("the headset was lost; the film waits for it, or press Q to quit");
    follow_focus(false);
    session_.reset();
    runtime_.reset();
  }
  // SteamVR leaves one after a frame has ended.
  forget_gl_errors();
}

void HeadsetLink::close() {
  try {
    if (session_) session_->close();
  } catch (const HeadsetLost&) {
    session_.reset();
  }
}

}  // namespace vdmeta
