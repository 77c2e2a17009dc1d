#include "filter/plain_source.hpp"

#include "base/error.hpp"
#include "picture/frame_picture.hpp"
#include "resample/rearrange.hpp"
#include "resample/stereo_pair.hpp"

namespace vdmeta {

namespace {

class PlainSource final : public SourceFilter {
 public:
  PlainSource(std::unique_ptr<Source> source, const SourceOptions& options)
      : SourceFilter(std::move(source)),
        nits_per_unit_(options.nits_per_unit),
        max_pixels_(options.demux.max_pixels) {
    info_.stored_size = info_.tags.file_size.value_or(info_.size);
    info_.layout = describe_layout(info_.name, options.layout, info_.tags.layout, info_.size);
    info_.size = info_.layout.steps.plain_size(info_.size);
  }

  std::optional<SourceFrame> next() override {
    std::optional<SourceFrame> frame = source_->next();
    const Rearrangement& steps = info_.layout.steps;
    if (!frame || !steps.is_needed()) return frame;
    if (frame->picture != last_input_) {
      last_input_ = frame->picture;
      // Pictures of floats have no tags for any other step.
      const PlanarFrame* planar = last_input_->planar();
      last_ = within(info_.name, [&]() -> PicturePtr {
        if (planar == nullptr && frame->mapping && steps.moves_pixels())
          fail(
              "a tag says that the picture {}, and its SDR mapping is for the picture as it is "
              "stored; pass --as-stored",
              fmt::join(steps.reasons(), " and "));
        if (planar == nullptr) return swap_eyes(last_input_, steps.stereo);
        return std::make_shared<FramePicture>(rearrange(*planar, steps, max_pixels_),
                                              nits_per_unit_);
      });
    }
    frame->picture = last_;
    return frame;
  }

 private:
  std::optional<double> nits_per_unit_;
  int64_t max_pixels_;
  PicturePtr last_input_;
  PicturePtr last_;
};

}  // namespace

std::unique_ptr<Source> make_plain(std::unique_ptr<Source> source, const SourceOptions& options) {
  return std::make_unique<PlainSource>(std::move(source), options);
}

PlanarFrame FrameArranger::arrange(PlanarFrame frame, const std::function<Statements()>& tags,
                                   const v1::Sequence* sequence) {
  if (sequence != nullptr && sequence->has_packing()) return frame;
  if (!layout_) {
    layout_ = sequence == nullptr ? describe_layout(name_, flags_, tags(), frame.size())
                                  : describe_layout(name_, flags_, tags(), frame.size(), *sequence);
    if (sequence == nullptr || layout_->steps.is_needed()) {
      layout_->report(name_);
    } else {
      layout_->report_disagreements(name_);
    }
  }
  return within(name_, [&] { return rearrange(std::move(frame), layout_->steps, max_pixels_); });
}

}  // namespace vdmeta
