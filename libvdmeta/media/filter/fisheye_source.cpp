#include "filter/fisheye_source.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "payload/fields.hpp"
#include "resample/fisheye.hpp"

namespace vdmeta {

namespace {

class FisheyeSource final : public SourceFilter {
 public:
  FisheyeSource(std::unique_ptr<Source> source, const SourceOptions& options)
      : SourceFilter(std::move(source)),
        first_(source_->next()),
        from_(info_.size),
        fov_degrees_(info_.layout.lens.value()) {
    if (!options.high_exposures.empty())
      fail_usage("--high-exposure cannot be used with a fisheye; convert each capture first");
    if (!first_ || std::min(from_.width, from_.height) < 4)
      fail("{}: the picture is too small to be a fisheye", info_.name);
    LightPlane light(from_);
    for_each_band(*first_->picture, [&](int first_row, int count, RgbBand& band) {
      for (int index = 0; index < count; ++index) light.set_row(first_row + index, band.row(index));
    });
    InputLayout& layout = info_.layout;
    // One circle may lie in a picture of the shape that two usually do.
    if (fact("stereo").origin == Origin::shape && options.lens_circles.empty() &&
        holds_one_circle(light)) {
      layout.stereo = v1::STEREO_MONO;
      fact("stereo").value = spelling(layout.stereo);
    }
    const bool is_found = choose_circles(light, options.lens_circles);
    if (layout.stereo != v1::STEREO_MONO) require_one_direction(light);
    describe(is_found, !options.lens_circles.empty());
    layout.projection = v1::PROJECTION_VR180;
    // As sharp as the circle is from its centre outward.
    const int side = std::max(
        16, 16 * static_cast<int>(std::lround(2 * circles_[0].radius * 180 / fov_degrees_ / 16)));
    info_.size = within(info_.name, [&] {
      return checked_size(side << static_cast<int>(layout.stereo == v1::STEREO_SIDE_BY_SIDE),
                          side << static_cast<int>(layout.stereo == v1::STEREO_TOP_BOTTOM),
                          options.demux.max_pixels);
    });
    layout.pixel_aspect = 1;
  }

  bool resample_to(Size size) override {
    info_.size = size;
    return true;
  }

  void skip_to(int64_t frame) override {
    if (frame == 0) return;
    first_.reset();
    source_->skip_to(frame);
  }

  std::optional<SourceFrame> next() override {
    std::optional<SourceFrame> frame =
        first_ ? std::exchange(first_, std::nullopt) : source_->next();
    if (!frame) return frame;
    if (!unwrapper_)
      unwrapper_.emplace(from_, info_.size, info_.layout.stereo, circles_, fov_degrees_);
    if (std::exchange(last_input_, frame->picture) != frame->picture)
      last_ = unwrapper_->unwrap(*frame->picture);
    frame->picture = last_;
    return frame;
  }

 private:
  Fact& fact(const char* name) { return *std::ranges::find(info_.layout.facts, name, &Fact::name); }
  [[nodiscard]] Rect eye(int index) const { return eye_rect(info_.layout.stereo, from_, index); }

  [[nodiscard]] bool holds_one_circle(const LightPlane& light) const {
    return info_.layout.stereo != v1::STEREO_MONO && !find_lens_circle(light, eye(0)) &&
           find_lens_circle(light, {0, 0, from_});
  }

  /// False if one has had to be taken to fill its picture.
  bool choose_circles(const LightPlane& light, const std::vector<LensCircle>& given) {
    if (std::abs(info_.layout.pixel_aspect - 1) > 0.01)
      fail("{}: a fisheye's pixels must be square; scale it first, or pass --as-stored",
           info_.name);
    bool is_found = true;
    for (int index = 0; index < eye_count(info_.layout.stereo); ++index) {
      const auto [width, height] = eye(index).size;
      const std::optional<LensCircle> circle =
          given.empty() ? find_lens_circle(light, eye(index))
                        : given[std::min<size_t>(index, given.size() - 1)];
      is_found = is_found && circle;
      circles_.push_back(
          circle.value_or(LensCircle{width / 2.0, height / 2.0, std::min(width, height) / 2.0}));
      if (circles_.back().x > width || circles_.back().y > height)
        fail(
            "{}: the centre of --lens-circle is outside an eye's {}x{} pixels; count from that "
            "eye's own corner",
            info_.name, width, height);
    }
    return is_found;
  }

  void require_one_direction(const LightPlane& light) {
    constexpr double kLeastLikeness = 0.6;
    if (likeness_of_eyes(light, {eye(0), eye(1)}, {circles_[0], circles_[1]}).value_or(1) >=
        kLeastLikeness)
      return;
    const std::string message = info_.name +
                                ": its two circles show different things, as lenses that face back "
                                "to back do; stitch them first, with the camera maker's software";
    if (fact("stereo").origin > Origin::name)
      fail("{}. If they are a left and a right eye, or one circle, say so with --stereo", message);
    warn("{}", message);
  }

  void describe(bool is_found, bool is_given) {
    std::vector<std::string> circles;
    circles.reserve(circles_.size());
    for (const auto& [x, y, radius] : circles_)
      circles.push_back(fmt::format("{:.1f},{:.1f},{:.1f}", x, y, radius));
    const std::string text = fmt::format("{}", fmt::join(circles, ","));
    const Origin origin = is_found ? Origin::shape : Origin::fallback;
    fact("projection").value = "fisheye";
    info_.layout.facts.push_back({"lens_circle", text, is_given ? Origin::flag : origin});
    if (fact("lens_fov").origin == Origin::fallback)
      warn("{}: its lens is taken to cover 180 degrees, and most cover more; pass --lens-fov",
           info_.name);
    note("{}: a {} fisheye of {:g} degrees becomes vr180; {} {} (see --lens-circle)", info_.name,
         spelling(info_.layout.stereo), fov_degrees_,
         is_found ? "its circle is" : "it has no dark surround, so its circle is taken to fill it:",
         text);
  }

  std::optional<SourceFrame> first_;
  Size from_;
  double fov_degrees_;
  std::vector<LensCircle> circles_;
  std::optional<FisheyeUnwrapper> unwrapper_;
  PicturePtr last_input_;
  PicturePtr last_;
};

}  // namespace

std::unique_ptr<Source> unwrap_fisheye(std::unique_ptr<Source> source,
                                       const SourceOptions& options) {
  return std::make_unique<FisheyeSource>(std::move(source), options);
}

}  // namespace vdmeta
