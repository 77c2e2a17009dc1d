#include "support/desktop.hpp"

#include <csignal>
#include <cstdlib>

#include "base/text.hpp"

namespace vdmeta::test {

namespace fs = std::filesystem;

Desktop::Desktop(Size screen)
    : screen_(screen),
      server_(
          {"bash", "-c",
           fmt::format("exec Xvfb -displayfd 3 -nolisten tcp -noreset -screen 0 {}x{}x24 3>display",
                       screen.width, screen.height)}) {
  REQUIRE(eventually([] { return fs::exists("display") && read_file("display").ends_with('\n'); }));
  setenv("DISPLAY", fmt::format(":{}", trim(read_file("display"))).c_str(), 1);
  setenv("SDL_VIDEODRIVER", "x11", 1);
  setenv("SDL_AUDIODRIVER", "dummy", 1);
}

Desktop::~Desktop() {
  program.reset();
  server_.send(SIGTERM);
  server_.wait();
  for (const char* name : {"DISPLAY", "SDL_VIDEODRIVER"}) unsetenv(name);
}

void Desktop::start(const std::string& command) {
  program.emplace(Words{
      "bash", "-c", fmt::format("exec {} --size {}x{}", command, screen_.width, screen_.height)});
  const bool has_window = eventually([&] {
    window_ = trim(shell("xdotool search --name ' - vdplay$'").out);
    return !window_.empty() || program->has_ended();
  });
  if (!has_window || window_.empty()) {
    program->send(SIGKILL);
    FAIL(command, " opened no window\n", program->wait().err);
  }
  input("windowfocus --sync " + window_);
}

void Desktop::input(const std::string& events) { must("xdotool " + events); }

std::string Desktop::title() const { return must("xdotool getwindowname " + window_).out; }

bool Desktop::title_says(const std::string& part) const {
  return eventually([&] { return mentions(title(), part); });
}

Image Desktop::screenshot() const {
  must(
      "ffmpeg -v error -y -f x11grab -draw_mouse 0 -probesize 32 -video_size {}x{} -i $DISPLAY "
      "-frames:v 1 screen.png",
      screen_.width, screen_.height);
  return decode_rgb("screen.png").at(0);
}

bool Desktop::comes_to_show(const Image& wanted, double most_mean_difference) const {
  const auto upper = [](Image image) {
    image.size.height = image.size.height * 2 / 3;
    image.pixels.resize(image.size.area());
    return image;
  };
  return eventually(
      [&] { return mean_difference(upper(screenshot()), upper(wanted)) <= most_mean_difference; });
}

std::string Desktop::writes() const {
  // Each picture that the software driver shows is a write to the X server.
  return must("awk '/^syscw/ {{ print $2 }}' /proc/{}/io", program->id()).out;
}

bool Desktop::comes_to_rest() const {
  std::string last;
  int unchanged = 0;
  return eventually([&] {
    const std::string now = writes();
    unchanged = std::exchange(last, now) == now ? unchanged + 1 : 0;
    return unchanged == 60;
  });
}

Outcome Desktop::finish(const std::string& events) {
  if (!events.empty()) input(events);
  if (!eventually([&] { return program->has_ended(); })) program->send(SIGKILL);
  Outcome outcome = program->wait();
  program.reset();
  return outcome;
}

Headset::Headset() {
  write_file("runtime.json", nlohmann::json{{"file_format_version", "1.0.0"},
                                            {"runtime", {{"library_path", VDMETA_XR_RUNTIME}}}}
                                 .dump());
  setenv("XR_RUNTIME_JSON", fs::absolute("runtime.json").c_str(), 1);
  setenv("XR_ENABLE_API_LAYERS", "XR_APILAYER_LUNARG_core_validation", 1);
  setenv("XR_CORE_VALIDATION_EXPORT_TYPE", "text", 1);
  script();
}

Headset::~Headset() { unsetenv("XR_RUNTIME_JSON"); }

void Headset::script(const nlohmann::json& change) {
  script_.merge_patch(change);
  script_["serial"] = script_["serial"].get<int>() + 1;
  write_file("xr-script.part", script_.dump());
  fs::rename("xr-script.part", "xr-script.json");
  if (!program) return;
  const auto is_done = [&] {
    return fs::exists("xr-done") && read_file("xr-done") == script_["serial"].dump();
  };
  eventually([&] { return is_done() || program->has_ended(); });
  REQUIRE_MESSAGE(is_done(), change.dump(), "\n", finish("").err);
}

void Headset::press(const std::string& hand, const std::string& button) {
  for (const bool is_down : {true, false}) script({{hand, {{button, is_down}}}});
}

Image Headset::eye(int index) {
  return decode_rgb(index == 0 ? "xr-left.ppm" : "xr-right.ppm").at(0);
}

void Headset::check_clean_exit(const std::string& events) {
  const Outcome outcome = finish(events);
  CHECK_MESSAGE(outcome.status == 0, outcome.err);
  CHECK_MESSAGE(!mentions(outcome.out + outcome.err, "VUID"), outcome.out, outcome.err);
  CHECK_MESSAGE(!fs::exists("xr-faults"), read_file("xr-faults"));
}

}  // namespace vdmeta::test
