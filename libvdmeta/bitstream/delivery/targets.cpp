#include "delivery/targets.hpp"

#include <algorithm>
#include <array>

namespace vdmeta {

namespace {

// The limits of levels, from the codecs' own tables.
constexpr double kLevel6Samples = 35'651'584;
constexpr double kLevel61SampleRate = 2'139'095'040;
constexpr double kLevel62SampleRate = 4'278'190'080;

constexpr CodecLimits hevc_8k(double bits_per_second) {
  return {Codec::hevc, 10, 8192, kLevel6Samples, kLevel61SampleRate, 6.1, bits_per_second};
}

/// Hardware decodes neither 10 bits nor level 6 in H.264.
constexpr CodecLimits h264_4k(double bits_per_second) {
  return {Codec::h264, 8, 4096, 9'437'184, 530'841'600, 5.2, bits_per_second};
}

constexpr CodecLimits top_level(Codec codec, double bits_per_second) {
  return {codec, 10, 8192, kLevel6Samples, kLevel62SampleRate, 6.2, bits_per_second};
}

}  // namespace

bool CodecLimits::holds(Size size, double frames_per_second) const {
  // Levels count whole blocks.
  const auto padded = [](int side) { return (side + 15) / 16 * 16; };
  const auto coded = static_cast<double>(Size{padded(size.width), padded(size.height)}.area());
  return std::max(size.width, size.height) <= longest_side && coded <= samples &&
         coded * frames_per_second <= samples_per_second;
}

const CodecLimits* DeliveryTarget::limits_for(Codec codec) const {
  const auto found = std::ranges::find(codecs, codec, &CodecLimits::codec);
  return found == codecs.end() ? nullptr : &*found;
}

std::span<const DeliveryTarget> all_targets() {
  using enum SphereTags;
  static const std::array table{
      DeliveryTarget{"web",
                     "a web browser",
                     {h264_4k(40e6), {Codec::av1, 10, 4096, 8'912'896, 534'773'760, 5.1, 40e6}},
                     "hevc,av1,h264:sdr",
                     {"mov", "matroska"},
                     2,
                     12,
                     optional},
      DeliveryTarget{"quest2",
                     "Meta Quest 2",
                     {hevc_8k(120e6), h264_4k(120e6)},
                     "hevc",
                     {"mov", "matroska", "mpegts"},
                     2,
                     12,
                     optional},
      DeliveryTarget{"quest3",
                     "Meta Quest 3",
                     {hevc_8k(120e6),
                      {Codec::av1, 10, 8192, kLevel6Samples, kLevel61SampleRate, 6.1, 100e6},
                      h264_4k(120e6)},
                     "hevc",
                     {"mov", "matroska", "mpegts"},
                     2,
                     12,
                     optional},
      DeliveryTarget{
          "vision-pro", "Apple Vision Pro", {hevc_8k(120e6)}, "hevc", {"mov"}, 2, 2, apple},
      DeliveryTarget{"youtube",
                     "YouTube",
                     {top_level(Codec::hevc, 300e6), top_level(Codec::av1, 300e6),
                      top_level(Codec::h264, 300e6)},
                     "hevc",
                     {"mov", "matroska"},
                     0.5,
                     12,
                     spherical},
      DeliveryTarget{"pc",
                     "a PC's graphics card",
                     {top_level(Codec::hevc, 240e6), top_level(Codec::av1, 160e6), h264_4k(240e6)},
                     "hevc",
                     {"mov", "matroska", "mpegts"},
                     2,
                     12,
                     optional},
  };
  return table;
}

const DeliveryTarget& web_target() { return all_targets().front(); }

}  // namespace vdmeta
