#include "display/file_render.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "demux/frame_clock.hpp"
#include "display/headless_context.hpp"
#include "display/offscreen.hpp"
#include "display/video_file.hpp"
#include "tasks/worker_thread.hpp"

#include "input/file_sequence.hpp"
#include "records/payload_stream.hpp"
#include "render/caption.hpp"

namespace vdmeta {
namespace {

/// A part of the output that has an exposure of its own.
struct Pane {
  ViewerSettings viewer;
  Target target;
  GradeBuilder grade_builder;
  std::optional<Caption> caption;
};

/// A context, a renderer and a target, made and unmade in that order.
class FileCamera {
 public:
  FileCamera(const RenderJob& job, PixelLayout layout)
      : job_(job), offscreen_(job.size, layout, job.transfer, job.viewer.display.peak_nits) {
    if (!job.compares) {
      panes_.emplace_back(Pane{job.viewer, offscreen_.target()});
      return;
    }
    for (const int side : {0, 1}) {
      Pane& pane = panes_.emplace_back(Pane{job.viewer, offscreen_.target()});
      pane.target.viewport = eye_rect(v1::STEREO_SIDE_BY_SIDE, job.size, side);
      pane.caption.emplace(side == 0 ? "Exposed for the whole frame" : "Exposed for the view",
                           pane.target.viewport.size);
    }
    panes_.front().viewer.metering = Metering::global;
  }

  void show(const PlayableFrame& frame) {
    metadata_ = frame.metadata;
    require_metering(job_.viewer.metering, *metadata_, job_.input.string());
    if (job_.viewer.blends && !metadata_->sequence->description.has_packing()) {
      fail("{}: there are no packed exposures to blend; encode with --pipeline dual8",
           job_.input.string());
    }
    renderer_.show(frame.picture, *metadata_);
    frame_seconds_ = frame.seconds;
    if (!frame.after_cut) return;
    for (Pane& pane : panes_) pane.grade_builder.reset();
  }

  /// Without the time `elapsed` since the last picture, this one is fully adapted.
  void draw(const Pose& pose, std::optional<double> elapsed, double film_seconds) {
    for (Pane& pane : panes_) draw_pane(pane, pose, elapsed, film_seconds);
  }

  void save_png(const Destination& destination) const { offscreen_.save_png(destination); }
  std::function<FramePtr()> read_frame() { return offscreen_.read_frame(); }

 private:
  void draw_pane(Pane& pane, const Pose& pose, std::optional<double> elapsed, double film_seconds) {
    const Size size = pane.target.viewport.size;
    const double aspect = static_cast<double>(size.width) / size.height;
    std::vector<View> views{{rotation_of(pose), Frustum::symmetric(job_.fov_degrees, aspect)}};
    std::optional<Screen> screen;
    if (job_.screen.layout) {
      screen = job_.screen.screen(job_.size, rotation_of(pose), film_seconds);
      views = {screen->view(0), screen->view(1)};
    }
    const Grade grade = pane.grade_builder.update(
        *metadata_, {views, elapsed, film_seconds - frame_seconds_, screen}, pane.viewer);
    const auto draw_eye = [&](int eye, const Target& target) {
      renderer_.draw(views[screen ? eye : 0], eye, grade, target);
    };
    within(job_.input.string(), [&] {
      if (screen) {
        stereo_.draw(renderer_.shaders(), *job_.screen.layout, pane.target, draw_eye);
      } else {
        draw_eye(job_.eye, pane.target);
      }
    });
    if (pane.caption) pane.caption->draw(renderer_.shaders(), pane.target, grade.headroom);
  }

  const RenderJob& job_;
  HeadlessContext context_;
  Renderer renderer_;
  Offscreen offscreen_;
  std::vector<Pane> panes_;
  StereoOutput stereo_;
  double frame_seconds_ = 0;
  std::shared_ptr<const FrameMetadata> metadata_;
};

/// Calls `visit(frame, is_new, ticks)` for each picture that is to be rendered.
template <typename Visit>
void for_each_picture(FrameReader& film, double hold_seconds, int64_t end_frame,
                      const Visit& visit) {
  PlayableFrame last = film.first();
  visit(last, true, last.ticks);
  while (last.frame + 1 < end_frame) {
    std::optional<PlayableFrame> frame = film.next();
    if (!frame) break;
    last = std::move(*frame);
    visit(last, true, last.ticks);
  }
  for (int64_t held = 1; last.frame == 0 && held < end_frame; ++held) {
    const int64_t ticks = av_rescale_q(held, av_inv_q(film.frame_rate()), film.time_base());
    if (to_seconds(ticks, film.time_base()) > hold_seconds) break;
    visit(last, false, ticks);
  }
}

}  // namespace

void render_views(const RenderJob& job, const std::vector<Pose>& poses) {
  if (poses.size() > 1 && !numbered_output(job.output.path)) {
    fail_usage("{}: {} views need a numbered name, such as view-%03d.png", job.output.path.string(),
               poses.size());
  }
  const auto name = numbered_output(job.output.path);
  const bool is_as_typed = !name || (poses.size() == 1 && name->digits == 1 &&
                                     job.output.path.native()[name->prefix.size()] == '#');
  const auto destination = [&](int64_t index) {
    return is_as_typed ? job.output : numbered(job.output, index);
  };
  for (int64_t i = 0; i < std::ssize(poses); ++i) check_destination(destination(i));
  const PlayableFrame frame = open_frame_reader(job.input, job.film)->first();
  FileCamera camera(job, PixelLayout::rgb);
  camera.show(frame);
  Progress progress("rendering");
  for (int64_t i = 0; i < std::ssize(poses); ++i) {
    camera.draw(poses[i], std::nullopt, frame.seconds);
    camera.save_png(destination(i));
    progress.update(i + 1, static_cast<double>(i + 1) / static_cast<double>(poses.size()));
  }
  if (poses.size() == 1 && !is_as_typed) report("wrote", destination(0).path.string());
}

void render_track(const RenderJob& job, const HeadTrack& track, int64_t end_frame) {
  const std::unique_ptr<FrameReader> opened = open_frame_reader(job.input, job.film);
  FrameReader& film = *opened;
  const std::optional<Container> container =
      is_pipe(job.output.path) ? Container::y4m : container_named(job.output.path);
  std::optional<VideoFile> video;
  if (container) {
    VideoFileFormat format{job.size, film.frame_rate(), film.time_base(), {}, job.crf};
    if (job.transfer == Transfer::pq) format.pq_peak_nits = job.viewer.display.peak_nits;
    const ReaderOptions sound{.film = job.film,
                              .no_sound = job.no_sound || !VideoFile::holds_sound(*container),
                              .ambisonic = job.ambisonic};
    video.emplace(job.output, *container, format,
                  std::make_unique<ExportSound>(FilmSound::open(job.input, sound), std::nullopt));
  }
  FileCamera camera(job, video ? PixelLayout::ycbcr : PixelLayout::rgb);
  WorkerThread writer;
  Progress progress("rendering");
  int64_t count = 0;
  int64_t first_ticks = 0;
  int64_t last_ticks = 0;
  const auto render = [&](const PlayableFrame& frame, bool is_new, int64_t ticks) {
    if (count == 0) first_ticks = last_ticks = ticks;
    if (is_new) camera.show(frame);
    const double seconds = to_seconds(ticks, film.time_base());
    const Pose pose = track.at(seconds);
    camera.draw(pose, to_seconds(ticks - last_ticks, film.time_base()), seconds);
    last_ticks = ticks;
    if (video) {
      writer.run([&video, make = camera.read_frame(), time = ticks - first_ticks, seconds, pose] {
        video->write(*make(), time, seconds, rotation_of(pose));
      });
    } else {
      camera.save_png(numbered(job.output, job.film.first_frame + count));
    }
    progress.update(++count, film.fraction());
  };
  for_each_picture(film, track.end_seconds(), end_frame, render);
  writer.wait();
  if (video) video->finish();
}

}  // namespace vdmeta
