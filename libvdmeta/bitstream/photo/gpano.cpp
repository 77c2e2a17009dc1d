#include "photo/gpano.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "geometry/projection.hpp"
#include "photo/xmp.hpp"

namespace vdmeta {
namespace {

constexpr std::string_view kGpanoNamespace = "http://ns.google.com/photos/1.0/panorama/";

constexpr std::string_view kVideoNamespace = "http://ns.google.com/videos/1.0/spherical/";

/// The two vocabularies share these names.
LayoutHints read_panorama_tags(const XmlProperties& tags) {
  LayoutHints hints;
  const std::string projection = lower_case(tags.text("ProjectionType"));
  if (projection.empty() && !tags.number("FullPanoWidthPixels")) return hints;
  if (projection == "half-equirectangular") {
    hints.projection = v1::PROJECTION_VR180;
  } else if (!projection.empty() && projection != "equirectangular") {
    hints.set_odd_projection(projection.substr(0, 40));
  } else {
    // Only ratios count, since the picture may have been resized.
    const auto span = [&](const char* full, const char* part, const char* start) {
      const double whole = tags.number(full).value_or(0);
      const double length = tags.number(part).value_or(0);
      if (whole <= 0 || length <= 0) return std::pair{0.0, 1.0};
      return std::pair{tags.number(start).value_or((whole - length) / 2) / whole, length / whole};
    };
    const auto [left, width] =
        span("FullPanoWidthPixels", "CroppedAreaImageWidthPixels", "CroppedAreaLeftPixels");
    const auto [top, height] =
        span("FullPanoHeightPixels", "CroppedAreaImageHeightPixels", "CroppedAreaTopPixels");
    hints.set_extent({360 * left - 180, 90 - 180 * top, 360 * width, 180 * height});
  }
  const auto heading = tags.number("PoseHeadingDegrees");
  const auto pitch = tags.number("PosePitchDegrees");
  const auto roll = tags.number("PoseRollDegrees");
  if (heading || pitch || roll) {
    hints.rotation = {wrap_degrees(heading.value_or(0)), wrap_degrees(pitch.value_or(0)),
                      wrap_degrees(roll.value_or(0))};
    if (std::abs(hints.rotation->pitch_degrees) > 90)
      hints.rotation = pose_of(rotation_of(*hints.rotation));
  }
  return hints;
}

}  // namespace

LayoutHints read_gpano(std::string_view text) {
  // A picture's thumbnail or gain map may have a packet of its own, and that may come first.
  for (std::string_view packet; !(packet = find_xmp_packet(text)).empty();) {
    const LayoutHints hints = read_panorama_tags(read_xml_properties(packet, kGpanoNamespace));
    if (hints.projection) return hints;
    text.remove_prefix(packet.data() + packet.size() - text.data());
  }
  return {};
}

LayoutHints read_spherical_v1(std::string_view xml) {
  const XmlProperties tags = read_xml_properties(xml, kVideoNamespace);
  if (lower_case(tags.text("Spherical")) == "false") return {};
  LayoutHints hints = read_panorama_tags(tags);
  if (lower_case(tags.text("Stitched")) == "false")
    hints.set_odd_projection("an unstitched recording");
  // The first view is turned to the front. Its pitch and roll say nothing about the horizon.
  if (const double heading = tags.number("InitialViewHeadingDegrees").value_or(0);
      heading != 0 && !hints.rotation)
    hints.rotation = {wrap_degrees(-heading)};
  const std::string mode = lower_case(tags.text("StereoMode"));
  if (mode == "mono") {
    hints.stereo = v1::STEREO_MONO;
  } else if (mode == "left-right" || mode == "right-left") {
    hints.set_eyes(v1::STEREO_SIDE_BY_SIDE, mode == "right-left");
  } else if (mode == "top-bottom" || mode == "bottom-top") {
    hints.set_eyes(v1::STEREO_TOP_BOTTOM, mode == "bottom-top");
  } else if (!mode.empty()) {
    hints.odd_stereo = fmt::format("in the stereo mode {}", mode.substr(0, 40));
  }
  return hints;
}

std::string make_spherical_v1(const v1::Sequence& sequence, Size size) {
  if (!has_standard_projection(sequence) || !is_equirectangular(sequence.projection())) return "";
  std::string tags;
  const auto add = [&](const char* name, const auto& value) {
    tags += fmt::format("<GSpherical:{0}>{1}</GSpherical:{0}>", name, value);
  };
  add("Spherical", "true");
  add("Stitched", "true");
  add("StitchingSoftware", "vdmeta");
  add("ProjectionType", "equirectangular");
  if (sequence.stereo() != v1::STEREO_MONO)
    add("StereoMode", sequence.stereo() == v1::STEREO_TOP_BOTTOM ? "top-bottom" : "left-right");
  if (sequence.projection() == v1::PROJECTION_VR180) {
    add("FullPanoWidthPixels", 2 * size.width);
    add("FullPanoHeightPixels", size.height);
    add("CroppedAreaImageWidthPixels", size.width);
    add("CroppedAreaImageHeightPixels", size.height);
    add("CroppedAreaLeftPixels", size.width / 2);
    add("CroppedAreaTopPixels", 0);
  }
  return fmt::format(
      R"(<?xml version="1.0"?><rdf:SphericalVideo xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:GSpherical="{}">{}</rdf:SphericalVideo>)",
      kVideoNamespace, tags);
}

std::string make_gpano(const v1::Sequence& sequence, Size size) {
  const bool is_half = sequence.projection() == v1::PROJECTION_VR180;
  if (sequence.stereo() != v1::STEREO_MONO || !(is_half || rows_wrap(sequence.projection())))
    return "";
  const v1::Rotation& turn = sequence.rotation();
  return fmt::format(R"(<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/"
 GPano:ProjectionType="equirectangular" GPano:UsePanoramaViewer="True"
 GPano:FullPanoWidthPixels="{0}" GPano:FullPanoHeightPixels="{2}"
 GPano:CroppedAreaImageWidthPixels="{1}" GPano:CroppedAreaImageHeightPixels="{2}"
 GPano:CroppedAreaLeftPixels="{3}" GPano:CroppedAreaTopPixels="0"
 GPano:PoseHeadingDegrees="{4:.3f}" GPano:PosePitchDegrees="{5:.3f}"
 GPano:PoseRollDegrees="{6:.3f}"/>
</rdf:RDF>
</x:xmpmeta>)",
                     size.width * (is_half ? 2 : 1), size.width, size.height,
                     is_half ? size.width / 2 : 0, std::fmod(turn.yaw() + 360.0, 360), turn.pitch(),
                     turn.roll());
}

}  // namespace vdmeta
