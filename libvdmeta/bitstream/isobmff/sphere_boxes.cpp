#include "isobmff/sphere_boxes.hpp"
#include "isobmff/track_tags.hpp"
#include "photo/gpano.hpp"

#include <algorithm>

namespace vdmeta {
namespace {

/// A full box of version 0 with 32-bit fields.
Box full_box(const char* type, std::initializer_list<int64_t> values) {
  Box box{type, Bytes(4)};
  for (const int64_t value : values) append_big_endian(box.fields, value, 4);
  return box;
}

Box spherical_box(const v1::Sequence& sequence) {
  Box header = full_box("svhd", {});
  append(header.fields, as_bytes("vdmeta"));
  header.fields.push_back(0);
  const auto [yaw, pitch, roll] = with_opposite_yaw(pose_of(sequence.rotation()));
  const Box pose =
      full_box("prhd", {to_fixed_point(yaw), to_fixed_point(pitch), to_fixed_point(roll)});
  const int64_t side = sequence.projection() == v1::PROJECTION_VR180 ? kVr180Bound : 0;
  const Box mapping = is_cube(sequence.projection()) ? full_box("cbmp", {0, 0})
                                                     : full_box("equi", {0, 0, side, side});
  return {"sv3d", {}, {header, {"proj", {}, {pose, mapping}}}};
}

bool is_decoder_config(const Box& box) {
  return box.type == "hvcC" || box.type == "avcC" || box.type == "av1C";
}

bool contradicts(LayoutHints hints, const v1::Sequence& sequence) {
  if (hints.rotation && has_unconverted_yaw(*hints.rotation, pose_of(sequence.rotation())))
    hints.rotation.reset();
  return find_conflict(hints, sequence) || hints.is_right_eye_first.value_or(false) ||
         hints.extent.value_or(Extent()) != Extent();
}

/// One that is true stays, since it may name the camera or the stitcher.
void set_older_sphere_box(Box& track, const v1::Sequence& sequence, Size size) {
  std::erase_if(track.children, [&](const Box& box) {
    LayoutHints hints = read_older_sphere_box(box);
    if (hints.projection && !hints.stereo) hints.stereo = v1::STEREO_MONO;
    return contradicts(hints, sequence);
  });
  const std::string xml = make_spherical_v1(sequence, size);
  const auto is_one = [](const Box& box) {
    return read_older_sphere_box(box).projection.has_value();
  };
  if (xml.empty() || std::ranges::any_of(track.children, is_one)) return;
  Box& box = track.children.emplace_back(Box{"uuid"});
  append(box.fields, as_bytes(kSphericalV1Uuid));
  append(box.fields, as_bytes(xml));
}

}  // namespace

void clear_display_matrix(Box& header) {
  const size_t at = header.type == "tkhd" ? 40 : 36;
  constexpr std::array<uint32_t, 9> kIdentity{0x10000, 0, 0, 0, 0x10000, 0, 0, 0, 0x40000000};
  for (size_t index = 0; index < kIdentity.size(); ++index)
    header.put(at + (header.version() == 1 ? 12 : 0) + 4 * index, 4, kIdentity[index]);
}

void set_sphere_boxes(Box& track, const v1::Sequence& sequence) {
  const std::vector<Box*> entries = sample_entries(track);
  if (entries.empty()) return;
  // Google's boxes have no words for eyes that are layers, and would call the film mono.
  const bool has_layers = entries[0]->find("lhvC") != nullptr;
  if (has_layers &&
      read_apple_tags(*entries[0]).projection.value_or(v1::PROJECTION_OTHER) ==
          sequence.projection() &&
      !sequence.has_rotation())
    return;
  set_older_sphere_box(
      track, sequence,
      {static_cast<int>(entries[0]->get(24, 2)), static_cast<int>(entries[0]->get(26, 2))});
  std::vector<Box> wanted;
  if (is_plain_picture(sequence) && !has_layers) {
    wanted.push_back(full_box("st3d", {}));
    wanted.back().fields.push_back(static_cast<uint8_t>(sequence.stereo()));  // the same numbers
  }
  if (has_standard_projection(sequence)) wanted.push_back(spherical_box(sequence));
  for (Box* entry : entries) {
    std::vector<Box>& boxes = entry->children;
    const auto remove = [&](const char* type) {
      std::erase_if(boxes, [&](const Box& box) { return box.type == type; });
    };
    if (!has_layers && contradicts(read_apple_tags(*entry), sequence)) remove("vexu");
    if (read_clean_aperture(*entry) != Crop()) remove("clap");
    const LayoutHints present = read_spherical_v2(*entry);
    if (present.projection == v1::PROJECTION_OTHER && !contradicts(present, sequence)) continue;
    remove("st3d");
    remove("sv3d");
    // They belong after the decoder configuration, and before optional boxes.
    const auto config = std::ranges::find_if(boxes, is_decoder_config);
    boxes.insert(config == boxes.end() ? config : config + 1, wanted.begin(), wanted.end());
  }
}

bool has_apple_projection(const v1::Sequence& sequence) {
  return is_plain_picture(sequence) && (sequence.projection() == v1::PROJECTION_EQUIRECTANGULAR ||
                                        sequence.projection() == v1::PROJECTION_VR180);
}

void set_apple_boxes(Box& track, const v1::Sequence& sequence) {
  if (!has_apple_projection(sequence)) return;
  const auto kind_box = [](const char* outer, const char* inner, const char* kind) {
    Box box = full_box(inner, {});
    append(box.fields, as_bytes(kind));
    return Box{outer, {}, {box}};
  };
  Box usage{"vexu"};
  usage.children.push_back(
      kind_box("proj", "prji", sequence.projection() == v1::PROJECTION_VR180 ? "hequ" : "equi"));
  if (sequence.stereo() != v1::STEREO_MONO) {
    constexpr uint8_t kBothEyes = 3;
    usage.children.push_back({"eyes", {}, {{"stri", {0, 0, 0, 0, kBothEyes}}}});
    usage.children.push_back(
        kind_box("pack", "pkin", sequence.stereo() == v1::STEREO_SIDE_BY_SIDE ? "side" : "over"));
  }
  for (Box* entry : sample_entries(track)) {
    std::erase_if(entry->children, [](const Box& box) { return box.type == "vexu"; });
    entry->children.push_back(usage);
  }
}

void set_colour_boxes(Box& track, int primaries, int transfer, int matrix, bool full_range) {
  for (Box* entry : sample_entries(track)) {
    const auto has_code_points = [](const Box& box) {
      return box.type == "colr" && as_text(box.fields).starts_with("ncl");
    };
    if (std::ranges::none_of(entry->children, has_code_points))
      entry->children.push_back({"colr", {'n', 'c', 'l', 'x', 0, 0, 0, 0, 0, 0, 0}});
    for (Box* colour : entry->all("colr")) {
      if (!has_code_points(*colour)) continue;
      colour->put(4, 2, primaries);
      colour->put(6, 2, transfer);
      colour->put(8, 2, matrix);
      if (colour->fields.size() > 10) colour->put(10, 1, full_range ? 0x80 : 0);
    }
  }
}

std::string in_band_entry_type(std::string_view type) {
  constexpr std::array<std::pair<std::string_view, const char*>, 4> kTwins{
      {{"hvc1", "hev1"}, {"dvh1", "dvhe"}, {"avc1", "avc3"}, {"dva1", "dvav"}}};
  const auto found = std::ranges::find(kTwins, type, [](const auto& twins) { return twins.first; });
  return found == kTwins.end() ? std::string(type) : found->second;
}

void edit_sample_entries(Box& track, bool allows_sets,
                         const std::function<Bytes(ByteView)>& edit_config) {
  for (Box* entry : sample_entries(track)) {
    if (allows_sets) entry->type = in_band_entry_type(entry->type);
    for (Box& box : entry->children) {
      if (is_decoder_config(box)) box.fields = edit_config(box.fields);
    }
  }
}

void end_edit_list(Box& track, double seconds) {
  track.at("edts").open(0);
  Box& list = track.at("edts/elst");
  const size_t width = list.version() == 1 ? 8 : 4;
  auto left = static_cast<uint64_t>(seconds * 1000);
  for (uint64_t entry = 0; entry < list.get(4, 4); ++entry) {
    const size_t at = 8 + entry * (2 * width + 4);
    list.put(at, width, std::min(left, list.get(at, width)));
    left -= list.get(at, width);
  }
}

}  // namespace vdmeta
