#include "mix/live_mix.hpp"

#include "app/player_interface.hpp"
#include "base/report.hpp"
#include "display/window.hpp"
#include "tasks/idle_task.hpp"
#include "ui/floating_panel.hpp"
#include "ui/surface.hpp"

namespace vdmeta {
namespace {

/// A running mixer, and its newest picture. It needs the window's OpenGL context.
class Monitor {
 public:
  Monitor(const MixJob& job, MixLinks links) : links_(std::move(links)) {
    links_.on_picture = [this](const AVFrame& frame) { take(frame); };
    mixer_.start([this, &job] {
      run_mixer(job, links_, stop_);
      return true;
    });
  }
  ~Monitor() { stop_ = true; }
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  void stop() { stop_ = true; }

  /// Its top row first. Null until there is one.
  [[nodiscard]] const Texture* picture() const { return size_.x > 0 ? &picture_ : nullptr; }

  /// Fills the window, through Dear ImGui. False once the mixer has ended; its error is thrown.
  bool show() {
    if (const FramePtr fresh = exchange(nullptr)) {
      const Size size{fresh->width, fresh->height};
      Bytes packed;
      for (int y = 0; y < size.height; ++y)
        append(packed, {fresh->data[0] + static_cast<ptrdiff_t>(y) * fresh->linesize[0],
                        4 * static_cast<size_t>(size.width)});
      picture_.reshape({size, GL_RGBA8, false, true});
      picture_.upload_rgba(packed.data(), GL_UNSIGNED_BYTE);
      picture_.build_mipmaps();
      size_ = {static_cast<float>(size.width), static_cast<float>(size.height)};
    }
    const ImVec2 window = ImGui::GetIO().DisplaySize;
    ImDrawList& pen = *ImGui::GetBackgroundDrawList();
    pen.AddRectFilled({}, window, IM_COL32_BLACK);
    if (size_.x > 0) {
      const float scale = std::min(window.x / size_.x, window.y / size_.y);
      const ImVec2 margin{(window.x - scale * size_.x) / 2, (window.y - scale * size_.y) / 2};
      pen.AddImage(ui_image(picture_), margin, {window.x - margin.x, window.y - margin.y});
    }
    mixer_.take();
    return mixer_.is_busy();
  }

 private:
  FramePtr exchange(FramePtr frame) {
    const std::scoped_lock lock(mutex_);
    return std::exchange(newest_, std::move(frame));
  }

  void take(const AVFrame& frame) {
    scaler_.reset(allocated(sws_getCachedContext(
        scaler_.release(), frame.width, frame.height, AV_PIX_FMT_YUV420P, frame.width, frame.height,
        AV_PIX_FMT_RGBA, SWS_BILINEAR, nullptr, nullptr, nullptr)));
    const int* weights = sws_getCoefficients(SWS_CS_ITU709);
    sws_setColorspaceDetails(scaler_.get(), weights, 0, weights, 1, 0, 1 << 16, 1 << 16);
    FramePtr rgba = make_frame(AV_PIX_FMT_RGBA, {frame.width, frame.height});
    sws_scale(scaler_.get(), frame.data, frame.linesize, 0, frame.height, rgba->data,
              rgba->linesize);
    exchange(std::move(rgba));
  }

  MixLinks links_;
  std::atomic<bool> stop_{false};
  ScalerPtr scaler_;
  std::mutex mutex_;
  FramePtr newest_;
  Texture picture_;
  ImVec2 size_;
  IdleTask<bool> mixer_;
};

class MixInterface final : public UserInterface {
 public:
  MixInterface(Player& player, const MixJob& job)
      : player_(player),
        camera_(job.settings.camera()),
        has_monitor_(job.has_monitor),
        controls_(make_player_interface(player)),
        // The mixer may be this much later again than the camera.
        history_(camera_.latency_seconds() + 0.5),
        tracker_(fixed_placement(camera_)),
        monitor_(job, {[this](const CameraFrame& frame, double period) {
                         return history_.at(frame.arrival - camera_.latency_seconds(), period);
                       },
                       {}}) {}

  bool take_key(const SDL_Keysym& key, bool is_down) override {
    return take_transport_key(player_, key, is_down);
  }
  void lay_out_window() override { has_quit = has_quit || !monitor_.show(); }
  void ask_to_quit() override { monitor_.stop(); }

  void take_tracking(const Tracking& tracking) override {
    controls_->take_tracking(tracking);
    wants_recentre = wants_recentre || std::exchange(controls_->wants_recentre, false);
    const bool is_tracked = camera_.tracker() != mixing::TRACKER_NONE;
    // A tracker that is lost stays where it was last seen.
    if (is_tracked) tracker_ = tracking.hands[camera_.tracker() - 1].aim.value_or(tracker_);
    poses_ = {is_tracked ? tracker_ * placement_of(camera_.mount()) : tracker_, tracking.head()};
    history_.poses.push(clock_now(), poses_);
    for (const Hand& hand : tracking.hands) {
      if (hand.grip.went_down && hand.aim) note_point(hand.aim->position, is_tracked);
    }
  }

  /// The mix hangs just above the lens, so that an actor who watches it faces the camera.
  void draw_over_eye(const View& view, const Target& target) override {
    constexpr double kHalfWidthMetres = 0.45;
    const Texture* picture = monitor_.picture();
    if (!has_monitor_ || picture == nullptr) return;
    const double half_height = kHalfWidthMetres * picture->size().height / picture->size().width;
    const Vec3 centre = poses_.lens.position + Vec3{0, half_height + 0.1, 0};
    const Mat3 axes = transposed(rotation_of(pose_towards(centre - poses_.head.position)));
    SpacePen(player_.renderer().shaders(), view, target)
        .picture(centre, axes.x * kHalfWidthMetres, axes.y * -half_height, *picture);
  }

  void update() override {
    const PlayableFrame& frame = player_.frame();
    if (frame.frame > 0 && !player_.loops && player_.transport().status().ended)
      warn_that_scene_ended(player_.transport().info().name);
    if (std::exchange(last_picture_, frame.picture.frame) != frame.picture.frame && frame.after_cut)
      ++cuts_;
    history_.frames.push(
        clock_now(),
        {frame, player_.grade().content_seconds - frame.metadata->record.time(), false, cuts_});
  }

 private:
  /// The start of a row for `vdplay calibrate`.
  void note_point(Vec3 point, bool is_tracked) const {
    const Pose pose = pose_of(tracker_.rotation);
    const Vec3 at = tracker_.position;
    const std::string tracker =
        fmt::format(",{:.4f},{:.4f},{:.4f},{:.3f},{:.3f},{:.3f}", at.x, at.y, at.z,
                    pose.yaw_degrees, pose.pitch_degrees, pose.roll_degrees);
    report("point", fmt::format("{:.4f},{:.4f},{:.4f}{}", point.x, point.y, point.z,
                                is_tracked ? tracker : ""));
  }

  Player& player_;
  const mixing::Camera& camera_;
  bool has_monitor_;
  TrackedPoses poses_;
  std::unique_ptr<UserInterface> controls_;
  SceneHistory history_;
  Placement tracker_;
  std::shared_ptr<const AVFrame> last_picture_;
  int64_t cuts_ = 0;
  Monitor monitor_;
};

}  // namespace

void mix_in_window(const MixJob& job, MixLinks links) {
  Window window(job.size.value_or(Size{1280, 720}), true);
  window.set_title("mix - vdplay");
  Shaders shaders;
  UiSurface surface(16);
  Monitor monitor(job, std::move(links));
  for (bool is_running = true; is_running;) {
    for (SDL_Event event; SDL_PollEvent(&event) != 0;) {
      const SDL_Keycode key = event.type == SDL_KEYDOWN ? event.key.keysym.sym : SDLK_UNKNOWN;
      if (event.type == SDL_QUIT || key == SDLK_q || key == SDLK_ESCAPE) monitor.stop();
      if (key == SDLK_f) window.toggle_full_screen();
    }
    surface.begin(window.target().viewport.size, 0);
    is_running = monitor.show();
    surface.end(shaders, window.target());
    window.present();
  }
}

void mix_beside_headset(const MixJob& job, const PlayOptions& play) {
  run_player(play, [&](Player& player) { return std::make_unique<MixInterface>(player, job); });
}

}  // namespace vdmeta
