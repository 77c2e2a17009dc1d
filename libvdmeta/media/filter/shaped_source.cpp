#include "filter/shaped_source.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "ffmpeg/size_limits.hpp"
#include "geometry/projection.hpp"
#include "resample/resize.hpp"

namespace vdmeta {
namespace {

class ShapedSource final : public SourceFilter {
 public:
  ShapedSource(std::unique_ptr<Source> source, const v1::Sequence& sequence, Size size)
      : SourceFilter(std::move(source)),
        stereo_(sequence.stereo()),
        pads_(is_sinusoidal(sequence.projection())) {
    if (size != info_.size) resizer_.emplace(info_.size, size, sequence);
    info_.size = size;
  }

  std::optional<SourceFrame> next() override {
    std::optional<SourceFrame> frame = source_->next();
    if (!frame) return frame;
    if (frame->picture != last_input_) {
      last_input_ = frame->picture;
      last_ = {shaped(frame->picture)};
      for (const PicturePtr& capture : frame->captures) last_.captures.push_back(shaped(capture));
    }
    return SourceFrame{last_.picture, frame->frame, frame->ticks, last_.captures};
  }

 private:
  [[nodiscard]] PicturePtr shaped(PicturePtr picture) const {
    if (pads_) picture = pad_sinusoidal(picture, stereo_);
    return resizer_ ? resizer_->resize(picture) : picture;
  }

  v1::Stereo stereo_;
  bool pads_;
  std::optional<Resizer> resizer_;
  PicturePtr last_input_;
  SourceFrame last_;
};

}  // namespace

Size codable_size(Size size, v1::Stereo stereo) {
  const auto side = [](int length, bool is_split) {
    const int unit = is_split ? 4 : 2;
    return std::max(16, (length + unit / 2) / unit * unit);
  };
  return {side(size.width, stereo == v1::STEREO_SIDE_BY_SIDE),
          side(size.height, stereo == v1::STEREO_TOP_BOTTOM)};
}

std::unique_ptr<Source> shape_for_coding(std::unique_ptr<Source> source,
                                         const v1::Sequence& sequence, std::optional<Size> wanted,
                                         int64_t max_pixels) {
  const SourceInfo& info = source->info();
  if (const Size square = square_pixel_size(info.size, info.layout.pixel_aspect);
      !wanted && square != info.size &&
      is_shaped_like(natural_aspect(sequence.projection()),
                     eye_rect(sequence.stereo(), square, 0).size)) {
    note("{}: its pixels are not square, so it is resized to {}x{} (see --size)", info.name,
         square.width, square.height);
    wanted = square;
  }
  const Size asked = wanted.value_or(info.size);
  const Size size = codable_size(asked, sequence.stereo());
  within(info.name, [&] { checked_size(size.width, size.height, max_pixels); });
  if (eye_rect(sequence.stereo(), info.size, 0).size.area() == 0) {
    fail("{}: the picture is too small to hold two eyes; check --stereo", info.name);
  }
  if (size != asked) {
    note("{}: 4:2:0 cannot hold {}x{}, so the picture is resized to {}x{}", info.name, asked.width,
         asked.height, size.width, size.height);
  }
  if (source->resample_to(size)) return source;
  if (size == info.size && !is_sinusoidal(sequence.projection())) return source;
  return std::make_unique<ShapedSource>(std::move(source), sequence, size);
}

}  // namespace vdmeta
