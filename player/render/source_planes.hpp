#pragma once

#include <array>
#include <optional>

#include "ffmpeg/planar_frame.hpp"
#include "geometry/projection.hpp"
#include "render/pass.hpp"
#include "render/upload_pool.hpp"

namespace vdmeta {

/// One eye's coded samples on the GPU: the inputs of shaders/source.glsl.
class SourcePlanes {
 public:
  /// It is read from `pool`, if that holds it.
  void upload(const PlanarFrame& frame, const v1::Sequence& sequence, int eye,
              UploadPool* pool = nullptr);

  /// The size of one exposure.
  [[nodiscard]] Size size() const { return rect_.size; }
  [[nodiscard]] bool is_packed() const { return !white_nits_.empty(); }
  [[nodiscard]] Defines defines() const;
  /// Packed exposures are blended by `high_share`, or merged without it.
  void set_uniforms(Pass& pass, std::optional<double> high_share) const;

 private:
  std::array<Texture, 3> planes_;
  PlanarFrame format_;  ///< without its samples
  Rect rect_;
  v1::Projection projection_ = v1::PROJECTION_EQUIRECTANGULAR;
  std::vector<double> white_nits_;  ///< from the low exposure
};

}  // namespace vdmeta
