#include "filter/bracket_source.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "exposure/packing_planner.hpp"
#include "picture/merged_picture.hpp"

namespace vdmeta {
namespace {

class BracketSource final : public SourceFilter {
 public:
  BracketSource(std::unique_ptr<Source> low, const SourceOptions& options, const SourceOpener& open)
      : SourceFilter(std::move(low)) {
    SourceOptions single = options;
    single.high_exposures.clear();
    single.layout.projection = info_.layout.projection;
    single.layout.stereo = info_.layout.stereo;
    // Only the first capture's name or tags may say so.
    if (info_.layout.steps.swaps_eyes) single.layout.is_right_eye_first = true;
    captures_.push_back(source_.get());
    for (const Path& path : options.high_exposures) {
      const SourceInfo& high =
          captures_.emplace_back(higher_.emplace_back(open(path, single)).get())->info();
      if (high.size != info_.size) {
        fail("{} is {}x{}, but {} is {}x{}; captures must have one size", high.name,
             high.size.width, high.size.height, info_.name, info_.size.width, info_.size.height);
      }
      info_.files.insert(info_.files.end(), high.files.begin(), high.files.end());
    }
    for (const Source* capture : captures_) {
      if (is_sdr(capture->info().tags.transfer)) continue;
      fail("{}: this is HDR already, and --high-exposure is for SDR captures; leave it out",
           capture->info().name);
    }
    // Frame 0 decides, wherever encoding starts, so that every part of a title agrees.
    first_ = read_all();
    if (first_.empty()) fail("{}: there is no picture", info_.name);
    choose_whites(options);
    info_.tags.transfer = Transfer::linear;
  }

  void skip_to(int64_t frame) override {
    if (frame == 0) return;
    first_.clear();
    for (Source* capture : captures_) capture->skip_to(frame);
  }

  std::optional<SourceFrame> next() override {
    const std::vector<SourceFrame> frames = first_.empty() ? read_all() : std::exchange(first_, {});
    if (frames.empty()) return std::nullopt;
    std::vector<PicturePtr> pictures;
    std::vector<ExposurePicture> exposures;
    for (size_t i = 0; i < frames.size(); ++i) {
      pictures.push_back(frames[i].picture);
      exposures.push_back({frames[i].picture, info_.tags.capture_white_nits[i]});
    }
    if (pictures != last_.captures)
      last_ = {merge_exposures(exposures, info_.size), 0, 0, pictures};
    return SourceFrame{last_.picture, frames[0].frame, frames[0].ticks, pictures};
  }

 private:
  std::vector<SourceFrame> read_all() {
    std::vector<SourceFrame> frames;
    const Source* ended = nullptr;
    for (Source* capture : captures_) {
      if (std::optional<SourceFrame> frame = capture->next()) {
        frames.push_back(std::move(*frame));
      } else {
        ended = capture;
      }
    }
    if (ended != nullptr && !frames.empty()) {
      fail("{}: it ends at frame {}, before another capture does; shorten them all with --duration",
           ended->info().name, frames[0].frame);
    }
    return frames;
  }

  [[nodiscard]] double estimate_ratio(size_t higher) const {
    const std::string& name = captures_[higher]->info().name;
    const std::optional<double> ratio =
        estimate_exposure_ratio(*first_[higher - 1].picture, *first_[higher].picture);
    if (!ratio || *ratio > 1000) {
      fail(
          "{}: too few pixels are well exposed both here and in {} to find their ratio; pass "
          "--exposure-ratio",
          name, captures_[higher - 1]->info().name);
    }
    if (*ratio < 1.1) {
      fail(
          "{}: it is {:.2g} times as bright as {}; name the captures from the darkest to the "
          "brightest",
          name, *ratio, captures_[higher - 1]->info().name);
    }
    note("{}: its exposure ratio is estimated as {:.3g} (see --exposure-ratio)", name, *ratio);
    return *ratio;
  }

  /// The brightest capture is an ordinary SDR picture, unless that takes the darkest past PQ.
  void choose_whites(const SourceOptions& options) {
    std::vector<double> whites{1};
    for (size_t i = 1; i < captures_.size(); ++i) {
      whites.push_back(whites.back() /
                       (options.exposure_ratio ? *options.exposure_ratio : estimate_ratio(i)));
    }
    const double top =
        std::min(kPqPeakNits, options.nits_per_unit.value_or(kReferenceWhiteNits / whites.back()));
    for (double& white : whites) white *= top;
    if (whites.back() < 0.01)
      fail_usage("the high exposure's white would be under 0.01 nits; lower --exposure-ratio");
    info_.tags.capture_white_nits = whites;
  }

  std::vector<std::unique_ptr<Source>> higher_;
  std::vector<Source*> captures_;
  std::vector<SourceFrame> first_;
  SourceFrame last_;
};

}  // namespace

std::unique_ptr<Source> open_bracket(std::unique_ptr<Source> low, const SourceOptions& options,
                                     const SourceOpener& open) {
  if (std::ssize(options.high_exposures) >= kMostExposures) {
    fail_usage("--high-exposure may be given at most {} times", kMostExposures - 1);
  }
  return std::make_unique<BracketSource>(std::move(low), options, open);
}

}  // namespace vdmeta
