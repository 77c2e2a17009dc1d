#include "encode/sdr_pipeline.hpp"

#include "base/error.hpp"
#include "encode/second_pass.hpp"
#include "picture/sdr_picture.hpp"
#include "records/seal.hpp"

namespace vdmeta {
namespace {

v1::Effects only_trims(const v1::Effects& title) {
  v1::Effects part;
  *part.mutable_trims() = title.trims();
  return part;
}

v1::Effects only_shots(const v1::Effects& title) {
  v1::Effects part;
  if (title.has_shots()) *part.mutable_shots() = title.shots();
  return part;
}

v1::SdrMapping parse_mapping(ByteView bytes) {
  v1::SdrMapping mapping;
  if (!mapping.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
    fail("a temporary file was damaged");
  return mapping;
}

}  // namespace

SdrPlan::SdrPlan(const v1::Sequence& sequence, AVRational frame_rate, File scratch)
    : tone_(sequence.tone()),
      trims_(only_trims(sequence.effects())),
      authors_cuts_(only_shots(sequence.effects())),
      planner_(sequence, av_q2d(frame_rate)),
      mappings_(std::move(scratch)) {}

void SdrPlan::watch(const v1::Record& record, bool in_range) {
  v1::Record directed = record;
  authors_cuts_.direct(directed, {});
  planner_.push(record.light(), trims_.trimmed(tone_, record.time()), directed.scene_cut());
  in_range_.push_back(in_range);
  keep_ready_mappings();
}

void SdrPlan::finish() {
  planner_.finish();
  keep_ready_mappings();
  mappings_.sink().finish();
}

void SdrPlan::keep_ready_mappings() {
  for (; const std::optional<v1::SdrMapping> mapping = planner_.pop(); in_range_.pop_front()) {
    if (in_range_.front()) mappings_.sink().write(as_bytes(mapping->SerializeAsString()));
  }
}

void encode_mapped(Source& source, const v1::Sequence& sequence, int64_t first_frame,
                   int64_t frames, SdrPlan& plan, int depth, TitleEncoder& encoder) {
  PayloadSource& mappings = plan.read();
  Bytes last;
  const auto recipe = [&](int64_t /*frame*/) -> FrameRecipe {
    const Bytes bytes = mappings.next().value().payload;
    return {[&sequence, depth, mapping = parse_mapping(bytes)](const SourceFrame& light) {
              return to_sdr(*light.picture, mapping, sequence, depth);
            },
            std::exchange(last, bytes) == bytes};
  };
  run_second_pass(source, first_frame, frames, recipe, encoder);
}

void describe_mappings(PayloadSource& records, SdrPlan& plan, PayloadSink& described) {
  PayloadSource& mappings = plan.read();
  LenientTracker tracker(records.name());
  while (const std::optional<FramePayload> entry = records.next()) {
    tracker.take(*entry);
    v1::Record record = tracker.require()->record;
    *record.mutable_sdr() = parse_mapping(mappings.next().value().payload);
    described.write(seal_payload(record));
  }
  described.finish();
}

}  // namespace vdmeta
