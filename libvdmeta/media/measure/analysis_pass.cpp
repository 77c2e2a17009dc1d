#include "measure/analysis_pass.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "demux/frame_clock.hpp"
#include "light/timeline.hpp"
#include "measure/authors_work.hpp"
#include "nal/standard_sei.hpp"
#include "parallel/parallel.hpp"
#include "payload/payload.hpp"
#include "picture/hdr10.hpp"
#include "records/mapping_keeper.hpp"
#include "records/seal.hpp"
#include "records/title_effects.hpp"

namespace vdmeta {
namespace {

struct Work {
  SourceFrame source;
  bool in_range = false;
  bool repeats_last = false;
  CodedFrames coded;
  FrameLight light;
};
using WorkPtr = std::shared_ptr<Work>;

class AnalysisPass {
 public:
  AnalysisPass(Source& source, const v1::Sequence& sequence, const AnalysisOptions& options,
               PayloadSink& records, PictureConsumer* consumer, RecordWatcher* watcher)
      : source_(source),
        bare_(sequence),
        range_(options.frames),
        records_(records),
        consumer_(consumer),
        watcher_(watcher),
        keeps_mappings_(options.keeps_mappings),
        analyser_(sequence, source.info().size, &options.light),
        timeline_(sequence, options.light, av_q2d(source.info().frame_rate)),
        cuts_(authors_cuts(source.info(), options, sequence)),
        effects_(sequence.effects()),
        progress_(consumer == nullptr ? "analysing" : "encoding"),
        next_record_(std::max<int64_t>(0, range_.first - reach())) {
    bare_.clear_effects();
  }

  AnalysisResult run() {
    source_.skip_to(next_record_);
    run_frame_pipeline([this]() -> std::unique_ptr<FrameSteps> {
      const WorkPtr work = read();
      if (!work) return nullptr;
      const auto measuring = [this, work] {
        if (!work->repeats_last) measure(*work);
      };
      return std::make_unique<FrameSteps>(FrameSteps{measuring, [this, work] { consume(work); }});
    });
    timeline_.finish();
    write_ready_records();
    records_.finish();
    if (watcher_ != nullptr) watcher_->finish();
    if (cuts_ && range_.end == FrameRange().end) cuts_->check_length(next_record_);
    return result_;
  }

 private:
  [[nodiscard]] int reach() const {
    return timeline_.reach() + (watcher_ == nullptr ? 0 : watcher_->reach());
  }

  WorkPtr read() {
    std::optional<SourceFrame> frame = source_.next();
    if (!frame || frame->frame - reach() >= range_.end) return nullptr;
    auto work = std::make_shared<Work>();
    work->in_range = frame->frame >= range_.first && frame->frame < range_.end;
    work->repeats_last = frame->picture == last_read_.lock() && frame->frame != range_.first;
    last_read_ = frame->picture;
    work->source = std::move(*frame);
    fraction_ = source_.fraction();
    return work;
  }

  void measure(Work& work) const {
    if (consumer_ != nullptr && work.in_range) {
      LightPlane light(source_.info().size);
      work.coded = consumer_->convert(work.source, light);
      work.light = analyser_.measure(light);
    } else {
      work.light = analyser_.measure(measure_light(*work.source.picture));
    }
    work.source.picture.reset();
    work.source.captures.clear();
  }

  void consume(const WorkPtr& work) {
    if (!work->repeats_last) last_measured_ = work;
    const SourceFrame& frame = work->source;
    mappings_.push_back(keeps_mappings_ ? frame.mapping : nullptr);
    timeline_.push(last_measured_->light, to_seconds(frame.ticks, source_.info().time_base),
                   cuts_ ? std::optional(cuts_->shots.contains(frame.frame)) : std::nullopt);
    write_ready_records();
    if (!work->in_range) return;
    if (consumer_ != nullptr) consumer_->consume(last_measured_->coded, frame);
    const int64_t done = frame.frame + 1 - range_.first;
    const bool bounded = range_.end != FrameRange().end;
    progress_.update(
        done, bounded ? static_cast<double>(done) / static_cast<double>(range_.end - range_.first)
                      : fraction_.load());
  }

  void write_ready_records() {
    for (; std::optional<v1::Record> record = timeline_.pop(); ++next_record_) {
      if (mappings_.front()) *record->mutable_sdr() = *mappings_.front();
      mappings_.pop_front();
      const bool in_range = next_record_ >= range_.first && next_record_ < range_.end;
      if (watcher_ != nullptr) watcher_->watch(*record, in_range);
      if (!in_range) continue;
      if (result_.frames++ == 0) *record->mutable_sequence() = bare_;
      effects_.direct(*record, bare_);
      result_.level.add(record->light());
      include_frame(record->light(), result_.content_light);
      records_.write(seal_payload(*record));
    }
  }

  Source& source_;
  /// Without the effects, of which each record has its own part.
  v1::Sequence bare_;
  FrameRange range_;
  PayloadSink& records_;
  PictureConsumer* consumer_;
  RecordWatcher* watcher_;
  bool keeps_mappings_;
  FrameAnalyser analyser_;
  Timeline timeline_;
  /// One for each frame that is in the timeline and has no record yet.
  std::deque<std::shared_ptr<const v1::SdrMapping>> mappings_;
  std::optional<CutList> cuts_;
  EffectsWriter effects_;
  Progress progress_;
  int64_t next_record_;
  std::weak_ptr<const Picture> last_read_;
  WorkPtr last_measured_;
  std::atomic<double> fraction_{0};
  AnalysisResult result_;
};

}  // namespace

v1::Sequence describe_source(const SourceInfo& source, const AnalysisOptions& options,
                             OnUnknownProjection on_unknown) {
  v1::Sequence sequence;
  const InputLayout& layout = source.layout;
  layout.fill_in(sequence);
  layout.report(source.name);
  if (const auto layer = std::ranges::find(source.tags.facts, "layer", &Fact::name);
      layer != source.tags.facts.end() && layer->origin != Origin::flag && !layer->place.empty()) {
    note("{}: the layer {} is read, and not {} (see --layer)", source.name, layer->value,
         layer->place);
  }
  if (!has_directions(sequence.projection())) {
    const std::string advice = conversion_advice(layout.odd_projection);
    if (on_unknown == OnUnknownProjection::fail) fail("{}: {}", source.name, advice);
    warn("{}: only whole-frame light will have a meaning: {}", source.name, advice);
  }
  if (const auto& own = source.tags.own_metadata;
      own && own->sequence->description.has_extent() && !sequence.has_extent())
    *sequence.mutable_extent() = own->sequence->description.extent();
  describe_light(options.light, sequence);
  add_authors_effects(source, options, sequence);
  if (const v1::ToneSettings tone = choose_tone(source, options.tone); tone.ByteSizeLong() > 0)
    *sequence.mutable_tone() = tone;
  if (!has_natural_shape(sequence, source.size) &&
      !has_natural_shape(sequence, square_pixel_size(source.size, layout.pixel_aspect))) {
    warn("{}: {}", source.name, describe_odd_shape(sequence, source.size));
  }
  return sequence;
}

AnalysisResult analyse(Source& source, const v1::Sequence& sequence, const AnalysisOptions& options,
                       PayloadSink& records, PictureConsumer* consumer, RecordWatcher* watcher) {
  const std::string& name = source.info().name;
  const PictureTags& tags = source.info().tags;
  if (options.keeps_mappings && tags.own_metadata && tags.own_metadata->record.has_sdr())
    require_mapped_layout(name, tags.own_metadata->sequence->description, sequence);
  const AnalysisResult result =
      AnalysisPass(source, sequence, options, records, consumer, watcher).run();
  if (result.frames == 0) {
    fail("{}: the source ends before frame {}; check --frames", name, options.frames.first);
  }
  if (tags.transfer == Transfer::linear && !tags.own_metadata && !options.tone.has_intent() &&
      sequence.tone().intent() == v1::INTENT_GRADED) {
    result.level.report(name);
  }
  if (const int64_t replaced = source.replaced_samples(); replaced > 0) {
    warn("{}: {} samples were NaN or infinite; they became black or the brightest value", name,
         replaced);
  }
  return result;
}

}  // namespace vdmeta
