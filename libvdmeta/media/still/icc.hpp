// ICC profiles, through Little CMS.
#pragma once

#include <memory>
#include <optional>

#include "ffmpeg/planar_frame.hpp"

namespace vdmeta {

/// An ICC profile for sRGB. It has the same bytes each time.
Bytes srgb_profile();

class IccProfile {
 public:
  /// Nothing unless it is a sound profile for RGB or for grey.
  static std::optional<IccProfile> open(ByteView bytes);
  /// One whose curves are a plain power.
  static IccProfile of_gamma(double gamma, const Primaries& primaries);

  /// Its primaries, unless it is made of tables, and its curve, if that is one of ours.
  [[nodiscard]] const ColourOverrides& colour() const { return colour_; }

  /// The same light, with a curve and primaries of ours. `primaries` replaces those of a profile
  /// that has them.
  [[nodiscard]] PlanarFrame convert(PlanarFrame frame,
                                    const std::optional<Primaries>& primaries) const;

 private:
  explicit IccProfile(void* handle);

  std::shared_ptr<void> handle_;
  ColourOverrides colour_;
};

}  // namespace vdmeta
