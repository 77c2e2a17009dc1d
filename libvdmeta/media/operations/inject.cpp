#include "operations/inject.hpp"

#include "authoring/solved_effects.hpp"
#include "base/error.hpp"
#include "base/report.hpp"
#include "demux/whole_picture.hpp"
#include "files/pipe_tee.hpp"
#include "input/open_payloads.hpp"
#include "input/open_source.hpp"
#include "input/rereadable.hpp"
#include "measure/live_analysis.hpp"
#include "mux/track_copy.hpp"
#include "nal/standard_sei.hpp"
#include "records/mapping_keeper.hpp"
#include "records/record_inserter.hpp"
#include "records/stated_layout.hpp"
#include "sidecar/binary.hpp"

namespace vdmeta {
namespace {

bool has_colour_flags(const ColourOverrides& flags) {
  return flags.transfer || flags.primaries || flags.luma_weights || flags.full_range;
}

/// The tags that make a player read the video as it was measured.
std::optional<ColourTags> colour_to_write(const SourceInfo& source, const SourceOptions& options) {
  const ColourOverrides& flags = options.colour;
  if (flags.transfer == Transfer::bt1886 ||
      (flags.primaries && source.tags.colour.primaries == AVCOL_PRI_UNSPECIFIED) ||
      (options.nits_per_unit && source.tags.transfer == Transfer::linear)) {
    warn(
        "{}: no tag can pass that transfer, those primaries or that unit on to a player; use "
        "`vdmeta encode`, or give the player the same flags",
        source.name);
  }
  return has_colour_flags(flags) ? std::optional(source.tags.colour) : std::nullopt;
}

/// With `live`, the records come as the pipe is read.
std::unique_ptr<PayloadSource> measure_input(const Path& path, const AnalysisOptions& options,
                                             const OutputFile& output,
                                             std::optional<ColourTags>& colour, PipeTee* live) {
  SourceOptions as_stored = options.source;
  as_stored.unwraps_fisheye = false;
  std::unique_ptr<Source> source = open_source(path, as_stored);
  if (source->info().tags.is_packed) {
    fail(
        "{}: it holds packed exposures, which new metadata would misdescribe; use --metadata or "
        "`vdmeta encode`",
        source->info().name);
  }
  require_plain(source->info().name, source->info().layout);
  colour = colour_to_write(source->info(), options.source);

  if (live != nullptr)
    return std::make_unique<LiveAnalysis>(std::move(source), options, [live] { live->cancel(); });
  File spool = output.scratch();
  BinarySidecarWriter writer(spool);
  analyse(*source, describe_source(source->info(), options), options, writer);
  spool.seek(0);
  return std::make_unique<BinarySidecarReader>(std::move(spool));
}

bool starts_with_record(const Path& video, const DemuxOptions& options) {
  const std::optional<FramePayload> first = open_payloads(video, options)->next();
  return first && !first->payload.empty();
}

/// The ways in which a job reads its input: to look at its first record, to measure it, and to copy
/// it.
struct Readings {
  Readings(const InjectJob& job, const OutputFile& output)
      : path(job.input), copying(job.analysis.source.demux) {
    if (!job.metadata && is_stream(path) && !output.seekable()) open_pipe();
    if (!job.metadata && !copying.is_live) {
      path = on_disk.emplace(path, output, copying).path();
      peeking = measuring = copying;
    }
  }

  void open_pipe() {
    copying.name = tee.emplace(File::open(path)).name();
    const StreamReader head = tee->branch();
    peeking = measuring = copying;
    for (DemuxOptions* options : {&peeking, &measuring, &copying}) options->stream = tee->branch();
    peeking.is_live = measuring.is_live = copying.is_live = can_be_live(head);
    if (!copying.is_live) peeking = measuring = {};
  }

  std::optional<PipeTee> tee;
  std::optional<Rereadable> on_disk;
  Path path;
  DemuxOptions peeking;
  DemuxOptions measuring;
  DemuxOptions copying;
};

void require_injectable(const Demuxer& input, const ColourOverrides& colour) {
  const bool has_layers = input.require_config("injecting").has_layers();
  require_whole_picture(input);
  if (has_layers && has_colour_flags(colour))
    fail("{}: the colour tags of MV-HEVC cannot be changed, since its layers share them",
         input.name());
}

/// Behind damaged framing, a record could not be found again.
void require_framing(const std::string& name, const AccessUnit& unit, int64_t frame) {
  for (const auto& [offset, problem] : unit.problems()) {
    if (problem.rule == Rule::nal_syntax && unit.first_slice() == nullptr)
      fail("{}: frame {}: {}", name, frame, problem.message);
  }
}

/// The records that a job gives the video, before any new effects or cuts.
struct ChosenRecords {
  std::unique_ptr<PayloadSource> payloads;
  /// If so, they have the job's cuts already.
  bool are_measured = false;
  /// Tags that the video must be given, if it is to be read as it was measured.
  std::optional<ColourTags> colour;
};

ChosenRecords choose_records(const InjectJob& job, Readings& readings, const OutputFile& output) {
  const bool only_directs =
      (job.effects || job.analysis.effects || job.analysis.cuts) && !job.asks_to_measure;
  const bool keeps_light =
      !job.metadata && only_directs && starts_with_record(readings.path, readings.peeking);
  readings.peeking = {};  // or the tee would keep the whole stream for it
  if (job.metadata) return {open_payloads(*job.metadata, {readings.copying.max_pixels})};
  if (keeps_light) return {open_payloads(readings.path, readings.measuring)};

  AnalysisOptions analysis = job.analysis;
  analysis.effects.reset();  // they are added afterwards, as they are to any other records
  analysis.source.demux = readings.measuring;
  analysis.keeps_mappings = true;
  ChosenRecords chosen{.are_measured = true};
  chosen.payloads = measure_input(readings.path, analysis, output, chosen.colour,
                                  readings.copying.is_live ? &*readings.tee : nullptr);
  return chosen;
}

/// The job's list of cuts, in the frame numbers of records that were not measured with it.
std::optional<CutList> cuts_to_add(const InjectJob& job, const Demuxer& input) {
  if (!job.analysis.cuts) return std::nullopt;
  CutList cuts = read_cut_list(File::open(*job.analysis.cuts), av_q2d(input.frame_rate()),
                               find_timecode(input.format()));
  cuts.shift(-job.alignment.offset);
  return cuts;
}

/// Gives each of a video's pictures its record, after checking that the record can describe it.
class PictureInjector {
 public:
  PictureInjector(const Demuxer& input, PayloadSource& records, const LayoutHints& flags,
                  const std::optional<ColourTags>& colour)
      : input_(input),
        flags_(flags),
        colour_(colour),
        inserter_(records, input.size()),
        mappings_(input.name(),
                  is_hdr_transfer(colour
                                      .value_or(completed(colour_tags(*input.video().codecpar),
                                                          input.container_colour()))
                                      .transfer)) {}

  const v1::Sequence& sequence() { return inserter_.first_sequence(); }

  /// It lasts as long as this does.
  VideoEdit edit() {
    return {.packet = [this](const AccessUnit& unit,
                             std::optional<int64_t> frame) { return rewrite(unit, frame); },
            .describe = sequence(),
            .colour = colour_,
            .content = {inserter_.starts_mapped()}};
  }

 private:
  Bytes rewrite(const AccessUnit& unit, std::optional<int64_t> frame) {
    if (unit.has_more_layers() && !input_.config()->has_layers()) refuse_layers(input_.name());
    if (frame && !std::exchange(has_checked_layout_, true)) check_layout(unit);
    require_framing(input_.name(), unit, frame.value_or(0));
    if (!frame) return unit.rewritten(is_ours, {});
    return inserter_.insert_into(unit, *frame, [&](v1::Record& record, const v1::Sequence& own) {
      return mappings_.keep(unit, record, own);
    });
  }

  void check_layout(const AccessUnit& unit) {
    if (sequence().has_packing()) {
      require_rows_for(sequence().packing());
      return;
    }
    Statements tags = read_stated_layout(unit);
    tags.insert(tags.end(), input_.tags().layout.begin(), input_.tags().layout.end());
    require_plain(input_.name(), describe_layout(input_.name(), flags_, std::move(tags),
                                                 input_.size(), sequence()));
  }

  /// Hidden rows are not in the picture's size, so only decoding could count those.
  void require_rows_for(const v1::ExposurePacking& packing) const {
    const int needed =
        packing.hidden() ? static_cast<int>(packing.rows()) : packed_rows_needed(packing);
    if (input_.size().height < needed)
      fail("{}: the picture has {} rows, and the metadata is for packed exposures that need {}",
           input_.name(), input_.size().height, needed);
  }

  const Demuxer& input_;
  LayoutHints flags_;
  std::optional<ColourTags> colour_;
  RecordInserter inserter_;
  MappingKeeper mappings_;
  bool has_checked_layout_ = false;
};

}  // namespace

void refuse_layers(const std::string& name) {
  fail(
      "{}: the video has several layers that are not MV-HEVC's; convert it to side-by-side or "
      "top-bottom first",
      name);
}

void require_playable_colour(const SourceOptions& options) {
  if (options.studio.is_given())
    fail_usage(
        "no player can undo a log curve, a LUT or a studio's colour space, so `inject` cannot take "
        "one; use `vdmeta encode`");
}

void require_plain(const std::string& name, const InputLayout& layout) {
  if (!layout.steps.is_needed()) return;
  fail(
      "{}: the picture {}, which metadata cannot describe; `vdmeta encode` makes it plain. If that "
      "is wrong, pass {}",
      name, fmt::join(layout.steps.reasons(), " and "),
      layout.steps.swaps_eyes ? "--eye-order left-first" : "--as-stored");
}

int64_t inject(const InjectJob& job) {
  if (is_pipe(job.input) && job.metadata && is_pipe(*job.metadata)) {
    fail_usage("the video and the metadata cannot both be standard input");
  }
  const AnalysisOptions& options = job.analysis;
  require_playable_colour(options.source);
  OutputFile output({job.output.path,
                     job.output.overwrite,
                     {job.input, job.metadata.value_or(""), options.effects.value_or(""),
                      options.cuts.value_or("")},
                     job.metadata.has_value()});
  std::optional<v1::Effects> effects = job.effects;
  if (options.effects) effects = read_effects(File::open(*options.effects));
  if (options.cuts && effects) effects->clear_shots();
  Readings readings(job, output);
  Demuxer input(readings.path, readings.copying);
  require_injectable(input, options.source.colour);

  const ChosenRecords records = choose_records(job, readings, output);
  DirectedPayloads directed(*records.payloads, std::move(effects),
                            records.are_measured ? std::nullopt : cuts_to_add(job, input));
  AlignedPayloads aligned(directed, job.alignment, av_q2d(av_inv_q(input.frame_rate())));
  PictureInjector injector(input, aligned, options.source.layout, records.colour);
  if (const v1::Sequence& sequence = injector.sequence();
      job.metadata && !sequence.has_packing() && !has_natural_shape(sequence, input.size()))
    warn("{}: {}", input.name(), describe_odd_shape(sequence, input.size()));

  const int64_t frames = remux(input, output, job.remux, injector.edit());
  if (frames == 0) fail("{}: no picture can be decoded", input.name());
  aligned.finish(frames, input.name());
  directed.report_unused();
  output.commit();
  return frames;
}

}  // namespace vdmeta
