#include "image/exr_layers.hpp"

#include <ImfChannelList.h>
#include <ImfHeader.h>
#include <ImfMultiPartInputFile.h>
#include <ImfMultiView.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"

namespace vdmeta {
namespace {

/// Full names by the last part of the name, in lower case.
using Channels = std::map<std::string, std::string>;

/// Fills in the layer's channels, if they make a picture.
bool assign_channels(const Channels& channels, ExrLayer& layer) {
  using Names = std::array<const char*, 3>;
  for (const Names& names : {Names{"r", "g", "b"}, {"red", "green", "blue"}, {"y", "ry", "by"}}) {
    if (!std::ranges::all_of(names, [&](const char* name) { return channels.contains(name); })) {
      continue;
    }
    layer.channels = {channels.at(names[0]), channels.at(names[1]), channels.at(names[2])};
    layer.is_colour = true;
    layer.is_luminance_chroma = channels.contains("ry");
    return true;
  }
  for (const char* grey : {"y", "g", "r", "b"}) {
    if (!channels.contains(grey) || channels.contains("x")) continue;
    layer.channels.fill(channels.at(grey));
    return true;
  }
  return false;
}

void add_part(const Imf::Header& header, int part, std::vector<ExrLayer>& layers) {
  std::map<std::string, Channels> by_prefix;
  for (auto it = header.channels().begin(); it != header.channels().end(); ++it) {
    const std::string name = it.name();
    const size_t dot = name.rfind('.');
    by_prefix[dot == std::string::npos ? "" : name.substr(0, dot)]
             [lower_case(name.substr(dot + 1))] = name;
  }
  for (const auto& [prefix, channels] : by_prefix) {
    ExrLayer layer{part, "", header.hasView() ? header.view() : "", prefix};
    if (!assign_channels(channels, layer)) continue;
    std::string bare = layer.channels[0];
    if (Imf::hasMultiView(header)) layer.view = Imf::viewFromChannelName(bare, multiView(header));
    bare = Imf::removeViewName(bare, layer.view);
    if (const size_t dot = bare.rfind('.'); dot != std::string::npos)
      layer.name = bare.substr(0, dot);
    if (layer.name.empty() && header.hasName()) {
      layer.name = header.name();
      const std::string ending = layer.name.substr(layer.name.find_last_of("._") + 1);
      if (ending == layer.view) {
        layer.name.resize(layer.name.size() - std::min(layer.name.size(), ending.size() + 1));
      }
    }
    layers.push_back(layer);
  }
}

std::string last_part(const ExrLayer& layer) {
  return lower_case(layer.name.substr(layer.name.rfind('.') + 1));
}

std::optional<std::string> find_beauty(const std::vector<ExrLayer>& layers) {
  for (const char* usual :
       {"", "beauty", "combined", "rgba", "rgb", "color", "colour", "main", "final", "image"}) {
    for (const ExrLayer& layer : layers) {
      if (layer.is_colour && last_part(layer) == usual) return layer.name;
    }
  }
  const auto is_root = [](const ExrLayer& layer) {
    return layer.part == 0 && layer.prefix.empty();
  };
  if (const auto root = std::ranges::find_if(layers, is_root); root != layers.end()) {
    return root->name;
  }
  const auto is_other = [&](const ExrLayer& layer) { return layer.name != layers[0].name; };
  return std::ranges::any_of(layers, is_other) ? std::nullopt : std::optional(layers[0].name);
}

std::optional<std::string> find_named(const std::vector<ExrLayer>& layers,
                                      const std::string& wanted) {
  std::set<std::string> close;
  for (const ExrLayer& layer : layers) {
    if (layer.name == wanted) return wanted;
    const std::string lower = lower_case(wanted);
    if (lower_case(layer.name) == lower || last_part(layer) == lower) close.insert(layer.name);
  }
  return close.size() == 1 ? std::optional(*close.begin()) : std::nullopt;
}

/// The layers and views that are not read when this layer is.
std::string name_others(const std::vector<ExrLayer>& layers, const std::string& name,
                        bool has_deep) {
  std::set<std::string> others;
  std::vector<std::string> views;
  for (const ExrLayer& layer : layers) {
    if (layer.name == name) views.push_back(layer.view);
    if (layer.name != name) others.insert(layer.name.empty() ? "(default)" : layer.name);
  }
  const bool is_stereo =
      std::ranges::count(views, "left") > 0 && std::ranges::count(views, "right") > 0;
  for (const std::string& view : views) {
    const bool is_read = is_stereo ? view == "left" || view == "right" : view == views.front();
    if (!is_read && !view.empty()) others.insert("the view " + view);
  }
  if (has_deep) others.insert("deep data");
  return fmt::format("{}", fmt::join(others, ", "));
}

}  // namespace

std::vector<ExrLayer> choose_exr_layer(const Imf::MultiPartInputFile& file,
                                       const std::string& wanted) {
  std::vector<ExrLayer> layers;
  bool has_deep = false;
  for (int part = 0; part < file.parts(); ++part) {
    const Imf::Header& header = file.header(part);
    if (header.hasType() && Imf::isDeepData(header.type())) {
      has_deep = true;
    } else {
      add_part(header, part, layers);
    }
  }
  if (layers.empty() && has_deep) {
    fail("this is a deep OpenEXR file; flatten it first, as with `oiiotool IN --flatten -o OUT`");
  }
  if (layers.empty()) fail("there are no colour or luminance channels");

  const auto name = wanted.empty() ? find_beauty(layers) : find_named(layers, wanted);
  if (!name) {
    std::set<std::string> names;
    for (const ExrLayer& layer : layers)
      names.insert(layer.name.empty() ? "(default)" : layer.name);
    fail("{}; choose one with --layer: {}",
         wanted.empty() ? "no layer is clearly the beauty"
                        : fmt::format("no single layer is called \"{}\"", wanted),
         fmt::join(names, ", "));
  }
  const std::string others = name_others(layers, *name, has_deep);
  std::erase_if(layers, [&](const ExrLayer& layer) { return layer.name != *name; });
  for (ExrLayer& layer : layers) layer.others = others;
  const auto left = std::ranges::find(layers, "left", &ExrLayer::view);
  const auto right = std::ranges::find(layers, "right", &ExrLayer::view);
  if (left != layers.end() && right != layers.end()) return {*left, *right};
  return {layers.front()};
}

}  // namespace vdmeta
