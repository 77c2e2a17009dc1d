#pragma once

#include <string>

#include "layout/layout.hpp"

// Google's XML for panoramas: Photo Sphere XMP (GPano) in stills, and Spherical Video V1 in video.

namespace vdmeta {

/// From any text that holds an XMP packet, such as a whole JPEG file.
LayoutHints read_gpano(std::string_view text);
/// Empty for a layout that it cannot describe.
std::string make_gpano(const v1::Sequence& sequence, Size size);

LayoutHints read_spherical_v1(std::string_view xml);

/// Empty for a layout that it cannot describe. It has no words for a rotation.
std::string make_spherical_v1(const v1::Sequence& sequence, Size size);

}  // namespace vdmeta
