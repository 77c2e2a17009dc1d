#include "photo/xmp.hpp"

#include <pugixml.hpp>
#include <set>

#include "base/text.hpp"

namespace vdmeta {
namespace {

/// pugixml walks without recursion, so no depth of nesting can exhaust the stack.
class PropertyFinder final : public pugi::xml_tree_walker {
 public:
  explicit PropertyFinder(std::string_view name_space) : name_space_(name_space) {}

  bool for_each(pugi::xml_node& node) override {
    constexpr std::string_view kDeclaration = "xmlns:";
    for (const pugi::xml_attribute& attribute : node.attributes()) {
      const std::string_view name = attribute.name();
      if (name.starts_with(kDeclaration) && attribute.value() == name_space_)
        prefixes_.emplace(name.substr(kDeclaration.size()));
    }
    for (const pugi::xml_attribute& attribute : node.attributes())
      take(attribute.name(), attribute.value());
    std::string text = node.text().get();
    // The items of a list are joined by commas.
    for (const pugi::xml_node& item : node.child("rdf:Seq").children("rdf:li"))
      text += (text.empty() ? "" : ",") + std::string(item.text().get());
    take(node.name(), text);
    return true;
  }

  XmlProperties found;

 private:
  void take(std::string_view name, std::string_view value) {
    const size_t colon = name.find(':');
    if (colon != std::string_view::npos && prefixes_.contains(name.substr(0, colon)))
      found.values.emplace(name.substr(colon + 1), trim(value));
  }

  std::string_view name_space_;
  std::set<std::string, std::less<>> prefixes_;
};

}  // namespace

std::string_view XmlProperties::text(std::string_view name) const {
  const auto found = values.find(name);
  return found == values.end() ? std::string_view() : found->second;
}

std::optional<double> XmlProperties::number(std::string_view name) const {
  return parse_number(text(name));
}

std::string_view find_xmp_packet(std::string_view bytes) {
  constexpr std::string_view kEnd = "</rdf:RDF>";
  const size_t rdf = bytes.find("<rdf:RDF");
  const size_t end = bytes.find(kEnd, rdf);
  if (end == std::string_view::npos) return {};
  // A namespace may be declared on the wrapper.
  const size_t start = std::min(bytes.rfind("<x:xmpmeta", rdf), rdf);
  return bytes.substr(start, end + kEnd.size() - start);
}

XmlProperties read_xml_properties(std::string_view xml, std::string_view name_space) {
  pugi::xml_document document;
  (void)document.load_buffer(xml.data(), xml.size());
  PropertyFinder finder(name_space);
  document.traverse(finder);
  return std::move(finder.found);
}

}  // namespace vdmeta
