#include "display/benchmark.hpp"

#include <algorithm>
#include <chrono>
#include <numeric>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "display/headless_context.hpp"
#include "display/offscreen.hpp"
#include "grading/grade_builder.hpp"
#include "render/renderer.hpp"

namespace vdmeta {

namespace {

void delete_query(GLuint name) { glDeleteQueries(1, &name); }

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

std::string gl_text(GLenum name) { return reinterpret_cast<const char*>(glGetString(name)); }

class Benchmark {
 public:
  explicit Benchmark(const BenchJob& job)
      : job_(job),
        reader_(open_media(job.input, job.reader, {})),
        eye_image_(job.eye_size, PixelLayout::rgb, Transfer::srgb, 100),
        query_(generate(glGenQueries)) {}

  Json run() {
    // The first frame compiles and allocates, and is not counted.
    if (!play_frame(true)) fail("{}: no picture can be decoded", reader_->info().name);
    stages_.clear();
    const int64_t compiled = gl_work().programs_compiled;
    Progress progress("measuring");
    for (int frame = 0; frame < job_.frames && play_frame(false); ++frame)
      progress.update(frame + 1, (frame + 1.0) / job_.frames);
    if (stages_.empty())
      fail("{}: it has one frame, and a pipe cannot be read again", reader_->info().name);
    return report(gl_work().programs_compiled - compiled);
  }

 private:
  struct Stage {
    std::string name;
    bool is_on_gpu;
    std::vector<double> seconds;
    int64_t most_bytes = 0;
  };

  void add(const std::string& name, bool is_on_gpu, double seconds, int64_t bytes) {
    auto stage = std::ranges::find(stages_, name, &Stage::name);
    if (stage == stages_.end()) stage = stages_.insert(stage, {name, is_on_gpu});
    stage->seconds.push_back(seconds);
    stage->most_bytes = std::max(stage->most_bytes, bytes);
  }

  void on_gpu(const std::string& name, const std::function<void()>& work) {
    const GlWork before = gl_work();
    GLuint64 nanoseconds = 0;
    const double waited = seconds_of([&] {
      glBeginQuery(GL_TIME_ELAPSED, query_.get());
      work();
      glEndQuery(GL_TIME_ELAPSED);
      glGetQueryObjectui64v(query_.get(), GL_QUERY_RESULT, &nanoseconds);
    });
    // A software driver's timer leaves out what it does on our own thread.
    add(name, true, is_software_ ? waited : static_cast<double>(nanoseconds) * 1e-9,
        gl_work().uploaded_bytes - before.uploaded_bytes + gl_work().drawn_bytes -
            before.drawn_bytes);
  }

  std::optional<PlayableFrame> decode() {
    const FrameWork before = frame_work();
    std::optional<PlayableFrame> frame;
    const double seconds = seconds_of([&] { frame = reader_->next(); });
    if (!frame) return frame;
    const double download = frame_work().download_seconds - before.download_seconds;
    converted_bytes_ =
        std::max(converted_bytes_, frame_work().converted_bytes - before.converted_bytes);
    add("decode", false, seconds - download, bytes_of(*frame->picture.frame));
    add("download", false, download, frame_work().downloaded_bytes - before.downloaded_bytes);
    size_t copied = 0;
    const double copying =
        seconds_of([&] { copied = renderer_.upload_pool().fill(frame->picture); });
    add("copy", false, copying, static_cast<int64_t>(copied));
    return frame;
  }

  bool play_frame(bool is_first) {
    std::optional<PlayableFrame> frame = decode();
    if (!frame && !is_first && reader_->info().can_seek) {
      reader_->seek(0);
      frame = decode();
    }
    if (!frame) return false;
    size_ = frame->picture.size();
    format_ = av_get_pix_fmt_name(static_cast<AVPixelFormat>(frame->picture.frame->format));
    renderer_.show(frame->picture, *frame->metadata);
    on_gpu("upload", [&] {
      for (const int eye : {0, 1}) renderer_.upload(eye);
    });

    yaw_degrees_ += 3;
    for (const bool is_tilted : {false, true}) {
      const View view{rotation_of({yaw_degrees_, is_tilted ? 50.0 : 0.0}),
                      Frustum::symmetric(100, 1.0 * job_.eye_size.width / job_.eye_size.height)};
      const std::array eyes{view, view};
      Grade grade;
      const double metering =
          seconds_of([&] { grade = GradeBuilder().update(*frame->metadata, {eyes}, job_.viewer); });
      if (is_first) renderer_.compile(grade, eye_image_.target().coding);
      if (is_tilted) {
        // The other view must not find any of its work done.
        renderer_.show(frame->picture, *frame->metadata);
        for (const int eye : {0, 1}) renderer_.find_detail(eye, grade);
        glFinish();
      } else {
        add("meter", false, metering, 0);
        on_gpu("detail", [&] {
          for (const int eye : {0, 1}) renderer_.find_detail(eye, grade);
        });
      }
      on_gpu(is_tilted ? "draw_tilted" : "draw_level", [&] {
        for (const int eye : {0, 1}) renderer_.draw(view, eye, grade, eye_image_.target());
      });
    }
    return true;
  }

  [[nodiscard]] Json report(int64_t compiled) {
    Json stages = Json::object();
    for (Stage& stage : stages_) {
      std::ranges::sort(stage.seconds);
      stages[stage.name] = {
          {"where", stage.is_on_gpu ? "gpu" : "cpu"},
          // A decoder's frames come in bursts, and a queue evens them out.
          {"mean_ms",
           round_to_digits(1000 * std::reduce(stage.seconds.begin(), stage.seconds.end()) /
                               static_cast<double>(stage.seconds.size()),
                           4)},
          {"p95_ms", round_to_digits(1000 * stage.seconds[stage.seconds.size() * 95 / 100], 4)},
          {"bytes", stage.most_bytes}};
    }
    const auto sum = [&](const char* key, std::initializer_list<const char*> names) {
      double total = 0;
      for (const char* name : names) total += stages[name][key].get<double>();
      return total;
    };
    const auto with_worse_view = [&](const char* key, std::initializer_list<const char*> names) {
      return sum(key, names) + std::max(sum(key, {"draw_level"}), sum(key, {"draw_tilted"}));
    };
    const double decoding = sum("mean_ms", {"decode", "download", "copy"});
    const double drawing = with_worse_view("p95_ms", {"meter", "upload", "detail"});
    const double period = 1000 * reader_->info().frame_seconds;
    Json verdicts = Json::object();
    // The runtime's compositor needs a part of each refresh too.
    for (const int hertz : {72, 90, 120})
      verdicts[std::to_string(hertz)] = decoding <= period && drawing <= 0.85 * 1000 / hertz;
    return {{"file", reader_->info().name},
            {"driver", gl_text(GL_RENDERER)},
            {"gl_version", gl_text(GL_VERSION)},
            {"decoder", reader_->info().decoder},
            {"pixel_format", format_},
            {"width", size_.width},
            {"height", size_.height},
            {"eye_width", job_.eye_size.width},
            {"eye_height", job_.eye_size.height},
            {"frames", stages_.front().seconds.size()},
            {"stages", stages},
            {"converted_bytes", converted_bytes_},
            {"gpu_extra_bytes", static_cast<int64_t>(with_worse_view("bytes", {"detail"}))},
            {"eye_image_bytes", 2 * 4 * job_.eye_size.area()},
            {"shaders_compiled_late", compiled},
            {"film_frame_ms", round_to_digits(period, 4)},
            {"decoding_ms", round_to_digits(decoding, 4)},
            {"drawing_ms", round_to_digits(drawing, 4)},
            {"holds", verdicts}};
  }

  const BenchJob& job_;
  std::unique_ptr<MediaReader> reader_;
  HeadlessContext context_;
  Renderer renderer_;
  Offscreen eye_image_;
  GlName<delete_query> query_;
  bool is_software_ = gl_text(GL_RENDERER).find("pipe") != std::string::npos;
  std::vector<Stage> stages_;
  Size size_;
  std::string format_;
  int64_t converted_bytes_ = 0;
  double yaw_degrees_ = 0;
};

}  // namespace

Json run_benchmark(const BenchJob& job) { return Benchmark(job).run(); }

}  // namespace vdmeta
