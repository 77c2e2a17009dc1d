#include "author/panels.hpp"
#include "base/report.hpp"
#include "json/message_json.hpp"
#include "math/lab.hpp"
#include "payload/fields.hpp"

namespace vdmeta {
namespace {

constexpr double kWidgetTop = 7;
constexpr double kWidgetSide = 9;

void wrapped_text(double y, const std::string& text) {
  ImGui::PushTextWrapPos(ems(kEffectPanelEms.width - 0.5));
  panel_text(0.5, y, valid_utf8(printable(text)));
  ImGui::PopTextWrapPos();
}

ImU32 tint_colour(WidgetPoint point) {
  const auto [red, green, blue] = widget_values(v1::EFFECT_TINT, point);
  const double most = std::max({red, green, blue});
  return ui_colour(srgb_from_linear(Vec3{red, green, blue} * (1 / most)));
}

void draw_wheel(ImDrawList& pen, const std::function<ImVec2(WidgetPoint)>& pixel) {
  constexpr int kSpokes = 48;
  const ImVec2 white = ImGui::GetFontTexUvWhitePixel();
  const auto rim = [](int spoke) {
    return WidgetPoint{std::cos(radians(360.0 * spoke / kSpokes)),
                       std::sin(radians(360.0 * spoke / kSpokes))};
  };
  pen.PrimReserve(3 * kSpokes, 3 * kSpokes);
  for (int spoke = 0; spoke < kSpokes; ++spoke) {
    for (const WidgetPoint point : {WidgetPoint(), rim(spoke), rim(spoke + 1)})
      pen.PrimVtx(pixel(point), white, tint_colour(point));
  }
}

/// A wheel, a square or a slider.
void show_values(Editor& editor) {
  const v1::Effect effect = editor.effect();
  const std::span<const EffectParameter> parameters = parameters_of(effect);
  const bool is_slider = parameters.size() == 1;
  const double width = is_slider ? 17 : kWidgetSide;
  const double height = is_slider ? 3 : kWidgetSide;
  const double top = kWidgetTop + (is_slider ? 4 : 0);
  if (const std::optional<ImVec2> at = panel_area("values", 1, top, width, height))
    editor.set_values(widget_values(effect, {2 * at->x - 1, 1 - 2 * at->y}));

  ImDrawList& pen = *ImGui::GetWindowDrawList();
  const auto pixel = [&](WidgetPoint point) {
    return panel_pixel(1 + width * (point.x + 1) / 2, top + height * (1 - point.y) / 2);
  };
  if (effect == v1::EFFECT_TINT) {
    draw_wheel(pen, pixel);
  } else {
    const double half = is_slider ? 0.25 : 1;
    pen.AddRectFilled(pixel({-1, half}), pixel({1, -half}), IM_COL32(52, 58, 70, 255), ems(0.3));
    const double rest = widget_point(effect, neutral_values(effect)).x;
    if (is_slider)
      pen.AddLine(pixel({rest, 0.7}), pixel({rest, -0.7}), IM_COL32(170, 170, 170, 255), ems(0.12));
  }
  const ImVec2 knob = pixel(widget_point(effect, editor.values()));
  pen.AddCircleFilled(knob, ems(0.62), IM_COL32_BLACK);
  pen.AddCircleFilled(knob, ems(0.48), ui_colour(effect_colour(effect)));
  for (int i = 0; i < std::ssize(parameters); ++i) {
    panel_text(is_slider ? 1 : 11.5, kWidgetTop + 2 + 1.5 * i,
               fmt::format("{} {:.2f}", parameters[i].name, editor.values()[i]));
  }
}

void show_track(Editor& editor, std::string& help) {
  constexpr Slider kAlpha{
      "Smoothness", "Low keeps each look near its keyframe. High blends them, and may overshoot.",
      0.1F, 1.9F};
  constexpr Slider kRate{"Animation",
                         "At 0 the look holds for the shot. Higher lets it change from one "
                         "keyframe's time to the next.",
                         0, 24, true};
  const std::optional<int> index = editor.track();
  const float alpha = index ? editor.content().tracks(*index).alpha() : 1;
  const float rate = index ? editor.content().tracks(*index).radians_per_second() : 0;
  panel_text(0.5, 22.9,
             index ? counted(editor.content().tracks(*index).keyframes_size(), "keyframe") +
                         (rate > 0 ? ", animated" : ", held")
                   : "No keyframes in this shot");
  ImGui::BeginDisabled(!index);
  const auto new_alpha = panel_slider(kAlpha, 24.2, alpha, help).chosen;
  const auto new_rate = panel_slider(kRate, 26, rate, help).chosen;
  ImGui::EndDisabled();
  if (new_alpha || new_rate) editor.tune_track(new_alpha.value_or(alpha), new_rate.value_or(rate));
}

void show_selection(Editor& editor) {
  const Document& document = editor.project().document();
  if (grid_button("Select", 2, 16.8, editor.project().solved()->uses(editor.effect())))
    editor.select_nearest();
  const std::optional<KeyframeId> id = editor.selection();
  const v1::Keyframe* one = id ? &document.keyframe(*id) : nullptr;
  panel_text(0.5, 19.2,
             id ? fmt::format("At yaw {:.0f}, pitch {:.0f}, {}", one->yaw(), one->pitch(),
                              clock_text(one->time()))
                : "No keyframe is selected");
  if (grid_button("Move here", 0, 20.5, id.has_value())) editor.move_selection_here();
  if (grid_button("Change", 1, 20.5, id.has_value())) editor.change_selection();
  if (grid_button("Delete", 2, 20.5, id.has_value())) editor.delete_selection();
}

void show_question(Project& project) {
  wrapped_text(1, project.question_text());
  const bool is_recovery = project.question() == Question::recover;
  if (grid_button("Yes", 0, 7)) project.answer(Answer::yes);
  if (grid_button(is_recovery ? "No, discard" : "No", 1, 7)) project.answer(Answer::no);
  if (grid_button(is_recovery ? "Quit" : "Cancel", 2, 7)) project.answer(Answer::cancel);
}

void show_effects_page(Editor& editor, std::string& help) {
  for (int number = 0; number < v1::Effect_ARRAYSIZE; ++number) {
    const auto effect = static_cast<v1::Effect>(number);
    const double y = 0.5 + 2 * std::floor(number / 3.0);
    if (grid_button(spelling(effect).c_str(), number % 3, y, true, effect == editor.effect()))
      editor.choose(effect);
    ImGui::GetWindowDrawList()->AddRectFilled(panel_pixel(grid_left(number % 3), y),
                                              panel_pixel(grid_left(number % 3) + 0.3, y + 1.7),
                                              ui_colour(effect_colour(effect)));
  }
  show_values(editor);
  show_selection(editor);
  show_track(editor, help);
}

void show_tools(EditSession& session, PanelHome home) {
  using enum EditSession::Page;
  Editor& editor = session.editor;
  Project& project = editor.project();
  std::string help;
  if (session.page == effects) show_effects_page(editor, help);
  if (session.page == tone) show_tone_page(session, help);
  if (session.page == styles) show_styles_page(session, help);
  const Document& document = project.document();
  const double history_top = session.page == effects ? 16.8 : 26.2;
  if (grid_button("Undo", 0, history_top, document.position() > 0)) editor.undo();
  if (grid_button("Redo", 1, history_top, document.position() < document.history().size()))
    editor.redo();
  for (const auto& [label, page] :
       {std::pair{"Effects", effects}, {"Tone", tone}, {"Styles", styles}}) {
    if (grid_button(label, static_cast<int>(page), 30.4, true, session.page == page))
      session.page = page;
  }
  if (grid_button("Save", 0, 28.3, true, project.has_unsaved_work())) project.save();
  if (grid_button("Export", 1, 28.3)) project.export_video();
  if (grid_button("Quit", 2, 28.3)) project.ask_to_quit();
  const char* hint = home == PanelHome::window
                         ? "Hold Enter to preview, and let go to place. H shows the keys."
                         : "Point away and hold the trigger to preview. Let go to place.";
  if (help.empty()) help = project.message().empty() ? hint : project.message();
  wrapped_text(32.5, help);
}

}  // namespace

void show_effect_panel(EditSession& session, ImVec2 corner, PanelHome home) {
  Project& project = session.editor.project();
  const bool asks = project.question() != Question::none;
  begin_panel("effect", corner,
              {ems(kEffectPanelEms.width), asks ? ems(9.5) : ImGui::GetIO().DisplaySize.y});
  if (asks) {
    show_question(project);
  } else {
    show_tools(session, home);
  }
  ImGui::End();
}

}  // namespace vdmeta
