#include "demux/whole_picture.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/report.hpp"
#include "ffmpeg/planar_frame.hpp"

namespace vdmeta {

void require_whole_picture(const Demuxer& film) {
  const AVStream& video = film.video();
  const Size size = film.size();
  film.require_clear(video.index);
  const auto* dolby = read_dolby_vision(video);
  const uint32_t entry = video.codecpar->codec_tag;
  const bool is_dolby_entry =
      entry == MKTAG('d', 'v', 'h', '1') || entry == MKTAG('d', 'v', 'h', 'e');
  if (dolby == nullptr ? is_dolby_entry
                       : dolby->dv_profile == 5 ||
                             (dolby->dv_profile >= 10 && dolby->dv_bl_signal_compatibility_id == 0))
    fail("{}: {}", film.name(), kDolbyRefusal);
  if (dolby != nullptr)
    report_once("note", fmt::format("{}: of Dolby Vision profile {}, only the base layer is read",
                                    film.name(), dolby->dv_profile));

  // A lens's picture is square, and half of a cubemap is three faces in a row.
  const std::vector<AVStream*> tracks = film.video_tracks();
  const auto is_twin = [&](const AVStream* other) {
    return other != &video && Size{other->codecpar->width, other->codecpar->height} == size;
  };
  const std::string extension = extension_of(film.path());
  const bool is_half = size.width == size.height || size.width >= 3 * size.height ||
                       extension == ".360" || extension == ".insv" || extension == ".osv";
  if (!film.options().video_track && is_half && std::ranges::any_of(tracks, is_twin) &&
      !film.is_format("hls") && !film.is_format("dash")) {
    fail(
        "{}: the picture seems to be split between two video tracks, as a camera records its "
        "lenses or eyes; stitch or stack them first. If one track is the whole picture, choose it "
        "with --video-track",
        film.name());
  }
}

}  // namespace vdmeta
