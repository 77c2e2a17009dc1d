#include <csignal>
#include "support/desktop.hpp"

namespace vdmeta::test {
namespace {

// Places on the effect panel, in ems.
constexpr Vec3 kTintButton{9.5, 1.3};
constexpr Vec3 kExposureButton{15.6, 1.3};
constexpr Vec3 kVignetteButton{15.6, 3.3};
constexpr Vec3 kRedOnWheel{7.75, 11.5};
constexpr Vec3 kOneStopDown{7.375, 12.5};
constexpr Vec3 kMiddleOfWidget{4.5, 11.5};
constexpr Vec3 kUndoButton{3.4, 17.6};
constexpr Vec3 kRedoButton{9.5, 17.6};
constexpr Vec3 kSaveButton{3.4, 29.1};
constexpr Vec3 kExportButton{9.5, 29.1};
constexpr std::array<std::pair<Vec3, Vec3>, 3> kThreeEffects{{{kTintButton, kRedOnWheel},
                                                              {kExposureButton, kOneStopDown},
                                                              {kVignetteButton, kMiddleOfWidget}}};

constexpr const char* kAtOnce = "--seconds-to-light 0 --seconds-to-dark 0";

struct EditorDesktop : Desktop {
  EditorDesktop() : Desktop({960, 576}) {}

  static void click(Vec3 ems) {
    input(fmt::format("mousemove {:.0f} {:.0f} click 1", 960 + 16 * (ems.x - 19), 16 * ems.y));
  }
};

int journal_steps() { return std::stoi(must("wc -l < a.effects.json.journal").out) - 1; }

bool comes_to_exist(const char* name) {
  return eventually([&] { return std::filesystem::exists(name); });
}

void check_three_effects() {
  REQUIRE(comes_to_exist("a.edited.mp4"));
  must("vdmeta validate --deep --strict a.edited.mp4");
  const nlohmann::json tracks = nlohmann::json::parse(read_file("a.effects.json")).at("tracks");
  REQUIRE(tracks.size() == 3);
  CHECK(tracks[0]["effect"] == "tint");
  CHECK(tracks[0]["keyframes"][0]["values"][0].get<double>() == doctest::Approx(1.5).epsilon(0.02));
  CHECK(tracks[1]["keyframes"][0]["values"][0].get<double>() == doctest::Approx(-1).epsilon(0.02));
  CHECK(tracks[2]["effect"] == "vignette");
}

TEST_CASE_FIXTURE(
    EditorDesktop,
    "in a window, three effects are placed, undone, redone, saved and exported as previewed") {
  encode_scene("a.mp4", scenes::compass, 8, kAtOnce);
  start("vdplay edit a.mp4 --yaw 40");
  Image preview;
  int placed = 0;
  for (const auto& [button, value] : kThreeEffects) {
    click(button);
    click(value);
    input("keydown Return");
    REQUIRE(title_says("previewing"));
    preview = screenshot();
    input("keyup Return");
    REQUIRE(eventually([&] { return journal_steps() == placed + 1; }));
    ++placed;
  }
  REQUIRE(title_says("unsaved"));
  CHECK(comes_to_rest());
  input("key ctrl+z");
  click(kUndoButton);
  click(kRedoButton);
  input("key ctrl+y");
  REQUIRE(eventually([] { return journal_steps() == 7; }));
  click(kSaveButton);
  click(kExportButton);
  check_three_effects();
  const std::string view = "--size 960x576 --yaw 40";
  CHECK(mean_difference(preview, render("a.edited.mp4", view)) < 0.5);
  CHECK(mean_difference(preview, render("a.mp4", view)) > 10);
  CHECK(finish().status == 0);
  CHECK_FALSE(std::filesystem::exists("a.effects.json.journal"));
}

TEST_CASE_FIXTURE(
    EditorDesktop,
    "after a kill the work is offered back, and quitting with it unsaved asks first") {
  encode_scene("a.mp4", scenes::compass, 8);
  start("vdplay edit a.mp4");
  input("key Return key period");
  REQUIRE(title_says("frame 1 "));
  input("key x");
  const Image before = screenshot();
  input("keydown d");
  REQUIRE(eventually([&] { return mean_difference(screenshot(), before) > 0; }));
  input("keyup d key Return key Tab key Return");
  REQUIRE(eventually([] { return journal_steps() == 4; }));
  input("keydown Return");
  program->send(SIGKILL);
  finish("keyup Return");

  start("vdplay edit a.mp4");
  REQUIRE(title_says("waiting for an answer"));
  input("key y");
  REQUIRE(title_says("unsaved"));
  REQUIRE(title_says("frame 1 "));
  input("key q");
  REQUIRE(title_says("waiting for an answer"));
  input("key Escape");
  REQUIRE(title_says("unsaved"));
  CHECK(finish("key q key y").status == 0);
  CHECK(must("jq -c '[.tracks[] | .effect, (.keyframes | length)]' a.effects.json").out ==
        "[\"exposure\",1,\"exposure\",1,\"saturation\",1]\n");
  must("jq -e '.tracks[1].keyframes[0].values[0] > 0' a.effects.json");
}

TEST_CASE_FIXTURE(
    EditorDesktop,
    "the manual's first edit holds to the end of its shot, and leaves the others as they were") {
  constexpr Vec3 kBlueOnWheel{4.4, 13.4};
  write_file("cuts.csv", "10\n40\n");
  encode_scene("a.mp4", scenes::compass, 50, fmt::format("--fps 5 --cuts cuts.csv {}", kAtOnce));
  start("vdplay edit a.mp4");
  input("key shift+n");
  REQUIRE(title_says("frame 10 "));
  click(kTintButton);
  click(kRedOnWheel);
  input("keydown Return");
  REQUIRE(title_says("previewing"));
  input("keyup Return");
  REQUIRE(eventually([] { return journal_steps() == 1; }));
  for (int drag = 0; drag < 3; ++drag)
    input("mousemove 600 100 mousedown 1 sleep 0.3 mousemove 60 100 sleep 0.3 mouseup 1");
  click(kBlueOnWheel);
  input("keydown Return");
  REQUIRE(title_says("previewing"));
  input("keyup Return");
  REQUIRE(eventually([] { return journal_steps() == 2; }));
  click({9.5, 31.2});
  click({12.5, 5.9});
  REQUIRE(eventually([] { return journal_steps() == 3; }));
  input("key ctrl+s key ctrl+e");
  REQUIRE(comes_to_exist("a.edited.mp4"));
  CHECK(finish().status == 0);
  must(
      "jq -e '(.tracks[0].keyframes | length) == 2 and (.trims[0] | .start == 2 and .end == 8 and "
      ".tone.exposure_bias < -1)' a.effects.json");
  const auto view = [](const char* film, int frame) {
    return render(film, fmt::format("--size 64x64 --frame {}", frame));
  };
  CHECK(meter("a.edited.mp4", "--frame 10")["effects"] ==
        meter("a.edited.mp4", "--frame 39")["effects"]);
  CHECK(mean_difference(view("a.edited.mp4", 39), view("a.mp4", 39)) > 10);
  for (const int frame : {9, 40})
    CHECK(largest_difference(view("a.edited.mp4", frame), view("a.mp4", frame)) == 0);
}

TEST_CASE_FIXTURE(
    Headset, "in a headset, either hand places three effects, which are exported as previewed") {
  encode_scene("a.mp4", scenes::compass, 8, kAtOnce);
  for (const double side : {1, -1}) {
    CAPTURE(side);
    const std::string dominant = side > 0 ? "right" : "left";
    const std::string other = side > 0 ? "left" : "right";
    const Vec3 pointing{0.15 * side, -0.25, 0.3};
    const Vec3 holding{-0.12 * side, -0.25, 0.5};
    const auto aim = [&](const std::string& hand, Vec3 from, Vec3 direction) {
      const Pose pose = pose_towards(direction);
      script({{hand,
               {{"aim", {pose.yaw_degrees, pose.pitch_degrees, 0}},
                {"position", {from.x, from.y, from.z}}}}});
    };
    const auto click = [&](Vec3 ems) {
      aim(dominant, pointing,
          holding + Vec3{ems.x - 9.5 - 4.75 * side, 39 - ems.y, 8} * 0.012 - pointing);
      press(dominant, "trigger");
    };
    must("rm -f a.effects.json a.edited.mp4");
    start(side > 0 ? "vdplay edit a.mp4 --xr" : "vdplay edit a.mp4 --xr --left-handed");
    aim(other, holding, {0, 0, 1});
    Image preview;
    for (const auto& [button, value] : kThreeEffects) {
      click(button);
      click(value);
      aim(dominant, pointing, {side, 0, 1});
      script({{"head", {0, 0, 0}}, {dominant, {{"trigger", true}}}});
      script({{"head", {50, 10, 0}}});
      preview = eye(0);
      script({{dominant, {{"trigger", false}}}});
    }
    press(other, "x");
    press(other, "a");
    click(kUndoButton);
    press(other, "y");
    press(other, "b");
    click(kRedoButton);
    CHECK(journal_steps() == 7);
    click(kSaveButton);
    click(kExportButton);
    check_three_effects();
    must("jq -e '.tracks[2].keyframes[0] | .yaw == 50 and .pitch == 10' a.effects.json");
    const std::string view = "--size 128x128 --fov 90 --yaw 50 --pitch 10";
    CHECK(mean_difference(preview, render("a.edited.mp4", view)) < 0.5);

    script({{"head", {180, 0, 0}}, {dominant, {{side > 0 ? "b" : "y", true}}}});
    CHECK(mean_difference(eye(0), render("a.mp4", "--size 128x128 --fov 90 --yaw 180")) < 0.5);
    script({{dominant, nullptr}});
    check_clean_exit();
  }
}

}  // namespace
}  // namespace vdmeta::test
