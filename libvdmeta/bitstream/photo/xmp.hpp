// The RDF/XML that XMP and Spherical Video V1 are written in.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace vdmeta {

/// The properties of one namespace, by their names without a prefix.
struct XmlProperties {
  std::map<std::string, std::string, std::less<>> values;

  /// Without the blanks around it, or "" if it is absent.
  [[nodiscard]] std::string_view text(std::string_view name) const;
  [[nodiscard]] std::optional<double> number(std::string_view name) const;
};

/// The first XMP packet in some bytes, such as a whole JPEG file, or "".
std::string_view find_xmp_packet(std::string_view bytes);

/// Attributes and elements alike, whatever their prefix. Of damaged XML, what comes before the
/// damage is read.
XmlProperties read_xml_properties(std::string_view xml, std::string_view name_space);

}  // namespace vdmeta
