#pragma once

#include <functional>
#include <limits>

#include "light/light_plane.hpp"
#include "light/settings.hpp"
#include "measure/authors_tone.hpp"
#include "records/payload_stream.hpp"
#include "source/source.hpp"

namespace vdmeta {

/// Frames from `first` up to, but not including, `end`.
struct FrameRange {
  int64_t first = 0;
  int64_t end = std::numeric_limits<int64_t>::max();
};

/// What every command that measures a source is told.
struct AnalysisOptions {
  SourceOptions source;
  AnalysisSettings light;
  /// Only the fields that the author set.
  v1::ToneSettings tone;
  FrameRange frames;
  std::optional<Path> effects;
  /// A list of shots, in place of those that would be found.
  std::optional<Path> cuts;
  /// Cuts are found even in a film that has its author's.
  bool finds_cuts = false;
  /// The records are for the source's own pictures, so they get any SDR mapping that those have.
  bool keeps_mappings = false;
};

enum class OnUnknownProjection { warn, fail };

/// The description of a source. It reports what it had to choose.
v1::Sequence describe_source(const SourceInfo& source, const AnalysisOptions& options,
                             OnUnknownProjection on_unknown = OnUnknownProjection::warn);

/// One picture at each size that is wanted.
using CodedFrames = std::vector<std::shared_ptr<const AVFrame>>;

/// Work on the pixels that shares the analysis's one pass over them.
class PictureConsumer {
 public:
  virtual ~PictureConsumer() = default;
  /// Fills in `light` and returns the picture to be coded. It runs on several frames at once.
  virtual CodedFrames convert(const SourceFrame& frame, LightPlane& light) const = 0;
  /// Takes the results of convert(), in order.
  virtual void consume(const CodedFrames& pictures, const SourceFrame& frame) = 0;
};

/// Work on the records that needs some from either side of the range too.
class RecordWatcher {
 public:
  virtual ~RecordWatcher() = default;
  /// How many, where the source has them.
  [[nodiscard]] virtual int reach() const = 0;
  /// In order. The record has no sequence, and its cut is one that was found or listed.
  virtual void watch(const v1::Record& record, bool in_range) = 0;
  virtual void finish() = 0;
};

struct AnalysisResult {
  int64_t frames = 0;
  ContentLight content_light;
  LevelCheck level;
};

/// Reads, measures and smooths, each stage overlapping the others, with a fixed number of frames
/// in flight. Frames around the range are measured too, so its records are those of the whole.
AnalysisResult analyse(Source& source, const v1::Sequence& sequence, const AnalysisOptions& options,
                       PayloadSink& records, PictureConsumer* consumer = nullptr,
                       RecordWatcher* watcher = nullptr);

}  // namespace vdmeta
