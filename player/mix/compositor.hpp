#pragma once

#include "grading/grade_builder.hpp"
#include "mix/key.hpp"
#include "mix/scene_history.hpp"
#include "render/renderer.hpp"

namespace vdmeta {

/// Puts a camera's picture between the layers of a scene. It needs a current OpenGL context.
class Compositor {
 public:
  Compositor(mixing::Settings settings, ViewerSettings viewer)
      : settings_(std::move(settings)), viewer_(std::move(viewer)) {}

  /// The target has its top row first. `elapsed` is since the last call.
  void draw(const PlanarFrame& camera, const SceneMoment& moment, std::optional<double> elapsed,
            const Target& target);

 private:
  void take_scene(const SceneFrame& scene);
  void find_key(const PlanarFrame& camera, const Frustum& frustum, const Stencil& stencil);
  void draw_layers(const View& view, const Placement& head, Grade grade, double actor_depth,
                   Size size);
  void set_key(Pass& pass, const Stencil& stencil) const;
  void set_actor(Pass& pass, const View& view, const Grade& grade, double actor_depth) const;

  mixing::Settings settings_;
  ViewerSettings viewer_;
  Renderer renderer_;
  GradeBuilder grade_builder_;
  GradeBuilder head_grade_builder_;
  SceneFrame scene_;
  std::optional<double> elapsed_;
  /// The scene's light, on a small map of the sphere.
  std::vector<Vec3> sphere_;
  KeyFinder finder_{settings_.key()};
  bool has_warned_ = false;
  SourcePlanes camera_;
  // Linear light on the display.
  Texture background_;
  Texture foreground_;
  Texture first_person_;
};

}  // namespace vdmeta
