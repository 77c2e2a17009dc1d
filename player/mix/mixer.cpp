#include "mix/mixer.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "display/headless_context.hpp"
#include "display/offscreen.hpp"
#include "display/video_file.hpp"
#include "input/file_sequence.hpp"
#include "mix/compositor.hpp"
#include "tasks/worker_thread.hpp"

namespace vdmeta {
namespace {

constexpr AVRational kMixTimeBase{1, 90000};

bool records_sound(const MixJob& job) {
  return !job.scene_reader.no_sound &&
         VideoFile::holds_sound(container_named(job.output.path).value_or(Container::y4m));
}

/// A file's sound is read by itself, so that none is missed wherever the take is ended.
bool is_plain_file(const CameraOptions& camera) {
  std::error_code ignored;
  return camera.format.empty() && !is_stream(camera.source) &&
         std::filesystem::is_regular_file(camera.source, ignored);
}

std::unique_ptr<ExportSound> open_sound(const MixJob& job, Camera& camera) {
  // Containers keep sound within about this of its pictures.
  constexpr double kLagSeconds = 1.5;
  if (!records_sound(job)) return nullptr;
  std::optional<OtherSound> take = camera.sound();
  if (const std::shared_ptr<FilmSound> file =
          is_plain_file(job.camera) ? FilmSound::open(job.camera.source, {}) : nullptr)
    take = {file->format(),
            [file](int64_t position, SoundBlock& block) { file->read(position, block); }};
  return std::make_unique<ExportSound>(FilmSound::open(job.scene, job.scene_reader),
                                       std::move(take), kLagSeconds);
}

/// Where mixed pictures go: PNG files, or a video and a monitor.
class Recorder {
 public:
  Recorder(const MixJob& job, const MixLinks& links, Size size, Camera& camera)
      : job_(job),
        links_(links),
        is_png_(extension_of(job.output.path) == ".png"),
        size_(is_png_ ? size : Size{std::max(size.width & ~1, 2), std::max(size.height & ~1, 2)}),
        offscreen_(size_, is_png_ ? PixelLayout::rgb : PixelLayout::ycbcr, Transfer::srgb, 100) {
    if (is_png_ || job.output.path.empty()) return;
    video_.emplace(
        job.output, container_named(job.output.path).value_or(Container::y4m),
        VideoFileFormat{size_, camera.frame_rate(), kMixTimeBase, {}, job.crf, "veryfast"},
        open_sound(job, camera));
  }

  [[nodiscard]] const Target& target() const { return offscreen_.target(); }
  [[nodiscard]] int64_t count() const { return count_; }
  /// One PNG with no number in its name holds one picture.
  [[nodiscard]] bool is_full() const {
    return is_png_ && count_ > 0 && !numbered_output(job_.output.path);
  }

  void record(double seconds, const SceneMoment& moment) {
    if (is_png_) {
      offscreen_.save_png(numbered(job_.output, count_++));
      return;
    }
    ++count_;
    writer_.run([this, make = offscreen_.read_frame(), seconds,
                 scene_seconds = moment.scene.frame.seconds + moment.scene.held_seconds,
                 lens = moment.poses.lens.rotation] {
      const FramePtr frame = make();
      if (links_.on_picture) links_.on_picture(*frame);
      if (video_)
        video_->write(*frame, std::llround(seconds * kMixTimeBase.den), scene_seconds, lens);
    });
  }

  void finish() {
    writer_.wait();
    if (video_) video_->finish();
    if (!job_.output.path.empty())
      report("wrote", fmt::format("{}: {}", job_.output.path.string(), counted(count_, "frame")));
  }

 private:
  const MixJob& job_;
  const MixLinks& links_;
  bool is_png_;
  Size size_;
  Offscreen offscreen_;
  std::optional<VideoFile> video_;
  int64_t count_ = 0;
  WorkerThread writer_;
};

/// A picture of the same shape can be scaled. Another shape would no longer fit the field of view.
void follow_size(const Camera& camera, const CameraFrame& frame, Size& known) {
  const Size size = frame.picture.size();
  const Size before = std::exchange(known, size);
  if (before == size || before == Size()) return;
  const std::string change =
      fmt::format("{}: at {:.2f} s the camera changed size, from {}x{} to {}x{}", camera.name(),
                  frame.seconds, before.width, before.height, size.width, size.height);
  if (std::abs(1.0 * size.width * before.height / (1.0 * size.height * before.width) - 1) > 0.01)
    fail("{}, which is another shape; start a new recording", change);
  warn("{}; it is scaled to the recording's size", change);
}

}  // namespace

void run_mixer(const MixJob& job, const MixLinks& links, const std::atomic<bool>& stop) {
  const HeadlessContext context;
  Compositor compositor(job.settings, job.viewer);
  CameraOptions source = job.camera;
  source.keeps_sound = records_sound(job) && !is_plain_file(source);
  Camera camera(source, stop);
  std::optional<Recorder> recorder;
  Progress progress("mixing");
  Size size;
  std::optional<double> last_seconds;
  std::exception_ptr failure;
  while (!stop && !(recorder && recorder->is_full())) {
    std::optional<CameraFrame> frame;
    std::optional<SceneMoment> moment;
    try {
      frame = camera.next();
      if (frame) follow_size(camera, *frame, size);
      if (frame) moment = links.scene_for(*frame, 1 / av_q2d(camera.frame_rate()));
    } catch (const Error&) {
      failure = std::current_exception();
      break;
    }
    if (!frame && !stop && last_seconds)
      note("{}: the camera ended after {:.2f} s", camera.name(), *last_seconds);
    if (!frame || frame->seconds >= job.duration_seconds - 1e-6) break;
    if (!moment) continue;
    if (!recorder) recorder.emplace(job, links, job.size.value_or(size), camera);
    compositor.draw(frame->picture, *moment,
                    last_seconds ? std::optional(frame->seconds - *last_seconds) : std::nullopt,
                    recorder->target());
    last_seconds = frame->seconds;
    recorder->record(frame->seconds, *moment);
    progress.update(recorder->count(), 0);
  }
  if (recorder) recorder->finish();
  if (camera.dropped_frames() > 0)
    warn("{}: {} dropped, as damaged or for lack of time", camera.name(),
         counted(camera.dropped_frames(), "frame"));
  if (failure) std::rethrow_exception(failure);
  if (!recorder && !stop) fail("{}: the camera ended before any picture was mixed", camera.name());
}

}  // namespace vdmeta
