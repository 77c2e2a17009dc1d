#include "mix/compositor.hpp"

#include "base/report.hpp"
#include "depth/lights.hpp"
#include "grading/sphere_samples.hpp"
#include "math/lab.hpp"

namespace vdmeta {
namespace {

constexpr Size kLightMap{48, 24};

Target layer_target(Texture& texture, Size size) {
  texture.reshape({size});
  return {texture.framebuffer(), {0, 0, size}, true, {Transfer::linear}};
}

/// The colour of the panorama's light on a surface, with its largest component 1. The tiles give
/// its strength. No sample counts for more than `most_nits`, so that a sun cannot make it flicker.
Vec3 colour_of_light(const std::vector<Vec3>& sphere, Vec3 normal, double most_nits) {
  Vec3 sum{1e-6, 1e-6, 1e-6};
  for (int y = 0; y < kLightMap.height; ++y) {
    for (int x = 0; x < kLightMap.width; ++x) {
      const Vec3 direction = map_direction(kLightMap, x + 0.5, y + 0.5);
      const Vec3 nits = sphere[y * kLightMap.width + x];
      sum = sum +
            nits * (std::max(dot(direction, normal), 0.0) * std::hypot(direction.x, direction.z) *
                    most_nits / std::max({nits.x, nits.y, nits.z, most_nits}));
    }
  }
  return sum * (1 / std::max({sum.x, sum.y, sum.z}));
}

/// A turn about the grey axis, by Rodrigues' formula, and then saturation and contrast.
Mat3 colour_matrix(const mixing::Actor& actor) {
  const double half = radians(actor.hue()) / 2;
  const Mat3 turn = rotation_of_quaternion(normalised({1, 1, 1}) * std::sin(half), std::cos(half));
  const Mat3 unit;
  const auto row = [&](Vec3 own) { return kBt709Luma + (own - kBt709Luma) * actor.saturation(); };
  return Mat3{row(unit.x), row(unit.y), row(unit.z)} * turn * actor.contrast();
}

/// On the plane across the grey axis, where hue is the angle from red.
double hue_radians_of(Vec3 signal) {
  return std::atan2(std::numbers::sqrt3 * (signal.y - signal.z),
                    2 * signal.x - signal.y - signal.z);
}

/// What holds for a whole run.
Defines settings_defines(const mixing::Settings& settings) {
  const mixing::Actor& actor = settings.actor();
  return {{"DISTANCE", settings.key().distance()},
          {"MASKING", settings.masking()},
          {"bt2020_to_bt709", fixed(rgb_to_rgb(kBt2020, kBt709))},
          {"to_relative_xyz", fixed(kBt709ToRelativeXyz)},
          {"despill", fixed({actor.despill()})},
          {"actor_matrix", fixed(colour_matrix(actor))},
          {"actor_offset", fixed({0.5 * (1 - actor.contrast()) + actor.brightness()})}};
}

}  // namespace

void Compositor::take_scene(const SceneFrame& scene) {
  if (scene.cuts != scene_.cuts) {
    grade_builder_.reset();
    head_grade_builder_.reset();
  }
  if (scene.frame.picture.frame != scene_.frame.picture.frame) {
    renderer_.show(scene.frame.picture, *scene.frame.metadata);
    sphere_ = sample_sphere(scene.frame, kLightMap);
  }
  scene_ = scene;
}

void Compositor::find_key(const PlanarFrame& camera, const Frustum& frustum,
                          const Stencil& stencil) {
  const bool had_key = finder_.key().has_value();
  finder_.update(sample_camera(camera, frustum, stencil), elapsed_.value_or(0));
  if (const std::optional<ChromaKey>& key = finder_.key()) {
    if (!had_key) note("the key is {}", describe(*key));
  } else if (!std::exchange(has_warned_, true)) {
    warn(
        "the camera shows no coloured backdrop, so nothing is keyed until it does; or give "
        "key.colours");
  }
}

void Compositor::draw_layers(const View& view, const Placement& head, Grade grade,
                             double actor_depth, Size size) {
  const mixing::Show show = settings_.show();
  if (grade.foreground.has_objects()) {
    Grade front = grade;
    front.foreground.furthest = actor_depth;
    renderer_.draw_objects(view, front, layer_target(foreground_, size));
  }
  if (show == mixing::SHOW_FOREGROUND) return;
  if (settings_.masking() == mixing::MASKING_REPLACE) grade.foreground.nearest = actor_depth;
  renderer_.draw(view, 0, grade, layer_target(background_, size));
  if (show != mixing::SHOW_QUADRANTS) return;
  const View own{head.rotation, Frustum::symmetric(90, 1.0 * size.width / size.height),
                 head.position};
  renderer_.draw(
      own, 0,
      head_grade_builder_.update(*scene_.frame.metadata,
                                 {{&own, 1}, elapsed_, scene_.held_seconds, {}}, viewer_),
      layer_target(first_person_, size));
}

void Compositor::set_key(Pass& pass, const Stencil& stencil) const {
  for (size_t i = 0; i < 4 * stencil.size(); ++i)
    pass.set(element("stencil_normals", i).c_str(), stencil[i / 4][i % 4]);
  const std::optional<ChromaKey>& key = finder_.key();
  if (!key) return;
  Vec3 sum;
  for (size_t i = 0; i < key->colours.size(); ++i) {
    pass.set(element("key_points", i).c_str(), key_space(key->distance, key->colours[i]))
        .set(element("key_scales", i).c_str(), 1 / (key->high * key->reaches[i] - key->low + 1e-3))
        .set(element("key_lights", i).c_str(), linear_from_srgb(key->colours[i]));
    sum = sum + key->colours[i];
  }
  // Spill is whatever lies in a wedge of hues about the key's, which stops short of skin's.
  constexpr double kSkinHueDegrees = 30;
  const double hue = hue_radians_of(sum);
  const double to_skin = wrap_degrees(kSkinHueDegrees - degrees(hue));
  const auto slope = [](double reach) {
    return 1 / std::tan(radians(reach > 0 ? std::clamp(reach, 15.0, 70.0) : 70));
  };
  const auto at_hue = [](double angle) {
    return normalised(
        {std::cos(angle), std::cos(angle - radians(120)), std::cos(angle + radians(120))});
  };
  pass.set("key_low", key->low)
      .set("spill_along", at_hue(hue))
      .set("spill_across", at_hue(hue + radians(90)))
      .set("spill_slopes", slope(to_skin), slope(-to_skin));
}

void Compositor::set_actor(Pass& pass, const View& view, const Grade& grade,
                           double actor_depth) const {
  const mixing::Actor& actor = settings_.actor();
  const FrameMetadata& metadata = *scene_.frame.metadata;
  Foreground lit;
  lit.posed.lights = grade.foreground.posed.lights;
  lit.ambient_terms = ambient_terms(metadata);
  set_lighting(pass, lit);
  // The actor is as filmed under the light that the scene's exposure takes to a middle grey.
  const double usual_nits = grade.white_nits() * std::pow(0.2, 1 / grade.curve.contrast);
  pass.set("sky_colour", colour_of_light(sphere_, view.rotation * Vec3{0, 0, -1},
                                         metadata.record.light().percentile_nits()))
      .set("scene_light", 1 / usual_nits, actor.light())
      .set("view_to_world", view.rotation)
      .set("lens_position", view.position)
      .set("actor_depth", actor_depth);
}

void Compositor::draw(const PlanarFrame& camera, const SceneMoment& moment,
                      std::optional<double> elapsed, const Target& target) {
  const mixing::Show show = settings_.show();
  const Size size = target.viewport.size;
  const Placement& lens = moment.poses.lens;
  const View view{lens.rotation,
                  Frustum::symmetric(fov_degrees_of(settings_.camera()),
                                     1.0 * camera.size().width / camera.size().height),
                  lens.position};
  const Stencil stencil = stencil_seen_from(settings_, lens);
  elapsed_ = elapsed;
  if (show == mixing::SHOW_COMPOSITE || show == mixing::SHOW_MATTE)
    find_key(camera, view.frustum, stencil);
  v1::Sequence flat;
  flat.set_projection(v1::PROJECTION_OTHER);
  camera_.upload(camera, flat, 0);

  take_scene(moment.scene);

  const Grade grade = grade_builder_.update(
      *scene_.frame.metadata, {{&view, 1}, elapsed, scene_.held_seconds, {}}, viewer_);
  const double actor_depth = std::max(lens.local(moment.poses.head.position).z, 0.0);
  const bool has_layers = show != mixing::SHOW_RAW && show != mixing::SHOW_MATTE;
  const int split = show == mixing::SHOW_QUADRANTS ? 2 : 1;
  if (has_layers)
    draw_layers(view, moment.poses.head, grade, actor_depth,
                {std::max(size.width / split, 1), std::max(size.height / split, 1)});

  Defines defines = camera_.defines();
  defines.merge(output_defines(target.coding));
  defines.merge(settings_defines(settings_));
  defines.insert({{"SHOW", show},
                  {"KEYS", static_cast<int>(finder_.key().value_or(ChromaKey()).colours.size())},
                  {"WALLS", static_cast<int>(stencil.size())},
                  {"LIGHTS", static_cast<int>(grade.foreground.posed.lights.size())},
                  {"OBJECTS", grade.foreground.has_objects() ? 1 : 0}});
  Pass pass = renderer_.shaders().use("mix.frag", defines);
  camera_.set_uniforms(pass, std::nullopt);
  set_key(pass, stencil);
  set_actor(pass, view, grade, actor_depth);
  pass.set("frustum", view.frustum.left, view.frustum.up, view.frustum.right, view.frustum.down)
      .set("background", background_)
      .set("foreground", foreground_)
      .set("first_person", first_person_);
  target.bind();
  pass.draw();
  check_gl("mixing a picture");
}

}  // namespace vdmeta
