#include "codec/codecs.hpp"
#include "base/text.hpp"

#include <algorithm>
#include <array>

namespace vdmeta {

std::span<const CodecTraits> all_codecs() {
  constexpr std::array kVuiOptions{"colour_primaries", "transfer_characteristics",
                                   "matrix_coefficients", "video_full_range_flag"};
  // In the order of the enum.
  static const std::array table{
      // FFmpeg's default sample entry, hev1, is refused by Apple's players.
      CodecTraits{.codec = Codec::hevc,
                  .name = "hevc",
                  .title = "HEVC",
                  .id = AV_CODEC_ID_HEVC,
                  .extensions = {".hevc", ".h265", ".265"},
                  .sample_entry = MKTAG('h', 'v', 'c', '1'),
                  .header_filter = "hevc_metadata",
                  .colour_options = kVuiOptions,
                  .codes_stills = true,
                  .hides_rows = true,
                  .default_crf = 20,
                  .highest_crf = 51,
                  .crf_step = 0.125,
                  .controls_rate = true,
                  .make_encoder = make_x265_encoder,
                  .params_flag = "--x265-params",
                  .params = &CodecOptions::x265_params},
      CodecTraits{.codec = Codec::h264,
                  .name = "h264",
                  .title = "H.264",
                  .id = AV_CODEC_ID_H264,
                  .extensions = {".h264", ".264", ".avc"},
                  .sample_entry = MKTAG('a', 'v', 'c', '1'),
                  .header_filter = "h264_metadata",
                  .colour_options = kVuiOptions,
                  .hides_rows = true,
                  .default_crf = 20,
                  .highest_crf = 51,
                  .crf_step = 0.125,
                  .controls_rate = true,
                  .make_encoder = make_x264_encoder,
                  .params_flag = "--x264-params",
                  .params = &CodecOptions::x264_params},
      CodecTraits{.codec = Codec::av1,
                  .name = "av1",
                  .title = "AV1",
                  .id = AV_CODEC_ID_AV1,
                  .sample_entry = MKTAG('a', 'v', '0', '1'),
                  .header_filter = "av1_metadata",
                  .colour_options = {"color_primaries", "transfer_characteristics",
                                     "matrix_coefficients", "color_range"},
                  .fits_webm = true,
                  .default_crf = 24,
                  .highest_crf = 63,
                  .crf_step = 0.25,
                  .make_encoder = make_av1_encoder,
                  .params_flag = "--svtav1-params",
                  .params = &CodecOptions::svtav1_params},
  };
  static_assert(std::tuple_size_v<decltype(table)> == kCodecCount);
  return table;
}

const CodecTraits& traits_of(Codec codec) { return all_codecs()[static_cast<size_t>(codec)]; }

double crf_of(const CodecOptions& options) {
  return options.crf.value_or(traits_of(options.codec).default_crf);
}

const CodecTraits* find_codec(AVCodecID id) {
  const auto found = std::ranges::find(all_codecs(), id, &CodecTraits::id);
  return found == all_codecs().end() ? nullptr : &*found;
}

const CodecTraits* find_codec(std::string_view extension) {
  for (const CodecTraits& codec : all_codecs()) {
    if (std::ranges::count(codec.extensions, extension) > 0) return &codec;
  }
  return nullptr;
}

std::string codec_titles() {
  std::vector<std::string> titles;
  for (const CodecTraits& codec : all_codecs()) titles.emplace_back(codec.title);
  return one_of(titles);
}

std::string codec_titles(const DeliveryTarget& target) {
  std::vector<std::string> titles;
  titles.reserve(target.codecs.size());
  for (const CodecLimits& limits : target.codecs)
    titles.emplace_back(traits_of(limits.codec).title);
  return one_of(titles);
}

}  // namespace vdmeta
