#include "mux/ambisonics.hpp"

#include "base/error.hpp"
#include "isobmff/box.hpp"

namespace vdmeta {
namespace {

/// Matroska has no standard mark, so a track tag stands in for one.
constexpr const char* kAmbisonicKey = "AMBISONICS";

}  // namespace

std::optional<Bytes> make_ambisonic_tag(int channels) {
  const auto side = static_cast<int>(std::sqrt(channels));
  const int extra = channels - side * side;
  if (side < 2 || (extra != 0 && extra != 2)) return std::nullopt;
  Bytes tag{0,
            static_cast<uint8_t>(extra == 2 ? 0x80 : 0)};  // version; head-locked stereo and type
  append_big_endian(tag, side - 1, 4);
  append(tag, Bytes{0, 0});  // ACN, SN3D
  append_big_endian(tag, channels, 4);
  for (int channel = 0; channel < channels; ++channel) append_big_endian(tag, channel, 4);
  return tag;
}

std::optional<Bytes> read_ambisonic_tag(const Path& path, const AVFormatContext& format,
                                        const AVStream& track) {
  std::error_code ignored;
  if (std::string_view(format.iformat->name).starts_with("mov") &&
      std::filesystem::is_regular_file(path, ignored)) {
    File file = File::open(path);
    Box movie = within(file.name(), [&] { return read_movie(file); });
    for (Box* entry :
         within(file.name(), [&] { return sample_entries(find_track(movie, track.id)); })) {
      if (const Box* tag = entry->find("SA3D")) return tag->fields;
    }
  }
  const AVChannelLayout& layout = track.codecpar->ch_layout;
  const bool is_tagged = layout.order == AV_CHANNEL_ORDER_AMBISONIC ||
                         av_dict_get(track.metadata, kAmbisonicKey, nullptr, 0) != nullptr;
  return is_tagged ? make_ambisonic_tag(layout.nb_channels) : std::nullopt;
}

void write_ambisonic_tag(Muxer& muxer, AVStream& track, const Bytes& tag) {
  av_dict_set(&track.metadata, kAmbisonicKey, "ambix", 0);
  muxer.edit_boxes(track, [tag](Box& box) {
    for (Box* entry : sample_entries(box)) {
      std::erase_if(entry->children, [](const Box& child) { return child.type == "SA3D"; });
      entry->children.push_back({"SA3D", tag});
    }
  });
}

}  // namespace vdmeta
