#pragma once

#include <memory>

#include "depth/edge_mask.hpp"
#include "depth/grain.hpp"
#include "scene/props.hpp"

namespace vdmeta {

inline constexpr size_t kMostPropLights = 8;
inline constexpr size_t kMostFlares = 4;

/// One light's flare, on its plane in the world (spec 10.1).
struct Flare {
  Vec3 normal;
  double distance = 0;  ///< of the plane, from the head
  /// Where the light and the gaze cross the plane.
  Vec3 light_point;
  Vec3 gaze_point;
  /// As a share of the display's white.
  Vec3 colour;
  double ring_scale = 1;
};

/// Everything at a depth in front of the video, at one moment. Both eyes share it.
struct Foreground {
  Vec3 head_position;
  Mat3 head_rotation;

  std::shared_ptr<const Props> props;
  /// The props as they stand now. The panorama's lights are among theirs.
  PosedProps posed;
  std::array<double, 9> ambient_terms{};
  /// Only what lies this far along the view's axis is drawn.
  double nearest = 0;
  double furthest = 1e9;

  std::vector<Flare> flares;

  v1::GrainStyle grain = v1::GRAIN_STYLE_NONE;
  double grain_strength = 0;
  uint32_t grain_pattern = 0;
  double sheet_metres = 1;
  std::vector<GrainParticle> particles;

  std::optional<Screen> screen;
  v1::ClipMode clip = v1::CLIP_MODE_NONE;
  double clip_fade_metres = 0;
  EdgeWidths edge_widths{};

  [[nodiscard]] bool has_objects() const { return !posed.parts.empty(); }
  [[nodiscard]] bool empty() const {
    return !has_objects() && flares.empty() && grain == v1::GRAIN_STYLE_NONE && !screen;
  }
};

}  // namespace vdmeta
