#include "records/record_inserter.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "nal/sei_layout.hpp"
#include "nal/standard_sei.hpp"
#include "payload/payload.hpp"
#include "records/seal.hpp"

namespace vdmeta {
namespace {

/// Further back than any codec reorders.
constexpr int64_t kFramesKept = 512;

bool means_the_same(const SeiMessage& a, const SeiMessage& b) {
  if (a.type == sei::kFramePacking && b.type == a.type) {
    const LayoutHints first = parse_frame_packing(a.payload);
    const LayoutHints second = parse_frame_packing(b.payload);
    return first.stereo == second.stereo &&
           first.is_right_eye_first.value_or(false) == second.is_right_eye_first.value_or(false);
  }
  return a == b;
}

/// A frame's payload as it was given, unless it is amended or its picture needs the sequence.
Bytes payload_for(const AccessUnit& unit, const Bytes& given, v1::Record record,
                  const v1::Sequence& sequence, const RecordInserter::Amend& amend) {
  const bool is_amended = amend && amend(record, sequence);
  const bool may_come_first = unit.is_random_access() || unit.is_decodable_leading();
  const bool needs_sequence = may_come_first && !record.has_sequence();
  if (needs_sequence) *record.mutable_sequence() = sequence;
  return is_amended || needs_sequence ? seal_payload(record) : given;
}

}  // namespace

RecordInserter::RecordInserter(PayloadSource& payloads, Size picture, std::vector<SeiMessage> extra)
    : payloads_(payloads), picture_(picture), extra_(std::move(extra)) {}

bool RecordInserter::fetch() {
  std::optional<FramePayload> entry = payloads_.next();
  if (!entry) return false;
  if (!entry->payload.empty()) {
    if (const std::optional<Problem> problem = tracker_.take(entry->payload)) {
      fail("{}: frame {}: {}", payloads_.name(), entry->frame, problem->message);
    }
    if (!first_) first_ = tracker_.current();
  }
  window_.push_back({std::move(entry->payload), tracker_.current()});
  return true;
}

const v1::Sequence& RecordInserter::first_sequence() {
  while (!first_) {
    if (!fetch()) fail_no_metadata(payloads_.name());
  }
  return first_->sequence->description;
}

bool RecordInserter::starts_mapped() {
  first_sequence();
  return first_->record.has_sdr();
}

Bytes RecordInserter::insert_into(const AccessUnit& unit, int64_t frame, const Amend& amend) {
  const v1::Sequence& first = first_sequence();
  while (frame >= window_start_ + std::ssize(window_) && fetch()) {
  }
  for (; window_start_ < frame - kFramesKept && window_.size() > 1; ++window_start_) {
    window_.pop_front();
  }
  if (frame < window_start_) fail("frame {} is coded too far from its place in time", frame);
  // Pictures that an edit list hides may lie past the last frame.
  const Entry& entry = window_[std::min(frame - window_start_, std::ssize(window_) - 1)];
  const v1::Sequence& sequence = entry.metadata ? entry.metadata->sequence->description : first;

  const std::vector<SeiMessage> sphere =
      // They would oblige the parameter sets to change, and say nothing of a second eye.
      unit.has_more_layers() ? std::vector<SeiMessage>()
                             : sphere_messages(sequence, unit.format().codec, picture_);
  std::vector<SeiMessage> add;
  if (unit.is_random_access()) {
    add = extra_;
    for (const SeiMessage& wanted : sphere) {
      const SeiMessage* present = unit.find(wanted.type);
      if (present == nullptr || !means_the_same(*present, wanted)) add.push_back(wanted);
    }
  }
  if (!entry.payload.empty()) {
    add.push_back({sei::kUserDataUnregistered,
                   payload_for(unit, entry.payload, entry.metadata->record, sequence, amend)});
  }
  // Other players may understand what we cannot map.
  const bool keeps_projection = !has_directions(sequence.projection()) &&
                                read_layout_messages(unit).projection == v1::PROJECTION_OTHER;
  const auto is_stale = [&](const SeiMessage& message) {
    if (unit.has_more_layers()) return is_ours(message);
    if (message.type == sei::kDisplayOrientation)
      return parse_display_orientation(message.payload).orientation != Orientation();
    if (message.type != sei::kFramePacking && keeps_projection) return is_ours(message);
    const auto agrees = [&](const SeiMessage& wanted) { return means_the_same(message, wanted); };
    return is_ours(message) || (is_sphere_message(message) && std::ranges::none_of(sphere, agrees));
  };
  return unit.rewritten(is_stale, add);
}

}  // namespace vdmeta
