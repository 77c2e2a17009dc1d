#include "filter/studio_source.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "colour/ocio.hpp"
#include "picture/frame_picture.hpp"

namespace vdmeta {

namespace {

/// From a signal to BT.2020 nits.
class StudioTransform {
 public:
  explicit StudioTransform(const SourceOptions& options) {
    const StudioColour& studio = options.studio;
    const std::optional<Primaries>& primaries = options.colour.primaries;
    if (studio.log != nullptr) space = space_of(*studio.log);
    if (studio.lut) {
      first_ = open_lut(*studio.lut);
      space = studio.lut_output.value();
    }
    if (studio.colour_space) {
      const ConfigTransform found = open_config(studio.config, *studio.colour_space, !primaries);
      first_ = found.apply;
      is_log = found.is_log;
      if (found.gives_aces) {
        space.primaries =
            std::ranges::find(named_gamuts(), std::string_view("aces"), &NamedGamut::name)
                ->primaries;
      } else if (!primaries) {
        warn(
            "the config has no ACES space, so its scene_linear role is taken to have BT.709's "
            "primaries (see --primaries)");
      }
    }
    space.primaries = primaries.value_or(space.primaries);
    is_log = is_log || space.log != nullptr;
    const double unit = space.transfer == Transfer::linear
                            ? options.nits_per_unit.value_or(kReferenceWhiteNits)
                            : 1;
    to_nits_ = to_floats(rgb_to_rgb(space.primaries, kBt2020) * unit);
    if (space.log == nullptr) return;
    for (size_t step = 0; step < curve_.size(); ++step)
      curve_[step] = kHighestSignal * static_cast<float>(step) / kCurveSteps;
    undo_log_curve(*space.log, curve_);
  }

  void apply(RgbRow row, int width) const {
    if (first_) first_(row, width);
    if (space.log != nullptr) {
      for (float* values : components(row)) {
        for (int x = 0; x < width; ++x) values[x] *= 1 / kHighestSignal;
        kernels().apply_curve(values, width, curve_);
      }
    } else if (space.transfer != Transfer::linear) {
      signal_to_nits(row, width, space.transfer);
    }
    kernels().transform(row, width, to_nits_, 0);
  }

  /// After any LUT or config.
  SignalSpace space;
  bool is_log = false;

 private:
  /// Limited-range video has codes above its white, and log curves use them.
  static constexpr float kHighestSignal = 1.125;

  RowTransform first_;
  CurveTable curve_{};
  std::array<float, 9> to_nits_{};
};

class StudioPicture final : public Picture {
 public:
  StudioPicture(PicturePtr signal, std::shared_ptr<const StudioTransform> transform)
      : signal_(std::move(signal)), transform_(std::move(transform)) {}

  [[nodiscard]] Size size() const override { return signal_->size(); }
  [[nodiscard]] int band_rows() const override { return signal_->band_rows(); }
  void read(int first_row, int count, RgbBand& band) const override {
    signal_->read(first_row, count, band);
    for (int index = 0; index < count; ++index) transform_->apply(band.row(index), size().width);
  }

 private:
  PicturePtr signal_;
  std::shared_ptr<const StudioTransform> transform_;
};

class StudioSource final : public SourceFilter {
 public:
  StudioSource(std::unique_ptr<Source> signal, std::shared_ptr<const StudioTransform> transform,
               const SourceOptions& options)
      : SourceFilter(std::move(signal)), transform_(std::move(transform)) {
    const StudioColour& studio = options.studio;
    const SignalSpace& space = transform_->space;
    PictureTags& tags = info_.tags;
    tags.transfer = space.transfer;
    tags.is_ungraded = transform_->is_log;
    tags.mastering.reset();
    tags.content_light.reset();
    std::erase_if(tags.facts, [](const Fact& fact) {
      return fact.name == "transfer" || fact.name == "primaries" || fact.name == "nits_per_unit";
    });
    const auto gamut = std::ranges::find(named_gamuts(), space.primaries, &NamedGamut::primaries);
    if (studio.lut) tags.facts.push_back({"lut", studio.lut->string(), Origin::flag});
    if (studio.colour_space)
      tags.facts.push_back({"colour_space", *studio.colour_space, Origin::flag});
    tags.facts.push_back({"transfer", studio.colour_space ? "linear" : space.name, Origin::flag});
    tags.facts.push_back(
        {"primaries", gamut == named_gamuts().end() ? primaries_name(space.primaries) : gamut->name,
         options.colour.primaries ? Origin::flag : Origin::fallback});
  }

  std::optional<SourceFrame> next() override {
    std::optional<SourceFrame> frame = source_->next();
    if (!frame) return frame;
    if (std::exchange(last_signal_, frame->picture) != frame->picture)
      last_ = std::make_shared<StudioPicture>(frame->picture, transform_);
    frame->picture = last_;
    return frame;
  }

 private:
  std::shared_ptr<const StudioTransform> transform_;
  PicturePtr last_signal_;
  PicturePtr last_;
};

}  // namespace

std::unique_ptr<Source> open_with_studio_colour(
    const SourceOptions& options,
    const std::function<std::unique_ptr<Source>(const SourceOptions&)>& open) {
  options.studio.check(options.colour.transfer.has_value());
  if (!options.high_exposures.empty())
    fail_usage("--high-exposure is for SDR captures, and not for log, a LUT or a config");
  auto transform = std::make_shared<const StudioTransform>(options);
  // A scene-linear file then gives its own numbers too.
  SourceOptions raw = options;
  raw.colour.transfer = Transfer::linear;
  raw.colour.primaries = kBt2020;
  raw.colour.keeps_signal = raw.colour.ignores_gain_map = true;
  raw.nits_per_unit = 1;
  return std::make_unique<StudioSource>(open(raw), std::move(transform), options);
}

}  // namespace vdmeta
