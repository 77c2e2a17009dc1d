#include "app/overlays.hpp"

#include <fmt/format.h>
#include "base/text.hpp"
#include "payload/fields.hpp"

namespace vdmeta {
namespace {

std::string nits_text(double nits) { return fmt::format("{:g}", round_to_digits(nits, 3)); }

std::string mode_text(const Player& player) {
  const ViewerSettings& viewer = player.viewer;
  const ToneCurve& curve = player.grade().curve;
  return spelling(curve.mode) + (curve.restores_detail() ? ", " + spelling(curve.intent) : "") +
         (viewer.metering == Metering::global ? ", global" : "") +
         (viewer.per_pixel ? ", per pixel" : "") + (player.loops ? ", loop" : "");
}

void draw_tiles(const FrameMetadata& metadata, const View& view) {
  const View turned{world_to_picture(metadata.sequence->description) * view.rotation, view.frustum};
  const auto place = [&](const Pose& pose) { return window_position(turned, direction_of(pose)); };
  ImDrawList& pen = *ImGui::GetBackgroundDrawList();
  const auto line = [&](const Pose& from, const Pose& to) {
    const auto a = place(from);
    const auto b = place(to);
    if (a && b) pen.AddLine(*a, *b, IM_COL32(255, 230, 0, 130));
  };
  const TileGrid& grid = metadata.sequence->meter.grid();
  // Past this many, the lines would hide the picture, and overflow ImGui's 16-bit indexes.
  constexpr int kMostDrawn = 1500;
  for (int tile = 0; grid.size() <= kMostDrawn && tile < grid.size(); ++tile) {
    const auto [left, right, bottom, top] = grid.bounds(tile);
    line({left, bottom}, {left, top});
    const auto steps = static_cast<int>(std::ceil((right - left) / 4));
    for (int step = 0; step < steps; ++step)
      line({std::lerp(left, right, 1.0 * step / steps), top},
           {std::lerp(left, right, (step + 1.0) / steps), top});
    const std::optional<ImVec2> centre = place(grid.bounds(tile).centre());
    if (!centre) continue;
    const std::string text = nits_text(
        nits_from_code(static_cast<uint8_t>(metadata.record.light().tile_percentiles()[tile])));
    const ImVec2 extent = ImGui::CalcTextSize(text.c_str());
    const ImVec2 corner{centre->x - extent.x / 2, centre->y - extent.y / 2};
    pen.AddRectFilled({corner.x - 2, corner.y}, {corner.x + extent.x + 2, corner.y + extent.y},
                      IM_COL32(0, 0, 0, 120));
    pen.AddText(corner, IM_COL32_WHITE, text.c_str());
  }
}

}  // namespace

std::optional<ImVec2> window_position(const View& view, Vec3 direction) {
  const Vec3 d = transposed(view.rotation) * direction;
  if (d.z < 0.1) return std::nullopt;
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  const Frustum& frustum = view.frustum;
  return ImVec2(
      static_cast<float>((d.x / d.z - frustum.left) / (frustum.right - frustum.left) * size.x),
      static_cast<float>((frustum.up - d.y / d.z) / (frustum.up - frustum.down) * size.y));
}

std::string clock_text(double seconds) {
  const int64_t tenths = std::llround(std::floor(std::max(seconds, 0.0) * 10));
  return fmt::format("{}:{:02}.{}", tenths / 600, tenths / 10 % 60, tenths % 10);
}

void show_seek_bar(Player& player) {
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  const TransportStatus status = player.transport().status();
  ImGui::SetNextWindowPos({0, size.y}, ImGuiCond_Always, {0, 1});
  ImGui::SetNextWindowSize({size.x, 0});
  ImGui::SetNextWindowBgAlpha(0.7F);
  ImGui::Begin("seek bar", nullptr, kFixedWindow);
  show_text(fmt::format("{} / {}    {}    {}", clock_text(status.seconds),
                        clock_text(status.duration_seconds), mode_text(player),
                        status.waiting ? "waiting..." : "H for keys"));
  if (ImGui::Button(status.paused || status.ended ? "Play###pause" : "Pause###pause",
                    {4 * ImGui::GetFontSize(), 0}))
    player.toggle_pause();
  if (player.transport().info().can_seek && status.duration_seconds > 0) {
    ImGui::SameLine();
    ImGui::SetNextItemWidth(-1);
    double seconds = status.seconds;
    const double start = 0;
    if (ImGui::SliderScalar("##time", ImGuiDataType_Double, &seconds, &start,
                            &status.duration_seconds, "",
                            ImGuiSliderFlags_NoInput | ImGuiSliderFlags_NoRoundToFormat))
      player.transport().seek(seconds);
  }
  ImGui::End();
}

void show_key_help(std::span<const KeyHelp> more) {
  static constexpr auto kKeys = std::to_array<KeyHelp>({
      {"Drag, arrows", "Look around"},
      {"Wheel, + -", "Zoom"},
      {"C", "Recentre"},
      {"Space", "Pause"},
      {"[ ]", "Seek 5 s; with Shift, 60 s"},
      {"Home", "To the start"},
      {", .", "One frame back or on"},
      {"L", "Loop"},
      {"1 2 3 0", "Tone: adaptive, linear, none, the author's"},
      {"G", "Expose for the whole frame"},
      {"U, held", "The film without its effects"},
      {"P", "Effects per pixel"},

      {"F", "Full screen"},
      {"Q, Esc", "Quit"},
  });
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({size.x / 2, size.y / 2}, ImGuiCond_Always, {0.5, 0.5});
  ImGui::Begin("keys", nullptr,
               kFixedWindow | ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoInputs);
  for (const std::span<const KeyHelp> list : {more, std::span<const KeyHelp>(kKeys)}) {
    for (const KeyHelp& help : list) {
      ImGui::TextUnformatted(help.keys);
      ImGui::SameLine(8 * ImGui::GetFontSize());
      ImGui::TextUnformatted(help.meaning);
    }
  }
  ImGui::End();
}

void show_metering(Player& player) {
  const PlayableFrame& frame = player.frame();
  draw_tiles(*frame.metadata, player.view());
  ImGui::SetNextWindowPos({0, 0});
  ImGui::Begin("metering", nullptr,
               kFixedWindow | ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoInputs);
  const Pose pose = pose_towards(player.grade().gaze);
  const Reading& level = player.level();
  show_text(fmt::format(
      "Frame {}, yaw {:.1f}, pitch {:.1f}\nLevel: peak {}, average {}, whole frame {} nits\n{} "
      "dropped; drawing at {:.0f} Hz; decoding in {}",
      frame.frame, pose.yaw_degrees, pose.pitch_degrees, nits_text(level.percentile_nits),
      nits_text(level.average_nits), nits_text(level.frame_average_nits),
      player.transport().status().dropped_frames, ImGui::GetIO().Framerate,
      player.transport().info().decodes_in_hardware ? "hardware if it can" : "software"));
  for (int number = 0; number < v1::Effect_ARRAYSIZE; ++number) {
    const auto effect = static_cast<v1::Effect>(number);
    const Look& look = player.grade().look;
    if (look.has(effect))
      show_text(fmt::format(
          "{} {:.2f}", spelling(effect),
          fmt::join(std::span(look[effect]).first(parameters_of(effect).size()), ", ")));
  }
  ImGui::End();
}

}  // namespace vdmeta
