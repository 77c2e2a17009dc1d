#pragma once

#include "display/stereo_screen.hpp"
#include "files/output_file.hpp"
#include "grading/grade_builder.hpp"
#include "render/renderer.hpp"
#include "transport/transport.hpp"

namespace vdmeta {

struct PlayOptions {
  Path input;
  ReaderOptions reader;
  ViewerSettings viewer;
  ScreenOptions screen;
  Size size{1280, 720};
  Pose pose;
  double fov_degrees = 100;
  int eye = 0;
  double start_seconds = 0;
  std::optional<int64_t> start_frame;
  bool paused = false;
  bool loop = false;
  bool full_screen = false;
  bool exit_at_end = false;
  bool headset = false;
  /// Where the head track is recorded, if it has a path.
  Destination head_track;
};

/// A film on show, whatever the display: the frame that is due, exposed for where the viewer looks.
/// It needs a current OpenGL context for its whole life.
class Player {
 public:
  Player(Transport& transport, const PlayOptions& options);
  ~Player() { transport_.on_each_frame({}); }
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;

  /// Takes the frame that is due, and grades it for these views.
  void update(double now, std::span<const View> views, const std::optional<Screen>& screen = {});
  /// Compiles all that the film can need on targets of these codings. draw() does so too, but that
  /// may be in the middle of a headset's frame.
  void compile_for(const std::optional<Screen>& screen,
                   std::initializer_list<OutputCoding> codings);
  void draw(const View& view, int eye, const Target& target);
  /// The time since the last update did not count: nothing was moving.
  void skip_time(double now);
  /// Writes the head track, if one is being recorded.
  void finish();

  /// At the end, it plays again from the start.
  void toggle_pause();
  void seek_by(double seconds) { transport_.seek(transport_.status().seconds + seconds); }

  Transport& transport() { return transport_; }
  Renderer& renderer() { return renderer_; }
  [[nodiscard]] const PlayableFrame& frame() const { return frame_; }
  [[nodiscard]] const Grade& grade() const { return grade_; }
  [[nodiscard]] const Reading& level() const { return grade_builder_.level(); }
  /// The first of the views that are drawn.
  [[nodiscard]] const View& view() const { return view_; }
  /// Since the update before the last.
  [[nodiscard]] double elapsed_seconds() const { return elapsed_seconds_; }

  ViewerSettings viewer;
  bool loops = false;
  /// Leaves the director's effects out.
  bool is_unaltered = false;

 private:
  void show(PlayableFrame frame);

  Transport& transport_;
  Renderer renderer_;
  GradeBuilder grade_builder_;
  PlayableFrame frame_;
  Grade grade_;
  View view_;
  std::optional<double> last_now_;
  double elapsed_seconds_ = 0;
  double still_seconds_ = 0;
  std::optional<OutputFile> track_file_;
  std::map<double, Pose> track_;
};

}  // namespace vdmeta
