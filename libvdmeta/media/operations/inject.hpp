#pragma once

#include "measure/analysis_pass.hpp"
#include "records/alignment.hpp"
#include "remux/remux.hpp"

namespace vdmeta {

struct InjectJob : RewriteJob {
  /// A sidecar or a video. Without one, the input is analysed.
  std::optional<Path> metadata;
  Alignment alignment;
  AnalysisOptions analysis;
  /// Solved effects, in place of a file of them.
  std::optional<v1::Effects> effects;
  /// Whether any of those options were given. If not, new effects keep the light data that is
  /// there.
  bool asks_to_measure = false;
};

void require_playable_colour(const SourceOptions& options);
[[noreturn]] void refuse_layers(const std::string& name);

/// An error, with the way out, for a picture that needs rearranging: only encoding can do that.
void require_plain(const std::string& name, const InputLayout& layout);

/// Returns the number of frames.
int64_t inject(const InjectJob& job);

}  // namespace vdmeta
