#include "input/image_source.hpp"

#include "base/error.hpp"
#include "picture/frame_picture.hpp"
#include "still/coded_still.hpp"
#include "still/heif.hpp"
#include "stream/record_tracker.hpp"

namespace vdmeta {
namespace {

constexpr AVRational kDefaultFrameRate{30, 1};

enum class StillKind { none, exr, radiance, coded };

StillKind kind_of(const Path& path) {
  const Bytes bytes = read_head(path, 16);
  const std::string_view head = as_text(bytes);
  if (head.starts_with("v/1\x01")) return StillKind::exr;
  if (head.starts_with("#?")) return StillKind::radiance;
  return is_coded_still(path) ? StillKind::coded : StillKind::none;
}

Still open_coded(const Path& path, const SourceOptions& options, bool quiet) {
  CodedStill still = read_coded_still(path, {options.colour, options.demux.max_pixels, quiet});
  PictureTags tags{std::move(still.layout), std::nullopt, still.frame.transfer};
  tags.own_metadata = still.metadata;
  tags.facts = std::move(still.facts);
  return {std::make_shared<FramePicture>(std::move(still.frame), options.nits_per_unit), tags};
}

Orientation orientation_of(const PictureTags& tags) {
  for (const Statement& statement : tags.layout) {
    if (statement.hints.orientation) return *statement.hints.orientation;
  }
  return {};
}

}  // namespace

int64_t count_image_frames(int64_t files, bool hold, const SourceOptions& options) {
  if (!options.duration_seconds) return files;
  const double rate = av_q2d(options.demux.frame_rate.value_or(kDefaultFrameRate));
  const int64_t asked = std::max(1LL, std::llround(*options.duration_seconds * rate));
  return hold ? asked : std::min(files, asked);
}

bool is_still_file(const Path& path) { return kind_of(path) != StillKind::none; }

ImageSource::ImageSource(const Path& name, std::vector<Path> files, bool hold,
                         SourceOptions options)
    : options_(std::move(options)), frames_(count_image_frames(std::ssize(files), hold, options_)) {
  const Still still = open(files.front());
  const AVRational rate = options_.demux.frame_rate.value_or(kDefaultFrameRate);
  first_ = still.picture;
  info_ = {name.string(), std::move(files), first_->size(), rate, av_inv_q(rate), still.tags};
  info_.is_still = hold;
  info_.tags.facts.push_back({"frame_rate", fmt::format("{}/{}", rate.num, rate.den),
                              options_.demux.frame_rate ? Origin::flag : Origin::fallback});
}

Still ImageSource::open(const Path& path) const {
  switch (kind_of(path)) {
    case StillKind::exr:
      return open_exr(path, options_, replaced_);
    case StillKind::radiance:
      return open_radiance(path, options_);
    case StillKind::coded:
      return open_coded(path, options_, !info_.files.empty());
    case StillKind::none:
      break;
  }
  fail("{}: not a picture that can be read", path.string());
}

std::optional<SourceFrame> ImageSource::next() {
  if (next_ >= frames_) return std::nullopt;
  const int64_t frame = next_++;
  if (frame == 0 || info_.files.size() == 1) return SourceFrame{first_, frame, frame};
  first_.reset();
  const Path& path = info_.files[frame];
  const auto [picture, tags] = open(path);
  if (!options_.layout.orientation && orientation_of(tags) != orientation_of(info_.tags)) {
    fail(
        "{}: its tags turn it otherwise than the first picture's do; turn the files upright, or "
        "pass --as-stored",
        path.string());
  }
  if (const Size size = picture->size(); size != info_.size) {
    fail("{}: the picture is {}x{}, and the sequence began at {}x{}", path.string(), size.width,
         size.height, info_.size.width, info_.size.height);
  }
  return SourceFrame{picture, frame, frame};
}

double ImageSource::fraction() const {
  return static_cast<double>(next_) / static_cast<double>(frames_);
}

}  // namespace vdmeta
