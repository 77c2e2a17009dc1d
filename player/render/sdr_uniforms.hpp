#pragma once

#include "render/pass.hpp"
#include "tone/sdr.hpp"

namespace vdmeta {

/// A frame's SDR mapping on the GPU: the inputs of shaders/sdr.glsl. Both eyes share it.
class SdrUniforms {
 public:
  void upload(const v1::SdrMapping& mapping, v1::Projection projection, int depth);
  void set_uniforms(Pass& pass) const;

 private:
  SdrGainGrid grid_;
  Texture gains_;
  SdrCurve curve_;
  double share_of_turn_ = 1;
  int depth_ = 8;
};

}  // namespace vdmeta
