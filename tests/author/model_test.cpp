#include "author/editor.hpp"
#include "authoring/solved_effects.hpp"
#include "base/report.hpp"
#include "stream/record_tracker.hpp"
#include "support/media.hpp"

namespace vdmeta::test {
namespace {

ProjectFiles plain_files() { return {"e.json", {{"a.mp4", {"out.mp4"}}}}; }

std::string bytes_of(const v1::Effects& effects) { return effects.SerializeAsString(); }

void settle(Project& project) {
  REQUIRE(eventually([&] {
    project.poll();
    return !project.is_busy();
  }));
}

void place(Editor& editor, v1::Effect effect, const Pose& pose, double seconds, WidgetPoint point) {
  editor.update({direction_of(pose), seconds});
  editor.choose(effect);
  editor.set_values(widget_values(effect, point));
  editor.begin_placing();
  editor.finish_placing();
}

void edit_at_random(Editor& editor, Random& random) {
  const int kind = random.integer(0, 13);
  // Few places, so that edits meet.
  const Pose pose{60.0 * random.integer(-2, 2), 30.0 * random.integer(0, 1)};
  const double seconds = random.integer(0, 2) / 3.0;
  if (kind < 4) {
    place(editor, static_cast<v1::Effect>(random.integer(0, 3)), pose, seconds,
          {random.real(-1, 1), random.real(-1, 1)});
    return;
  }
  editor.select_neighbour(random.integer(0, 1) == 1);
  editor.select_nearest();
  editor.update({direction_of(pose), seconds});
  editor.nudge(random.real(-1, 1), 0);
  if (kind == 4) editor.move_selection_here();
  if (kind == 5) editor.change_selection();
  if (kind == 6 || kind == 7) editor.delete_selection();
  if (kind == 8)
    editor.tune_track(static_cast<float>(random.real(0.2, 1.8)),
                      static_cast<float>(random.real(0.5, 5)));
  if (kind == 9) editor.undo();
  if (kind == 10) editor.split_here();
  if (kind == 11) editor.join_with_previous();
  if (kind == 12) editor.copy_look();
  if (kind == 13) editor.paste_look();
}

TEST_CASE_FIXTURE(
    Workspace,
    "random edits are undone and redone exactly, and the journal gives all of them back") {
  const Silence refusals;
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    write_file(
        "e.json",
        R"({"flare": "headset", "tracks": [{"effect": "blur", "alpha": 1.5, "keyframes": [{"values": [1]}]}]})");
    std::filesystem::remove("e.json.journal");
    std::optional<Editor> editor(std::in_place, plain_files(), v1::Effects());
    const auto position = [&] { return editor->project().document().position(); };
    std::map<size_t, std::string> states{{0, bytes_of(editor->content())}};
    for (int step = 0; step < 80 || position() <= 20; ++step) {
      edit_at_random(*editor, random);
      states[position()] = bytes_of(editor->content());
      if (step == 40) editor->project().save();
      if (step == 40) settle(editor->project());
    }
    const size_t last = position();
    REQUIRE(last > 20);
    editor.reset();
    editor.emplace(plain_files(), v1::Effects());
    REQUIRE(editor->project().question() == Question::recover);
    editor->project().answer(Answer::yes);
    REQUIRE(position() == last);
    for (; position() > 0; editor->undo()) CHECK(bytes_of(editor->content()) == states[position()]);
    for (; position() < last; editor->redo())
      CHECK(bytes_of(editor->content()) == states[position()]);
    editor->project().save();
    settle(editor->project());
    CHECK(bytes_of(Document(read_effects(File::open("e.json"))).content()) == states[last]);
    editor.reset();
    CHECK(files() == Words{"e.json"});
  }
}

TEST_CASE_FIXTURE(
    Workspace, "a journal that is cut anywhere gives its whole steps, and a damaged one is kept") {
  const Silence notes;
  {
    Editor editor(plain_files(), {});
    for (const int yaw : {0, 90, 180}) place(editor, v1::EFFECT_TINT, {1.0 * yaw}, 0, {0.5, 0.1});
    CHECK(mentions(error_from([] { const Editor second(plain_files(), {}); }), "another editor"));
  }
  const std::string whole = read_file("e.json.journal");
  for (size_t size = 0; size <= whole.size(); ++size) {
    write_file("e.json.journal", whole.substr(0, size));
    const std::optional<Document> document = Journal("e.json.journal").recover();
    const auto lines =
        std::count(whole.begin(), whole.begin() + static_cast<ptrdiff_t>(size), '\n');
    REQUIRE((document ? std::ssize(document->history()) : -1) == lines - 1);
  }
  for (const std::string line :
       {"{", R"({"step":"redo"})",
        R"({"step":"commit","track":7,"index":0,"before":{},"after":{}})"}) {
    write_file("e.json.journal", whole + line + "\n");
    CHECK(mentions(error_from([] { const Editor editor(plain_files(), {}); }),
                   "e.json.journal: line 5"));
    CHECK(read_file("e.json.journal") == whole + line + "\n");
  }
}

TEST_CASE_FIXTURE(Workspace, "the preview is what the solved tracks then give") {
  write_file("e.json", R"({"tracks": [{"effect": "exposure", "keyframes": [{"values": [1]}]},
                                      {"effect": "exposure", "keyframes": [{"values": [0.5]}]}]})");
  Editor editor(plain_files(), {});
  CHECK_FALSE(editor.preview());
  place(editor, v1::EFFECT_EXPOSURE, {90, 10}, 2, {-0.5, 0});
  CHECK(editor.preview().value()[0] == doctest::Approx(-1.5));
  settle(editor.project());
  CHECK(editor.project().solved()->at(direction_of({90, 10}), 2)[v1::EFFECT_EXPOSURE][0] ==
        doctest::Approx(-1.5));
  editor.update({});
  CHECK_FALSE(editor.preview());
}

TEST_CASE_FIXTURE(
    Workspace,
    "nothing is replaced or given up without a question, and what cannot be solved is not saved") {
  const Silence warnings;
  Editor editor(plain_files(), {});
  Project& project = editor.project();
  place(editor, v1::EFFECT_BLUR, {}, 0, {0, 0});
  editor.tune_track(1, 1);
  place(editor, v1::EFFECT_BLUR, {}, 5, {1, 0});
  editor.tune_track(1, 0);
  project.ask_to_quit();
  REQUIRE(project.question() == Question::save_before_quitting);
  project.answer(Answer::yes);
  settle(project);
  CHECK(mentions(project.message(), "not saved"));
  CHECK_FALSE(project.has_quit());
  editor.undo();

  write_file("e.json", "theirs");
  write_file("out.mp4", "theirs");
  project.save();
  REQUIRE(project.question() == Question::replace_effects);
  project.answer(Answer::no);
  project.export_video();
  REQUIRE(project.question() == Question::replace_export);
  project.answer(Answer::yes);
  settle(project);
  CHECK(mentions(project.message(), "a.mp4"));
  CHECK(read_file("e.json") + read_file("out.mp4") == "theirstheirs");
  CHECK(project.has_unsaved_work());
}

TEST_CASE_FIXTURE(Workspace, "a look holds for its shot, through copying, splitting and joining") {
  const Silence notes;
  Editor editor(plain_files(), {}, {10, 20});
  const auto stops = [&] {
    settle(editor.project());
    std::string all;
    for (const double seconds : {9.9, 10.0, 14.9, 15.0, 19.9, 20.0, 500.0})
      all += fmt::format("{:.0f} ",
                         editor.project().solved()->at({0, 0, 1}, seconds)[v1::EFFECT_EXPOSURE][0]);
    return all;
  };
  place(editor, v1::EFFECT_EXPOSURE, {}, 11, {0.5, 0});
  place(editor, v1::EFFECT_EXPOSURE, {180}, 18, {-0.5, 0});
  CHECK(stops() == "0 2 2 2 2 0 0 ");
  editor.update({{0, 0, 1}, 15});
  editor.split_here();
  CHECK(stops() == "0 2 2 2 2 0 0 ");
  place(editor, v1::EFFECT_EXPOSURE, {}, 16, {0.25, 0});
  editor.copy_look();
  editor.update({{0, 0, 1}, 30});
  editor.paste_look();
  CHECK(stops() == "0 2 2 1 1 1 1 ");
  editor.update({{0, 0, 1}, 17});
  editor.join_with_previous();
  CHECK(stops() == "0 2 2 2 2 1 1 ");
  CHECK(editor.shots().cuts() == std::vector<double>{10, 20});
}

TEST_CASE_FIXTURE(Workspace,
                  "a recorded path keeps the look's peak on its subject, with few keyframes") {
  const Silence notes;
  Random random(4);
  for (int round = 0; round < 6; ++round) {
    const double speed = random.real(-40, 40);
    const double sway = random.real(0, 25);
    const auto marker = [&](double seconds) {
      return Pose{150 + speed * seconds + 10 * std::sin(seconds), sway * std::sin(1.3 * seconds)};
    };
    std::filesystem::remove("e.json.journal");
    Editor editor(plain_files(), {});
    editor.set_values({2});
    for (int frame = 30; frame <= 180; ++frame) {
      const Pose pose = marker(frame / 30.0);
      // A head is never quite steady.
      editor.update({direction_of({pose.yaw_degrees + random.real(-1, 1),
                                   pose.pitch_degrees + random.real(-1, 1)}),
                     frame / 30.0});
      if (frame == 30) editor.begin_placing();
    }
    editor.finish_placing();
    settle(editor.project());
    const EffectSet& solved = *editor.project().solved();
    double worst = 0;
    for (int frame = 30; frame <= 180; frame += 3) {
      const Mat3 toward = rotation_of(marker(frame / 30.0));
      std::pair<double, double> peak{0, 0};
      for (int step = 0; step < 41 * 41; ++step) {
        const auto [up, across] = std::div(step, 41);
        const double value = solved.at(toward * direction_of({across - 20.0, up - 20.0}),
                                       frame / 30.0)[v1::EFFECT_EXPOSURE][0];
        peak = std::max(peak, {value, std::hypot(across - 20, up - 20)});
      }
      worst = std::max(worst, peak.second);
      CHECK(peak.first > 1.7);
    }
    MESSAGE(editor.content().tracks(0).path_size(), " points, and at most ", worst, " degrees off");
    CHECK(worst <= 5);
    CHECK(editor.content().tracks(0).path_size() <= 24);
    CHECK(solved.at(direction_of(marker(7)), 7).empty());
  }
}

TEST_CASE("each widget's point gives valid values, which give the point back") {
  Random random(8);
  for (int round = 0; round < 900; ++round) {
    const auto effect = static_cast<v1::Effect>(round % v1::Effect_ARRAYSIZE);
    const auto parameters = parameters_of(effect);
    const WidgetPoint point{random.real(-0.7, 0.7),
                            parameters.size() > 1 ? random.real(-0.7, 0.7) : 0};
    const WidgetPoint back = widget_point(effect, widget_values(effect, point));
    CHECK(std::hypot(back.x - point.x, back.y - point.y) < 1e-9);
    const EffectValues far = widget_values(effect, {point.x * 5, point.y * 5});
    for (size_t i = 0; i < parameters.size(); ++i)
      CHECK(far[i] == std::clamp(far[i], parameters[i].low, parameters[i].high));
  }
}

}  // namespace
}  // namespace vdmeta::test
