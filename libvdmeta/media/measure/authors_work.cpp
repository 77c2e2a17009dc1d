#include "measure/authors_work.hpp"

#include "authoring/solved_effects.hpp"
#include "base/report.hpp"
#include "input/open_payloads.hpp"
#include "json/effects_file.hpp"
#include "records/summary.hpp"

namespace vdmeta {

namespace {

bool can_be_read_again(const SourceInfo& source, const AnalysisOptions& options) {
  return !options.source.demux.stream && !is_stream(source.files.at(0));
}

Summary read_again(const SourceInfo& source, const AnalysisOptions& options) {
  return summarise(*open_payloads(source.files.at(0), options.source.demux));
}

v1::Effects own_effects(const FrameMetadata& own, const SourceInfo& source,
                        const AnalysisOptions& options) {
  const v1::Effects& first = own.sequence->description.effects();
  if (first.ByteSizeLong() == 0) return {};
  if (own.record.time() != 0) {
    warn(
        "{}: its effects are left out, since it starts {:g} s into its title and they would be out "
        "of step; `vdmeta extract --effects-only` saves them",
        source.name, own.record.time());
    return {};
  }
  if (first.has_title_effects() && !can_be_read_again(source, options)) {
    warn("{}: its effects are left out, since a pipe cannot be read ahead for them; pass --effects",
         source.name);
    return {};
  }
  note("{}: its effects are kept (see --effects)", source.name);
  return first.has_title_effects() ? read_again(source, options).effects : first;
}

}  // namespace

void add_authors_effects(const SourceInfo& source, const AnalysisOptions& options,
                         v1::Sequence& sequence) {
  const auto& own = source.tags.own_metadata;
  v1::Effects effects;
  if (options.effects) {
    effects = read_effects(File::open(*options.effects));
  } else if (own) {
    effects = own_effects(*own, source, options);
  }
  if (options.cuts) effects.clear_shots();
  set_effects(sequence, effects);
  bool keeps_cuts = own && own->sequence->description.authors_cuts() && !options.cuts &&
                    !effects.has_shots() && !options.finds_cuts;
  if (keeps_cuts && !can_be_read_again(source, options)) {
    warn("{}: its cuts are found anew, since a pipe cannot be read ahead for them; pass --cuts",
         source.name);
    keeps_cuts = false;
  }
  if (keeps_cuts)
    note("{}: its author's cuts are kept (see --cuts and --cut-threshold)", source.name);
  if (options.cuts || keeps_cuts) sequence.set_authors_cuts(true);
}

std::optional<CutList> authors_cuts(const SourceInfo& source, const AnalysisOptions& options,
                                    const v1::Sequence& sequence) {
  if (options.cuts)
    return read_cut_list(File::open(*options.cuts), av_q2d(source.frame_rate), source.timecode);
  if (!sequence.authors_cuts()) return std::nullopt;
  CutList list{{}, source.name};
  for (const int64_t frame : read_again(source, options).scene_cuts) list.shots[frame];
  return list;
}

}  // namespace vdmeta
