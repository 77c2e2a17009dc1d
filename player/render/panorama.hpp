#pragma once

#include <array>
#include <bitset>
#include <numbers>

#include "ffmpeg/planar_frame.hpp"
#include "render/detail_grid.hpp"
#include "render/grade.hpp"
#include "render/pass.hpp"
#include "render/sdr_uniforms.hpp"
#include "render/source_planes.hpp"

namespace vdmeta {

/// How a view reads a picture.
struct Sampling {
  /// From the coded planes (shaders/direct.glsl), and not from the reduced copy.
  bool is_direct = false;
  bool minifies = false;
  bool sees_seams = true;
};

/// All that Panorama::sampling_for() gives.
inline constexpr std::array<Sampling, 4> kSamplings{
    {{true, false, false}, {true, false, true}, {true, true, true}, {false, false, true}}};

/// One eye's picture on the GPU, and what is derived from it. Each part of a frame is prepared when
/// it is first needed, and only once.
class Panorama {
 public:
  /// `mapping` is null unless the frame's light must be rebuilt, and lasts until the next call.
  void load(const PlanarFrame& frame, const v1::Sequence& sequence, int eye,
            const SdrUniforms* mapping, UploadPool* pool);
  /// Takes from a grade how the picture is read: its blend, its filter and its kind of detail.
  void follow(const Grade& grade);

  /// For a view on the picture's sphere. Only one whose pixels are very coarse reads the reduced
  /// copy.
  [[nodiscard]] Sampling sampling_for(const View& view, Size viewport) const;
  /// The angle across one texel of the reduced copy.
  [[nodiscard]] double reduced_texel_radians() const {
    return std::numbers::pi / reduced_size().height;
  }
  /// Whether the picture is so small that this copy has every sample.
  [[nodiscard]] bool is_reduced_whole() const {
    return is_equirectangular(projection_) && reduced_size() == planes_.size();
  }
  Pass start_reducing(Shaders& shaders) const;
  /// Makes the part of that copy that the view needs, if the sampling reads it.
  void prepare(Shaders& shaders, const Sampling& sampling, const View& view, Size viewport);
  /// The definitions that shaders/panorama.glsl needs.
  [[nodiscard]] Defines defines(const Sampling& sampling) const;
  void set_uniforms(Pass& pass, const Sampling& sampling) const;

  /// As much of it as a view on the picture's sphere needs, or all.
  const Texture& detail_grid(Shaders& shaders, const std::optional<View>& view);

 private:
  /// The reduced copy is filled in by these blocks.
  static constexpr Size kBlocks{32, 16};

  [[nodiscard]] double samples_per_radian() const;
  [[nodiscard]] Size reduced_size() const;
  [[nodiscard]] Defines plane_defines() const;

  SourcePlanes planes_;
  const SdrUniforms* mapping_ = nullptr;
  v1::Projection projection_ = v1::PROJECTION_EQUIRECTANGULAR;
  std::optional<double> high_share_;
  Filter filter_ = Filter::linear;
  bool limits_detail_ = false;
  Texture reduced_;  ///< equirectangular BT.2020 nits, with mipmaps
  std::bitset<size_t{kBlocks.width} * kBlocks.height> reduced_blocks_;
  DetailGrid detail_;
  double yaw_span_radians_ = 0;
  bool wraps_ = true;
};

}  // namespace vdmeta
