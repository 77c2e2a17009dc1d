#include "author/panels.hpp"
#include "ui/surface.hpp"

namespace vdmeta {
namespace {

constexpr double kTracksTop = 2.7;
constexpr double kTracksHeight = 5.7;
constexpr double kMarkersTop = 8.6;
constexpr double kStripTop = 10;
constexpr double kStripHeight = 2.5;
constexpr double kMapHeight = 8;

void show_transport(EditSession& session, PanelHome home) {
  Player& player = session.player;
  const TransportStatus status = player.transport().status();
  if (panel_button("< Key", 0.5, 0.5, 3.5)) session.visit_neighbour(false);
  if (panel_button(status.paused || status.ended ? "Play###play" : "Pause###play", 4.3, 0.5, 3.5))
    player.toggle_pause();
  if (panel_button("Key >", 8.1, 0.5, 3.5)) session.visit_neighbour(true);
  panel_text(12.2, 0.85, clock_text(player.frame().seconds));
  panel_button("Unaltered", 16.5, 0.5, 5.2, true, player.is_unaltered);
  if (ImGui::IsItemActivated() || ImGui::IsItemDeactivated())
    player.is_unaltered = ImGui::IsItemActive();
  double x = 22.5;
  const auto toggle = [&](const char* label, bool& is_on) {
    if (panel_button(label, x, 0.5, 4.7, true, is_on)) is_on = !is_on;
    x += 5;
  };
  toggle("Markers", session.shows_markers);
  toggle("Tracks", session.shows_tracks);
  toggle("Map", session.shows_minimap);
  if (home == PanelHome::window) return;
  toggle("Pin", session.is_timeline_pinned);
  toggle("Left hand", session.is_left_handed);
}

void show_shot_tools(EditSession& session) {
  constexpr double kTop = 12.9;
  Editor& editor = session.editor;
  const ShotList shots = editor.shots();
  const int index = shots.index_at(editor.here().seconds);
  if (panel_button("< Shot", 0.5, kTop, 3.7, index > 0)) session.visit_shot(-1);
  if (panel_button("Shot >", 4.5, kTop, 3.7, index + 1 < shots.size())) session.visit_shot(1);
  panel_text(8.8, kTop + 0.35, fmt::format("{} of {}", index + 1, shots.size()));
  const double first = std::max(shots[index].start, session.start());
  if (panel_button("Split", 14.5, kTop, 3.7, editor.here().seconds > first + kSpanSlackSeconds))
    editor.split_here();
  if (panel_button("< Join", 18.5, kTop, 3.7, index > 0)) editor.join_with_previous();
  if (panel_button("Copy look", 22.5, kTop, 5.5)) editor.copy_look();
  if (panel_button("Paste look", 28.3, kTop, 5.5, editor.can_paste())) editor.paste_look();
  if (panel_button("Zoom", 34.1, kTop, 3.7, true, session.shows_one_shot))
    session.shows_one_shot = !session.shows_one_shot;
}

/// In ems from the panel's left.
double time_place(const Span& shown, double width, double seconds) {
  return 0.5 + width * std::clamp((seconds - shown.start) / (shown.end - shown.start), 0.0, 1.0);
}

/// The present shot is lit, and each cut is a line.
void show_shots(const EditSession& session, double width) {
  ImDrawList& pen = *ImGui::GetWindowDrawList();
  const Span shown = session.shown_span();
  const auto pixel = [&](double seconds, double y) {
    return panel_pixel(time_place(shown, width, seconds), y);
  };
  const Span shot = session.editor.shot();
  pen.AddRectFilled(pixel(shot.start, kTracksTop), pixel(shot.end, kStripTop),
                    IM_COL32(90, 150, 255, 45));
  const ShotList shots = session.editor.shots();
  float last = -FLT_MAX;
  for (const double cut : shots.cuts()) {
    // Nearer than this, they would hide the thumbnails.
    if (cut <= shown.start || cut >= shown.end || pixel(cut, 0).x < last + ems(0.4)) continue;
    last = pixel(cut, 0).x;
    pen.AddLine(pixel(cut, kTracksTop), pixel(cut, kStripTop + kStripHeight),
                IM_COL32(255, 255, 255, 150), ems(0.08));
  }
}

/// One plot for all effects. Each runs over its widget's range, and tint shows its strength.
void show_curves(const EditSession& session, double width) {
  ImDrawList& pen = *ImGui::GetWindowDrawList();
  pen.AddRectFilled(panel_pixel(0.5, kTracksTop),
                    panel_pixel(0.5 + width, kTracksTop + kTracksHeight),
                    IM_COL32(30, 33, 40, 255));
  const ImVec2 corner = panel_pixel(0.5, kTracksTop + 0.3);
  for (const EffectCurve& curve : session.overview.curves()) {
    std::vector<ImVec2> points;
    for (const EffectValues& values : curve.values) {
      const double height = curve.effect == v1::EFFECT_TINT
                                ? widget_strength(curve.effect, values)
                                : (widget_point(curve.effect, values).x + 1) / 2;
      points.emplace_back(
          corner.x + ems(width * static_cast<double>(points.size()) / (kCurveSamples - 1)),
          corner.y + ems((kTracksHeight - 0.6) * (1 - height)));
    }
    pen.AddPolyline(points.data(), kCurveSamples, ui_colour(effect_colour(curve.effect)), 0,
                    ems(curve.effect == session.editor.effect() ? 0.22 : 0.1));
  }
}

/// Draws markers, and visits the one that is pressed in the area that was made last.
void show_markers(EditSession& session, Near near,
                  const std::function<ImVec2(const Marker&)>& pixel) {
  const ImVec2 pointer = ImGui::GetMousePos();
  float least = ImGui::IsItemActivated() ? ems(1) : 0;
  std::optional<KeyframeId> pressed;
  for (const Marker& marker : markers_near(session.editor, near, session.shown_span())) {
    const ImVec2 at = pixel(marker);
    draw_marker(*ImGui::GetWindowDrawList(), at, marker);
    if (const float apart = std::hypot(at.x - pointer.x, at.y - pointer.y);
        least > 0 && apart <= least) {
      least = std::max(apart, FLT_MIN);
      pressed = marker.id;
    }
  }
  if (pressed) session.visit(*pressed);
}

void show_strip(EditSession& session, double width) {
  ImDrawList& pen = *ImGui::GetWindowDrawList();
  const double each = width / kThumbnails;
  // The part of the sphere that fills its place without stretching.
  const auto across = static_cast<float>(std::min(each / (2 * kStripHeight), 1.0) / 2);
  const auto down = static_cast<float>(std::min(2 * kStripHeight / each, 1.0) / 2);
  for (int i = 0; i < kThumbnails; ++i) {
    const ImVec2 from = panel_pixel(0.5 + i * each, kStripTop);
    const ImVec2 to = panel_pixel(0.4 + (i + 1) * each, kStripTop + kStripHeight);
    pen.AddRectFilled(from, to, IM_COL32(52, 58, 70, 255));
    if (const Texture* thumbnail = session.shows_one_shot ? nullptr : session.overview.thumbnail(i))
      pen.AddImage(ui_image(*thumbnail), from, to, {0.5F - across, 0.5F - down},
                   {0.5F + across, 0.5F + down});
  }
  const std::optional<ImVec2> at = panel_area("scrub", 0.5, kStripTop, width, kStripHeight);
  const Span shown = session.shown_span();
  // Short of the end, which is the next shot's start.
  if (at && (ImGui::IsItemActivated() || ImGui::GetIO().MouseDelta.x != 0))
    session.player.transport().seek(
        std::lerp(shown.start + kSpanSlackSeconds, shown.end - 2 * kSpanSlackSeconds, at->x) -
        session.start());
  show_shots(session, width);
  const double now =
      time_place(shown, width, session.start() + session.player.transport().status().seconds);
  pen.AddLine(panel_pixel(now, kTracksTop), panel_pixel(now, kStripTop + kStripHeight),
              IM_COL32(255, 70, 60, 255), ems(0.15));
}

void show_minimap(EditSession& session, double left) {
  const auto pixel = [&](Vec3 direction) {
    const Pose pose = pose_towards(direction);
    return panel_pixel(left + kMapHeight * (1 + pose.yaw_degrees / 180),
                       kTracksTop + kMapHeight * (0.5 - pose.pitch_degrees / 180));
  };
  ImDrawList& pen = *ImGui::GetWindowDrawList();
  if (const Texture* map = session.overview.minimap())
    pen.AddImage(ui_image(*map), panel_pixel(left, kTracksTop),
                 panel_pixel(left + 2 * kMapHeight, kTracksTop + kMapHeight));
  panel_area("map", left, kTracksTop, 2 * kMapHeight, kMapHeight);
  show_markers(session, Near::time, [&](const Marker& marker) { return pixel(marker.direction); });
  pen.AddCircle(pixel(session.editor.here().gaze), ems(0.8), IM_COL32(255, 70, 60, 255), 0,
                ems(0.15));
  const Pose pose = pose_towards(session.editor.here().gaze);
  panel_text(left, kTracksTop + kMapHeight + 0.6,
             fmt::format("yaw {}, pitch {}", std::lround(pose.yaw_degrees),
                         std::lround(pose.pitch_degrees)));
}

}  // namespace

void show_timeline_panel(EditSession& session, ImVec2 corner, float width, PanelHome home) {
  begin_panel("timeline", corner, {width, ems(kTimelineEms.height)});
  show_transport(session, home);
  show_shot_tools(session);
  const double span =
      std::max(width / ems(1) - 1 - (session.shows_minimap ? 2 * kMapHeight + 0.8 : 0), 1.0);
  if (session.shows_tracks) show_curves(session, span);
  show_strip(session, span);
  if (session.shows_markers) {
    panel_area("markers", 0, kMarkersTop, span + 1, 1.3);
    show_markers(session, Near::view, [&, shown = session.shown_span()](const Marker& marker) {
      return panel_pixel(time_place(shown, span, marker.seconds), kMarkersTop + 0.65);
    });
  }
  if (session.shows_minimap) show_minimap(session, span + 1.3);
  ImGui::End();
}

}  // namespace vdmeta
