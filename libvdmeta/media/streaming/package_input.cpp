#include "streaming/package_input.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "isobmff/fragments.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "manifest/manifest_writer.hpp"

namespace vdmeta {

namespace {

/// One file of a package, from the disk or the network.
class PackageFile {
 public:
  PackageFile(std::string uri, DemuxOptions& options) : uri_(std::move(uri)) {
    std::error_code ignored;
    // Whether the network may be used has been settled by where the manifest is.
    if (!options.allows_network && !std::filesystem::is_regular_file(uri_, ignored))
      fail("{}: there is no such file", uri_);
    AvOptions access;
    set_access_options(access, options.allows_network);
    const AVIOInterruptCB interrupt{[](void* test) {
                                      const auto& is_cancelled =
                                          *static_cast<std::function<bool()>*>(test);
                                      return static_cast<int>(is_cancelled && is_cancelled());
                                    },
                                    &options.is_cancelled};
    AVIOContext* io = nullptr;
    capture_av_log();
    av_check(avio_open2(&io, ((options.allows_network ? "" : "file:") + uri_).c_str(),
                        AVIO_FLAG_READ, &interrupt, access.address()),
             uri_ + (options.allows_network ? ": cannot open the address" : ": cannot read"));
    io_.reset(io);
  }

  size_t read(std::span<uint8_t> buffer) {
    const int count = avio_read_partial(io_.get(), buffer.data(), static_cast<int>(buffer.size()));
    return count == AVERROR_EOF ? 0 : av_check(count, uri_ + ": the connection was lost");
  }

  Bytes read_all() {
    constexpr size_t kMostBytes = size_t{64} << 20;
    Bytes all;
    Bytes buffer(size_t{1} << 16);
    while (const size_t count = read(buffer)) {
      append(all, ByteView(buffer).first(count));
      if (all.size() > kMostBytes)
        fail("{}: it is past the 64 MiB that a manifest, a header or a segment of sound may have",
             uri_);
    }
    return all;
  }

 private:
  std::string uri_;
  IoContextPtr io_;
};

DemuxOptions options_for(const Path& manifest, DemuxOptions options) {
  options.allows_network = options.allows_network && is_address(manifest);
  return options;
}

Box movie_in(const std::string& uri, DemuxOptions& options) {
  const Bytes header = PackageFile(uri, options).read_all();
  std::optional<Box> movie = find_movie(reader_of(header));
  if (!movie) fail("{}: there is no moov box in it", uri);
  return std::move(*movie);
}

/// The segments of a rendition that are still to come.
struct SegmentCursor {
  SegmentCursor(const Rendition* rendition, double from_seconds) {
    if (rendition != nullptr) left.assign(rendition->segments.begin(), rendition->segments.end());
    while (left.size() > 1 && seconds + left.front().seconds <= from_seconds) take();
  }
  std::string take() {
    Segment segment = std::move(left.front());
    left.pop_front();
    seconds += segment.seconds;
    return segment.uri;
  }

  std::deque<Segment> left;
  double seconds = 0;
};

/// A video's segments, with those of its sound among them as a second track.
class RenditionStream {
 public:
  RenditionStream(const Rendition& video, const Rendition* sound, double seconds,
                  DemuxOptions options)
      : options_(std::move(options)), video_(&video, seconds), sound_(sound, video_.seconds) {
    if (sound == nullptr) {
      if (!video.init_uri.empty()) file_.emplace(video.init_uri, options_);
      return;
    }
    Box movie = movie_in(video.init_uri, options_);
    sound_id_ = within(sound->init_uri,
                       [&] { return merge_track(movie, movie_in(sound->init_uri, options_)); });
    held_ = Box{"ftyp", {'i', 's', 'o', '6', 0, 0, 0, 0}}.serialise();
    append(held_, movie.serialise());
  }

  size_t read(std::span<uint8_t> buffer) {
    while (true) {
      if (const size_t count = std::min(buffer.size(), held_.size() - taken_); count > 0) {
        std::copy_n(&held_[std::exchange(taken_, taken_ + count)], count, buffer.begin());
        return count;
      }
      if (const size_t count = file_ ? file_->read(buffer) : 0; count > 0) return count;
      file_.reset();
      // Sound goes first, since a player wants it ahead of the pictures.
      if (!sound_.left.empty() &&
          (video_.left.empty() || sound_.seconds < video_.seconds + video_.left.front().seconds)) {
        held_ = PackageFile(sound_.take(), options_).read_all();
        taken_ = 0;
        renumber_fragments(held_, sound_id_);
      } else if (!video_.left.empty()) {
        file_.emplace(video_.take(), options_);
      } else {
        return 0;
      }
    }
  }

 private:
  DemuxOptions options_;
  SegmentCursor video_;
  SegmentCursor sound_;
  int64_t sound_id_ = 0;
  Bytes held_;
  size_t taken_ = 0;
  std::optional<PackageFile> file_;
};

}  // namespace

std::optional<Path> manifest_path(const Path& path, const DemuxOptions& options) {
  const bool is_remote = options.allows_network && is_address(path);
  const std::string extension = extension_of(
      is_remote ? path.string().substr(0, path.string().find_first_of("?#")) : path.string());
  if (extension == ".m3u8" || extension == ".mpd")
    return is_stream(path) ? std::nullopt : std::optional(path);
  std::error_code ignored;
  for (const char* name : {kHlsName, kDashName}) {
    if (!is_remote && std::filesystem::is_regular_file(path / name, ignored)) return path / name;
  }
  return std::nullopt;
}

std::optional<Manifest> open_manifest(const Path& path, const DemuxOptions& options) {
  DemuxOptions access = options_for(path, options);
  const TextFetcher fetch = [&](const std::string& uri) {
    return std::string(as_text(PackageFile(uri, access).read_all()));
  };
  const std::string text = fetch(path);
  return text.starts_with('#') ? read_hls(text, path, fetch) : read_dash(text, path);
}

const CodecTraits* codec_of(const Rendition& video) {
  for (const CodecTraits& codec : all_codecs()) {
    const std::string entry = tag_text(codec.sample_entry);
    const auto is_its = [&](const std::string& name) {
      return name.starts_with(entry) || name.starts_with(in_band_entry_type(entry));
    };
    if (std::ranges::any_of(video.codecs, is_its)) return &codec;
  }
  return nullptr;
}

StreamReader read_rendition(const Rendition& video, const Rendition* sound, double seconds,
                            const DemuxOptions& options) {
  return [stream = std::make_shared<RenditionStream>(video, sound, seconds, options)](
             std::span<uint8_t> buffer) { return stream->read(buffer); };
}

std::optional<PackageInput> PackageInput::open(const Path& path, const DemuxOptions& options) {
  const std::optional<Path> found = manifest_path(path, options);
  std::optional<Manifest> manifest = found ? open_manifest(*found, options) : std::nullopt;
  if (!manifest) return std::nullopt;
  // Sound that is apart can be joined only to fragmented MP4.
  const auto is_bare = [](const Rendition& one) { return one.init_uri.empty(); };
  if (!manifest->sounds.empty() && (std::ranges::any_of(manifest->sounds, is_bare) ||
                                    std::ranges::any_of(manifest->videos, is_bare)))
    return std::nullopt;
  return PackageInput(std::move(*manifest), options_for(*found, options), path.string());
}

PackageInput::PackageInput(Manifest manifest, DemuxOptions options, const std::string& name)
    : manifest_(std::move(manifest)), options_(std::move(options)) {
  const std::vector<Rendition>& videos = manifest_.videos;
  options_.name = name;
  if (const std::optional<int64_t> asked = std::exchange(options_.video_track, std::nullopt)) {
    if (*asked >= std::ssize(videos))
      fail("{}: there is no rung {}; its {} count from 0", name, *asked,
           counted(std::ssize(videos), "rung"));
    ranked_ = {static_cast<size_t>(*asked)};
    return;
  }
  const auto merit = [&](size_t index) {
    const Rendition& video = videos[index];
    const CodecTraits* codec = codec_of(video);
    const bool can_decode = (codec == nullptr || avcodec_find_decoder(codec->id) != nullptr) &&
                            std::cmp_less_equal(video.size.area(), options_.max_pixels);
    return std::tuple{can_decode,
                      codec != nullptr,
                      video.video_range != "SDR",
                      video.size.area(),
                      codec == codec_of(videos.front()),
                      video.bandwidth,
                      videos.size() - index};
  };
  for (size_t index = 0; index < videos.size(); ++index) ranked_.push_back(index);
  std::ranges::sort(ranked_, std::greater{}, merit);
}

const Rendition* PackageInput::sound() const {
  const std::vector<const Rendition*> sounds = manifest_.sounds_of(rung());
  if (sounds.size() > 1)
    report_once("note", fmt::format("{}: of its sounds, only {} is played", options_.name,
                                    sounds.front()->name));
  return sounds.empty() ? nullptr : sounds.front();
}

DemuxOptions PackageInput::demux_from(double seconds, bool with_sound) const {
  DemuxOptions options = options_;
  options.stream = read_rendition(rung(), with_sound ? sound() : nullptr, seconds, options_);
  return options;
}

bool PackageInput::has_ambisonic_sound() const {
  if (sound() == nullptr) return false;
  DemuxOptions access = options_;
  Box movie = movie_in(sound()->init_uri, access);
  return std::ranges::any_of(sample_entries(movie.at("trak")),
                             [](Box* entry) { return entry->find("SA3D") != nullptr; });
}

bool PackageInput::step_down() {
  const auto next = std::find_if(ranked_.begin() + 1, ranked_.end(), [&](size_t index) {
    return codec_of(manifest_.videos[index]) == codec_of(rung()) &&
           manifest_.videos[index].video_range == rung().video_range;
  });
  if (next == ranked_.end()) return false;
  ranked_.erase(ranked_.begin(), next);
  return true;
}

bool PackageInput::give_up_rung() {
  if (ranked_.size() == 1) return false;
  ranked_.erase(ranked_.begin());
  return true;
}

}  // namespace vdmeta
