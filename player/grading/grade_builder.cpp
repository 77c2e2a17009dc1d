#include "grading/grade_builder.hpp"

#include "depth/lights.hpp"

namespace vdmeta {
namespace {

/// Far enough that the eyes see it as at the sky.
constexpr double kDistantPlaneMetres = 100;

/// A style with no track at all has its full strength.
double strength_of(const Look& look, const EffectSet& effects, v1::Effect effect) {
  return look.has(effect) || effects.uses(effect) ? look[effect][0] : 1;
}

bool needs(const Grade& grade, const EffectSet& effects, v1::Effect effect) {
  return grade.look.has(effect) || effects.uses(effect);
}

void place_flares(Grade& grade, const EffectSet& effects, const v1::Effects& settings,
                  std::span<const FoundLight> lights, double average_nits) {
  Foreground& foreground = grade.foreground;
  const v1::FlareStyle unsaid =
      needs(grade, effects, v1::EFFECT_FLARE) ? v1::FLARE_STYLE_DIRECTIONAL : v1::FLARE_STYLE_NONE;
  const v1::FlareStyle style = settings.has_flare() ? settings.flare() : unsaid;
  grade.features.flares = style != v1::FLARE_STYLE_NONE;
  for (const auto& [direction, lux] : style == v1::FLARE_STYLE_NONE ? lights.first(0) : lights) {
    const double off =
        degrees(std::acos(std::min(dot(direction, grade.gaze), 1.0))) / settings.flare_degrees();
    const double t = std::clamp(3 * (1 - off), 0.0, 1.0);
    // A lamp that flares at night is lost by day.
    const double most = std::max({lux.x, lux.y, lux.z});
    const double amount = strength_of(grade.look, effects, v1::EFFECT_FLARE) * t * t * (3 - 2 * t) /
                          (most + 0.1 * average_nits);
    if (amount <= 0 || foreground.flares.size() == kMostFlares) continue;
    const bool is_near = style == v1::FLARE_STYLE_HEADSET;
    const Vec3 normal = is_near ? grade.gaze : direction;
    const double distance = is_near ? foreground.sheet_metres : kDistantPlaneMetres;
    const auto crossing = [&](Vec3 ray) {
      return foreground.head_position + ray * (distance / dot(ray, normal));
    };
    foreground.flares.push_back(
        {normal, distance, crossing(direction), crossing(grade.gaze), lux * amount, 0.6 + off});
  }
}

double scale_of(const Affine& place) {
  const Mat3 columns = transposed(place.linear);
  return std::max({length(columns.x), length(columns.y), length(columns.z)});
}

void place_grain(Grade& grade, const EffectSet& effects, const v1::Effects& settings) {
  Foreground& foreground = grade.foreground;
  const v1::GrainStyle volumetric =
      foreground.has_objects() ? v1::GRAIN_STYLE_OBJECT_CLOUD : v1::GRAIN_STYLE_FREE_CLOUD;
  if (!settings.has_grain() && !needs(grade, effects, v1::EFFECT_GRAIN)) return;
  grade.features.grain = settings.has_grain() ? settings.grain() : volumetric;
  foreground.grain_strength = strength_of(grade.look, effects, v1::EFFECT_GRAIN);
  if (foreground.grain_strength == 0) return;
  foreground.grain = grade.features.grain;
  foreground.grain_pattern = grain_pattern(settings.grain_seed(), grade.content_seconds);
  if (foreground.grain == v1::GRAIN_STYLE_FREE_CLOUD)
    foreground.particles = free_cloud(foreground.grain_pattern, foreground.head_position, 1);
  if (foreground.grain != v1::GRAIN_STYLE_OBJECT_CLOUD) return;
  std::vector<GrainHost> hosts;
  for (const auto& [index, place] : foreground.posed.parts) {
    const PropPart& part = foreground.props->parts[index];
    GrainHost& host = hosts.emplace_back(
        GrainHost{place(part.centre), part.area * std::pow(scale_of(place), 2), part.points});
    for (Vec3& point : host.points) point = place(point);
  }
  foreground.particles = object_cloud(foreground.grain_pattern, foreground.head_position, hosts);
}

void place_props(Foreground& foreground, const FrameMetadata& metadata,
                 std::span<const FoundLight> lights, double seconds) {
  foreground.posed = foreground.props->pose(seconds);
  foreground.ambient_terms = ambient_terms(metadata);
  for (const FoundLight& light : lights)
    foreground.posed.lights.push_back(
        {.strength = light.lux, .is_directional = true, .direction = light.direction * -1});
  foreground.posed.lights.resize(std::min(foreground.posed.lights.size(), kMostPropLights));
}

/// Without the tracks, which can be large.
v1::Effects style_settings(const v1::Effects& authors, const v1::Effects& viewers) {
  v1::Effects settings;
  if (authors.has_flare()) settings.set_flare(authors.flare());
  if (authors.has_grain()) settings.set_grain(authors.grain());
  settings.set_clip(authors.clip());
  settings.set_flare_degrees(authors.flare_degrees());
  settings.set_sheet_metres(authors.sheet_metres());
  settings.set_grain_seed(authors.grain_seed());
  settings.set_clip_fade_metres(authors.clip_fade_metres());
  settings.MergeFrom(viewers);
  return settings;
}

}  // namespace

void GradeBuilder::reset() {
  exposure_.reset();
  mask_.reset();
}

Grade GradeBuilder::update(const FrameMetadata& metadata, const Viewpoint& viewpoint,
                           const ViewerSettings& viewer) {
  if (!viewpoint.elapsed_seconds) reset();
  const double elapsed = viewpoint.elapsed_seconds.value_or(0);
  Grade grade = exposure_.update(metadata, viewpoint.views, viewer, elapsed);
  grade.content_seconds += viewpoint.held_seconds;
  const std::shared_ptr<const EffectSet>& effects = viewer.effects_for(metadata);
  grade.look = effects->at(grade.gaze, grade.content_seconds, grade.picture_seconds);
  if (viewer.per_pixel && !viewer.preview && effects->uses_any()) grade.per_pixel = effects;
  if (viewer.preview) grade.look.set(viewer.preview->first, viewer.preview->second);

  const auto has = [&](v1::Effect effect) { return needs(grade, *effects, effect); };
  grade.features = {
      effects->uses_any() || !grade.look.empty(), has(v1::EFFECT_BLUR), has(v1::EFFECT_BLOOM),
      has(v1::EFFECT_SATURATION) || has(v1::EFFECT_CONTRAST) || has(v1::EFFECT_VIGNETTE)};
  const v1::Effects settings = style_settings(effects->description(), viewer.styles);
  Foreground& foreground = grade.foreground;
  for (const View& view : viewpoint.views)
    foreground.head_position = foreground.head_position +
                               view.position * (1 / static_cast<double>(viewpoint.views.size()));
  Pose head = pose_towards(grade.gaze);
  head.roll_degrees = pose_of(viewpoint.views.front().rotation).roll_degrees;
  foreground.head_rotation = rotation_of(head);
  foreground.sheet_metres = settings.sheet_metres();
  const std::vector<FoundLight> lights =
      lights_in_world(metadata, effects->description(), grade.content_seconds);
  foreground.props = viewer.props;
  if (foreground.props) place_props(foreground, metadata, lights, grade.content_seconds);
  place_flares(grade, *effects, settings, lights, level().average_nits);
  place_grain(grade, *effects, settings);

  foreground.screen = viewpoint.screen;
  if (!foreground.screen) return grade;
  foreground.clip = settings.clip();
  foreground.clip_fade_metres = settings.clip_fade_metres();
  std::vector<Ball> objects;
  objects.reserve(foreground.posed.parts.size());
  for (const auto& [index, place] : foreground.posed.parts)
    objects.push_back({place(foreground.props->parts[index].centre),
                       foreground.props->parts[index].radius * scale_of(place)});
  foreground.edge_widths =
      mask_.update(foreground.clip, *foreground.screen, metadata, objects, elapsed);
  return grade;
}

}  // namespace vdmeta
