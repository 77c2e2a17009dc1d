#include "serve/browser_advice.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {

namespace {

/// What it is, as in "HEVC", if many browsers cannot decode that.
std::optional<std::string> video_obstacle(const Path& path) {
  const Demuxer video(path, {});
  const AVCodecParameters& parameters = *video.video().codecpar;
  if (parameters.codec_id == AV_CODEC_ID_VP9) return std::nullopt;
  const CodecTraits* codec = find_codec(parameters.codec_id);
  if (codec == nullptr) return avcodec_get_name(parameters.codec_id);
  const CodecLimits* limits = web_target().limits_for(codec->codec);
  if (limits == nullptr) return codec->title;
  const AVPixFmtDescriptor* format =
      av_pix_fmt_desc_get(static_cast<AVPixelFormat>(parameters.format));
  if (format != nullptr && format->comp[0].depth > limits->depth)
    return fmt::format("{}-bit {}", format->comp[0].depth, codec->title);
  if (limits->holds(video.size(), av_q2d(video.frame_rate()))) return std::nullopt;
  return fmt::format("{} at {}x{}", codec->title, parameters.width, parameters.height);
}

std::optional<std::string> package_obstacle(const Path& path) {
  const std::optional<Manifest> manifest = open_manifest(path, {});
  const auto plays_anywhere = [](const Rendition& video) {
    const CodecTraits* codec = codec_of(video);
    const CodecLimits* limits = codec == nullptr ? nullptr : web_target().limits_for(codec->codec);
    return limits != nullptr && limits->holds(video.size, video.frame_rate) &&
           (limits->depth > 8 || video.video_range == "SDR");
  };
  if (!manifest || std::ranges::any_of(manifest->videos, plays_anywhere)) return std::nullopt;
  return "any of its rungs";
}

}  // namespace

void warn_of_unplayable_films(const Catalogue& catalogue) {
  // Each must be opened, and the server should not be kept waiting.
  constexpr size_t kMostLookedAt = 100;
  const std::vector<CatalogueEntry> films = catalogue.list();
  if (films.size() > kMostLookedAt)
    note("only the first {} films are checked for what browsers decode", kMostLookedAt);
  for (const CatalogueEntry& film : std::span(films).first(std::min(films.size(), kMostLookedAt))) {
    const Path path = catalogue.find(film.name).value_or("");
    try {
      const std::optional<std::string> obstacle = [&] {
        const Silence silence;
        return film.package.empty() ? video_obstacle(path) : package_obstacle(path);
      }();
      if (!obstacle) continue;
      warn(
          "{}: many browsers cannot decode {}; `vdmeta package {} -o DIR` makes a package that "
          "also holds 8-bit H.264",
          film.name, *obstacle, film.package.empty() ? shell_quoted(path.string()) : "MASTER");
    } catch (const Error& error) {
      warn("{}", error.what());
    }
  }
}

}  // namespace vdmeta
