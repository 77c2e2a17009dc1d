// The `sdr` pipeline: a first pass plans each frame's mapping, and a second applies it.
#pragma once

#include "encode/title_encoder.hpp"
#include "exposure/sdr_planner.hpp"
#include "measure/analysis_pass.hpp"
#include "records/title_effects.hpp"
#include "sidecar/binary.hpp"

namespace vdmeta {

/// Watches the first pass, and keeps the mapping of each frame in its range on disk.
class SdrPlan final : public RecordWatcher {
 public:
  /// `sequence` has the whole title's effects.
  SdrPlan(const v1::Sequence& sequence, AVRational frame_rate, File scratch);

  [[nodiscard]] int reach() const override { return planner_.reach(); }
  void watch(const v1::Record& record, bool in_range) override;
  void finish() override;

  /// Each entry is an SdrMapping in the wire format. It lasts until the next call.
  PayloadSource& read() { return mappings_.read(); }

 private:
  void keep_ready_mappings();

  v1::ToneSettings tone_;
  EffectSet trims_;
  EffectsWriter authors_cuts_;
  SdrPlanner planner_;
  /// For each frame that the planner has, and has not given back.
  std::deque<bool> in_range_;
  RecordSpool mappings_;
};

/// Maps and codes `frames` frames of the source, from `first_frame`, at `depth` bits.
void encode_mapped(Source& source, const v1::Sequence& sequence, int64_t first_frame,
                   int64_t frames, SdrPlan& plan, int depth, TitleEncoder& encoder);

/// Copies the records, each with its frame's mapping.
void describe_mappings(PayloadSource& records, SdrPlan& plan, PayloadSink& described);

}  // namespace vdmeta
