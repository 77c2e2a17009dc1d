#include "input/open_source.hpp"

#include "base/error.hpp"
#include "filter/bracket_source.hpp"
#include "filter/fisheye_source.hpp"
#include "filter/plain_source.hpp"
#include "filter/studio_source.hpp"
#include "input/file_sequence.hpp"
#include "input/image_source.hpp"
#include "input/video_source.hpp"

namespace vdmeta {
namespace {

bool is_one_still(const Path& path) {
  std::error_code ignored;
  return !is_stream(path) && std::filesystem::exists(path, ignored) && is_still_file(path);
}

std::unique_ptr<Source> open_stored(const Path& path, const SourceOptions& options) {
  if (names_sequence(path))
    return std::make_unique<ImageSource>(path, list_sequence(path), false, options);
  if (is_one_still(path))
    return std::make_unique<ImageSource>(
        options.demux.name.empty() ? path : Path(options.demux.name), std::vector{path}, true,
        options);
  return std::make_unique<VideoSource>(path, options);
}

}  // namespace

std::unique_ptr<Source> open_source(const Path& path, const SourceOptions& options) {
  const auto open_plain = [&](const SourceOptions& chosen) {
    return make_plain(open_stored(path, chosen), chosen);
  };
  std::unique_ptr<Source> source = options.studio.is_given()
                                       ? open_with_studio_colour(options, open_plain)
                                       : open_plain(options);
  if (source->info().layout.lens && options.unwraps_fisheye) {
    source = unwrap_fisheye(std::move(source), options);
  } else if (!source->info().layout.lens &&
             (options.layout.lens_fov_degrees || !options.lens_circles.empty())) {
    fail_usage("--lens-fov and --lens-circle need --projection fisheye");
  }
  return options.high_exposures.empty() ? std::move(source)
                                        : open_bracket(std::move(source), options, open_source);
}

std::pair<std::vector<Path>, int64_t> survey_source(const Path& path,
                                                    const SourceOptions& options) {
  if (names_sequence(path)) {
    const std::vector<Path> files = list_sequence(path);
    return {files, count_image_frames(std::ssize(files), false, options)};
  }
  return {{path},
          is_one_still(path) ? count_image_frames(1, true, options)
                             : count_video_frames(path, options)};
}

}  // namespace vdmeta
