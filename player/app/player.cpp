#include "app/player.hpp"

#include "base/error.hpp"
#include "base/report.hpp"

namespace vdmeta {

Player::Player(Transport& transport, const PlayOptions& options)
    : viewer(options.viewer), loops(options.loop), transport_(transport) {
  if (!options.head_track.path.empty()) track_file_.emplace(options.head_track);
  show(transport.take_frame(0).value());
  const double start = options.start_frame ? static_cast<double>(*options.start_frame) *
                                                 transport.info().frame_seconds
                                           : options.start_seconds;
  if (start > 0) transport.seek(start);
  transport.on_each_frame(
      [this](const PlayableFrame& frame) { renderer_.upload_pool().fill(frame.picture); });
}

void Player::show(PlayableFrame frame) {
  frame_ = std::move(frame);
  renderer_.show(frame_.picture, *frame_.metadata);
  if (frame_.after_cut) grade_builder_.reset();
}

void Player::update(double now, std::span<const View> views, const std::optional<Screen>& screen) {
  elapsed_seconds_ = now - std::exchange(last_now_, now).value_or(now);
  if (std::optional<PlayableFrame> due = transport_.take_frame(now)) show(std::move(*due));
  if (loops && frame_.frame > 0 && transport_.status().ended) transport_.seek(0);

  view_ = views.front();
  // A still has no time of its own, so its grain and its objects follow the clock.
  const TransportStatus status = transport_.status();
  if (status.ended && frame_.frame == 0 && !status.paused) still_seconds_ += elapsed_seconds_;
  const double held = status.paused || status.waiting || status.ended
                          ? 0
                          : std::max(status.seconds - frame_.seconds, 0.0);
  grade_ = grade_builder_.update(*frame_.metadata,
                                 {views, elapsed_seconds_, held + still_seconds_, screen}, viewer);
  if (is_unaltered) grade_.remove_effects();
  transport_.set_head(grade_.foreground.head_rotation);
  // A frame that is seen again, after a seek or in a pause, keeps the last pose.
  if (track_file_) track_[frame_.seconds] = pose_of(grade_.foreground.head_rotation);
}

void Player::compile_for(const std::optional<Screen>& screen,
                         std::initializer_list<OutputCoding> codings) {
  const std::array<View, 2> views{};
  const Grade grade =
      GradeBuilder().update(*frame_.metadata, {views, std::nullopt, 0, screen}, viewer);
  for (const OutputCoding& coding : codings)
    within(transport_.info().name, [&] { renderer_.compile(grade, coding); });
}

void Player::draw(const View& view, int eye, const Target& target) {
  within(transport_.info().name, [&] {
    renderer_.compile(grade_, target.coding);
    renderer_.draw(view, eye, grade_, target);
  });
}

void Player::skip_time(double now) {
  last_now_ = now;
  if (std::optional<PlayableFrame> due = transport_.take_frame(now)) show(std::move(*due));
}

void Player::toggle_pause() {
  const TransportStatus status = transport_.status();
  if (status.ended) transport_.seek(0);
  transport_.set_paused(!status.paused && !status.ended);
}

void Player::finish() {
  if (!track_file_ || track_.empty()) return;
  track_file_->file().write("time,yaw,pitch,roll\n");
  for (const auto& [seconds, pose] : track_) {
    track_file_->file().write(fmt::format("{:.6f},{:.4f},{:.4f},{:.4f}\n", std::max(seconds, 0.0),
                                          pose.yaw_degrees, pose.pitch_degrees, pose.roll_degrees));
  }
  track_file_->commit();
  report("wrote",
         fmt::format("{}: {}", track_file_->path().string(), counted(std::ssize(track_), "row")));
}

}  // namespace vdmeta
