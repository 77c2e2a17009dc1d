#include "isobmff/track_tags.hpp"

#include <algorithm>
#include <cmath>

#include "layout/layout.hpp"
#include "photo/gpano.hpp"

namespace vdmeta {

namespace {

constexpr const char* kApplePlace = "Apple's vexu box";

/// The child at a path of boxes that hold only boxes, or null.
Box* descend(Box& box, std::initializer_list<const char*> path) {
  Box* at = &box;
  for (const char* type : path) {
    if (at != &box) at->open(0);
    at = at->find(type);
    if (at == nullptr) break;
  }
  return at;
}

/// The four letters after a full box's version, or "".
std::string_view kind_in(const Box* box) {
  return box == nullptr || box->fields.size() < 8 ? "" : as_text(box->fields).substr(4, 4);
}

double signed_field(const Box& box, size_t index) {
  return static_cast<int32_t>(box.get(4 * index, 4));
}

}  // namespace

void read_equirectangular_bounds(ByteView content, LayoutHints& hints) {
  const auto share = [&](size_t index) {
    return content.size() < 20
               ? 0
               : std::ldexp(read_big_endian(content.subspan(4 + 4 * index, 4)), -32);
  };
  hints.set_extent({360 * share(2) - 180, 90 - 180 * share(0), 360 * (1 - share(2) - share(3)),
                    180 * (1 - share(0) - share(1))});
}

void read_cubemap_layout(ByteView content, LayoutHints& hints) {
  hints.projection = v1::PROJECTION_CUBEMAP;
  if (content.size() >= 12 && read_big_endian(content.subspan(4, 8)) != 0)
    hints.set_odd_projection("a cubemap with padding, or with another order of faces");
}

LayoutHints read_spherical_v2(Box& entry) {
  LayoutHints hints;
  if (const Box* stereo = entry.find("st3d")) {
    const uint64_t mode = stereo->get(4, 1);
    if (mode <= 2) hints.set_eyes(static_cast<v1::Stereo>(mode), false);  // the same numbers
    if (mode == 4) hints.set_eyes(v1::STEREO_SIDE_BY_SIDE, true);
    if (!hints.stereo) hints.odd_stereo = "in a custom stereo layout";
  }
  if (descend(entry, {"sv3d", "proj"}) == nullptr) return hints;
  const auto part = [&](const char* type) { return descend(entry, {"sv3d", "proj", type}); };
  if (const Box* bounds = part("equi")) {
    read_equirectangular_bounds(bounds->fields, hints);
  } else if (const Box* cube = part("cbmp")) {
    read_cubemap_layout(cube->fields, hints);
  } else {
    hints.set_odd_projection(
        part("mshp") != nullptr || part("ytmp") != nullptr ? "a mesh" : "of an unknown kind");
  }
  if (const Box* pose = part("prhd")) {
    const auto angle = [&](size_t index) { return signed_field(*pose, index) / kFixedPointDegree; };
    hints.rotation = with_opposite_yaw({angle(1), angle(2), angle(3)});
  }
  return hints;
}

LayoutHints read_apple_tags(Box& entry) {
  constexpr uint64_t kReversed = 8;
  LayoutHints hints;
  if (entry.find("vexu") == nullptr) return hints;
  const std::string kind(kind_in(descend(entry, {"vexu", "proj", "prji"})));
  if (kind == "equi") {
    hints.set_extent({});
  } else if (kind == "hequ") {
    hints.projection = v1::PROJECTION_VR180;
  } else if (!kind.empty()) {
    hints.set_odd_projection(kind == "rect" ? "a flat picture" : "a fisheye or wide-angle lens's");
  }
  const Box* eyes = descend(entry, {"vexu", "eyes", "stri"});
  const bool is_reversed = eyes != nullptr && (eyes->get(4, 1) & kReversed) != 0;
  const std::string_view packing = kind_in(descend(entry, {"vexu", "pack", "pkin"}));
  if (packing == "side" || packing == "over") {
    hints.set_eyes(packing == "side" ? v1::STEREO_SIDE_BY_SIDE : v1::STEREO_TOP_BOTTOM,
                   is_reversed);
  } else if (entry.find("lhvC") != nullptr) {
    hints.stereo = v1::STEREO_MONO;  // the other eye is another layer
  }
  return hints;
}

LayoutHints read_older_sphere_box(const Box& box) {
  const std::string_view text = as_text(box.fields);
  if (box.type != "uuid" || !text.starts_with(kSphericalV1Uuid)) return {};
  return read_spherical_v1(text.substr(kSphericalV1Uuid.size()));
}

Crop read_clean_aperture(Box& entry) {
  const Box* aperture = entry.find("clap");
  if (aperture == nullptr) return {};
  // Each axis has a length, and how far its centre is from the picture's.
  const auto edges = [&](size_t axis) {
    const auto ratio = [&](size_t index) {
      return signed_field(*aperture, index) / std::max(1.0, signed_field(*aperture, index + 1));
    };
    const auto whole = static_cast<double>(entry.get(24 + 2 * axis, 2));
    const double length = std::clamp(std::round(ratio(2 * axis)), 0.0, whole);
    if (length == 0) return std::pair{0, 0};
    const double before =
        std::clamp(std::floor((whole - length) / 2 + ratio(4 + 2 * axis)), 0.0, whole - length);
    return std::pair{static_cast<int>(before), static_cast<int>(whole - length - before)};
  };
  const auto [left, right] = edges(0);
  const auto [top, bottom] = edges(1);
  return {left, top, right, bottom};
}

Statements read_track_tags(Box& track) {
  Statements statements;
  const std::vector<Box*> entries = sample_entries(track);
  if (!entries.empty()) {
    statements = {{Origin::container, "Spherical Video V2", read_spherical_v2(*entries[0])},
                  {Origin::container, kApplePlace, read_apple_tags(*entries[0])}};
    if (const Crop crop = read_clean_aperture(*entries[0]); crop != Crop())
      statements.push_back({Origin::container, "the clean aperture", {.crop = crop}});
  }
  for (const Box* box : track.all("uuid"))
    statements.push_back({Origin::container, "Spherical Video V1", read_older_sphere_box(*box)});
  return statements;
}

bool has_apple_tags(const Statements& statements) {
  return std::ranges::any_of(statements, [](const Statement& one) {
    return one.place == std::string_view(kApplePlace) && one.hints.projection;
  });
}

bool is_encrypted(Box& track) {
  Box* descriptions = track.find("mdia/minf/stbl/stsd");
  if (descriptions == nullptr) return false;
  descriptions->open(8);
  return std::ranges::any_of(descriptions->children, [](const Box& entry) {
    return entry.type.starts_with("enc") || entry.type.starts_with("drm");
  });
}

int count_edit_parts(Box& track) {
  const Box* list = descend(track, {"edts", "elst"});
  if (list == nullptr) return 1;
  const size_t width = list->version() == 1 ? 8 : 4;
  int parts = 0;
  // A media time of -1 is a pause.
  for (uint64_t entry = 0; entry < list->get(4, 4); ++entry)
    parts += static_cast<int>(list->get(8 + entry * (2 * width + 4) + width, 1) != 0xff);
  return parts;
}

}  // namespace vdmeta
