#include "render/sdr_uniforms.hpp"

namespace vdmeta {

void SdrUniforms::upload(const v1::SdrMapping& mapping, v1::Projection projection, int depth) {
  depth_ = depth;
  gains_.reshape({SdrGainGrid::kSize, GL_R16F});
  gains_.upload_red(grid_.sample(mapping).data());
  curve_ = sdr_curve_of(mapping);
  share_of_turn_ = yaw_span_degrees(projection) / 360;
}

void SdrUniforms::set_uniforms(Pass& pass) const {
  // The sphere's edges run through the middles of the outer texels.
  const double across = share_of_turn_ * (1 - 1.0 / SdrGainGrid::kSize.width);
  const double down = 1 - 1.0 / SdrGainGrid::kSize.height;
  pass.set("sdr_gains", gains_)
      .set("sdr_gain_place", across, down, (1 - across) / 2, (1 - down) / 2)
      .set("sdr_codes", 219 << (depth_ - 8))
      .set("sdr_curve", curve_.white_stops, curve_.contrast * curve_.white_stops,
           curve_.shoulder_stops, 1 / curve_.contrast);
}

}  // namespace vdmeta
