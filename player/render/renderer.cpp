#include "render/renderer.hpp"

namespace vdmeta {
namespace {

constexpr std::array kGlowDegrees{1.5, 6.0};
/// Less than a pixel of any display.
constexpr double kLeastBlurDegrees = 1e-3;

void set_rays(Pass& pass, const View& view, const Target& target) {
  Frustum frustum = view.frustum;
  if (target.top_row_first) std::swap(frustum.down, frustum.up);
  pass.set("view_to_world", view.rotation)
      .set("frustum", frustum.left, frustum.down, frustum.right, frustum.up);
}

}  // namespace

void Renderer::show(PlanarFrame frame, const FrameMetadata& metadata) {
  frame_ = std::move(frame);
  mapping_.reset();
  if (is_mapped(metadata.record, frame_.transfer)) mapping_ = metadata.record.sdr();
  const v1::Sequence& sequence = metadata.sequence->description;
  // Not the whole sequence, whose effects can be large.
  layout_.set_projection(sequence.projection());
  layout_.set_stereo(sequence.stereo());
  *layout_.mutable_rotation() = sequence.rotation();
  layout_.clear_packing();
  if (sequence.has_packing()) *layout_.mutable_packing() = sequence.packing();
  loaded_ = {};
  upload_pool_.recycle();
}

Panorama& Renderer::panorama(int eye) {
  eye = std::min(eye, eye_count(layout_.stereo()) - 1);
  if (mapping_ && !loaded_[0] && !loaded_[1])
    sdr_uniforms_.upload(*mapping_, layout_.projection(), frame_.depth);
  if (!std::exchange(loaded_.at(eye), true))
    panoramas_[eye].load(frame_, layout_, eye, mapping_ ? &sdr_uniforms_ : nullptr, &upload_pool_);
  return panoramas_[eye];
}

void Renderer::find_detail(int eye, const Grade& grade) {
  Panorama& source = panorama(eye);
  source.follow(grade);
  if (grade.curve.mode == v1::TONE_MODE_ADAPTIVE) source.detail_grid(shaders_, std::nullopt);
}

Defines Renderer::view_defines(const Grade& grade, const OutputCoding& coding) {
  Defines defines = GradeUniforms::defines(grade, coding);
  defines.insert(
      {{"BLUR", grade.features.blurs ? 1 : 0}, {"BLOOM", grade.features.blooms ? 1 : 0}});
  defines.merge(SceneLayer::defines(grade));
  return defines;
}

void Renderer::compile(const Grade& grade, const OutputCoding& coding) {
  Panorama& source = panorama(0);
  source.follow(grade);
  Defines key = view_defines(grade, coding);
  key.merge(source.defines(kSamplings[0]));
  if (!compiled_.insert(std::move(key)).second) return;

  // One picture compiles the passes that every view has.
  Texture scrap;
  scrap.reshape(
      {{2, 2}, coding.transfer == Transfer::linear ? GLenum{GL_RGBA16F} : GLenum{GL_RGBA8}});
  draw({{}, Frustum::symmetric(0.01, 1)}, 0, grade,
       {scrap.framebuffer(), {0, 0, scrap.size()}, false, coding});
  source.start_reducing(shaders_);
  for (const Sampling& sampling : kSamplings) {
    Defines defines = view_defines(grade, coding);
    defines.merge(source.defines(sampling));
    shaders_.use("view.frag", defines);
  }
  if (grade.features.blurs || grade.features.blooms) SoftView::compile(shaders_, source);
  if (grade.features.grain > v1::GRAIN_STYLE_SURFACE) shaders_.use("particle.frag");
}

void Renderer::draw(const View& view, int eye, const Grade& grade, const Target& target) {
  Panorama& source = panorama(eye);
  source.follow(grade);
  const Size size = target.viewport.size;
  const View turned{world_to_picture(layout_) * view.rotation, view.frustum};
  const Sampling sampling = source.sampling_for(turned, size);
  source.prepare(shaders_, sampling, turned, size);
  const Texture* detail =
      grade.curve.mode == v1::TONE_MODE_ADAPTIVE ? &source.detail_grid(shaders_, turned) : nullptr;

  grade_uniforms_.prepare(grade);
  const bool blurs = grade_uniforms_.blur_degrees() > kLeastBlurDegrees;
  const bool blooms = grade_uniforms_.blooms();
  if (blurs)
    blurred_.make(shaders_, source, turned, size, std::array{grade_uniforms_.blur_degrees()}, 0);
  if (blooms) glow_.make(shaders_, source, turned, size, kGlowDegrees, grade.white_nits());
  layer_.draw(shaders_, grade.foreground, view, eye, size);

  Defines defines = view_defines(grade, target.coding);
  defines.merge(source.defines(sampling));
  Pass pass = shaders_.use("view.frag", defines);
  grade_uniforms_.set_uniforms(pass, grade);
  source.set_uniforms(pass, sampling);
  layer_.set_uniforms(pass, grade, view, eye);
  pass.set("view_to_picture", turned.rotation).set("viewport_size", size.width, size.height);
  set_rays(pass, view, target);
  pass.set("is_soft", blurs ? 1 : 0, blooms ? 1 : 0);
  if (detail != nullptr) pass.set("detail_grid", *detail);
  if (blurs) blurred_.set_uniforms(pass, "blurred");
  if (blooms) glow_.set_uniforms(pass, "glow");
  target.bind();
  pass.draw();
  check_gl("drawing a view");
}

void Renderer::draw_objects(const View& view, const Grade& grade, const Target& target) {
  grade_uniforms_.prepare(grade);
  layer_.draw(shaders_, grade.foreground, view, 0, target.viewport.size);
  Defines defines = GradeUniforms::defines(grade, target.coding);
  defines.merge(SceneLayer::defines(grade));
  Pass pass = shaders_.use("objects.frag", defines);
  grade_uniforms_.set_uniforms(pass, grade);
  layer_.set_uniforms(pass, grade, view, 0);
  set_rays(pass, view, target);
  target.bind();
  pass.draw();
}

}  // namespace vdmeta
