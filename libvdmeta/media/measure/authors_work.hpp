#pragma once

#include "cuts/cut_list.hpp"
#include "measure/analysis_pass.hpp"

namespace vdmeta {

// The effects and cuts that a film gets when it is measured: those that are given, or else those
// that it already has.

/// Gives the sequence the whole title's effects, and says whether its cuts are the author's.
void add_authors_effects(const SourceInfo& source, const AnalysisOptions& options,
                         v1::Sequence& sequence);

/// Nothing if the cuts are to be found, or are in the sequence's effects.
std::optional<CutList> authors_cuts(const SourceInfo& source, const AnalysisOptions& options,
                                    const v1::Sequence& sequence);

}  // namespace vdmeta
