#pragma once

#include <array>
#include <set>

#include "render/grade_uniforms.hpp"
#include "render/scene_layer.hpp"
#include "render/soft_view.hpp"
#include "stream/record_tracker.hpp"

namespace vdmeta {

/// Draws views of a frame. It knows nothing of the display that it draws for.
class Renderer {
 public:
  /// Each eye is uploaded when it is first drawn.
  void show(PlanarFrame frame, const FrameMetadata& metadata);
  /// The work that is done once a frame. draw() does whatever has not been done.
  void upload(int eye) { panorama(eye); }
  void find_detail(int eye, const Grade& grade);

  /// Compiles every shader that the grade's features can need, for any view and any size of target.
  /// It does nothing if that has been done.
  void compile(const Grade& grade, const OutputCoding& coding);

  /// `view` is in the world. `eye` is 0 for the left; both eyes see the same of a mono picture.
  void draw(const View& view, int eye, const Grade& grade, const Target& target);

  /// The foreground's objects alone, times their alpha, for a linear target.
  void draw_objects(const View& view, const Grade& grade, const Target& target);

  Shaders& shaders() { return shaders_; }
  UploadPool& upload_pool() { return upload_pool_; }

 private:
  Panorama& panorama(int eye);

  [[nodiscard]] static Defines view_defines(const Grade& grade, const OutputCoding& coding);

  Shaders shaders_;
  UploadPool upload_pool_;
  std::set<Defines> compiled_;
  PlanarFrame frame_;
  v1::Sequence layout_;
  std::optional<v1::SdrMapping> mapping_;
  SdrUniforms sdr_uniforms_;
  std::array<Panorama, 2> panoramas_;
  std::array<bool, 2> loaded_{};
  GradeUniforms grade_uniforms_;
  SceneLayer layer_;
  SoftView blurred_;
  SoftView glow_;
};

}  // namespace vdmeta
