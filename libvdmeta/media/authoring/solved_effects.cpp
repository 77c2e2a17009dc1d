#include "authoring/solved_effects.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "records/seal.hpp"
#include "solver/solver.hpp"

namespace vdmeta {

v1::Effects read_effects(File file) {
  const std::string name = file.name();
  v1::Effects effects = parse_effects(std::move(file));
  within(name, [&] { solve_effects(effects); });
  return effects;
}

DirectedPayloads::DirectedPayloads(PayloadSource& source, std::optional<v1::Effects> effects,
                                   std::optional<CutList> cuts)
    : source_(source), cuts_(std::move(cuts)) {
  if (effects) effects_.emplace(std::move(*effects));
}

bool DirectedPayloads::give_cut(v1::Record& record, int64_t frame) {
  // Where content time goes back, two titles have been joined.
  const bool is_join = record.time() < std::exchange(last_seconds_, record.time());
  if (!cuts_) return false;
  if (record.has_sequence()) record.mutable_sequence()->set_authors_cuts(true);
  if (frame > 0) record.clear_scene_cut();
  if (frame > 0 && (is_join || cuts_->shots.contains(frame))) record.set_scene_cut(true);
  return true;
}

bool DirectedPayloads::give_effects(v1::Record& record) {
  bool is_changed = false;
  if (record.has_sequence()) {
    v1::Sequence bare = record.sequence();
    bare.clear_effects();
    // It may be there only for a change in the old effects. A key frame gets one again.
    is_changed = record.sequence().effects().has_title_effects() && sequence_ &&
                 same_message(bare, *sequence_);
    if (is_changed) record.clear_sequence();
    sequence_ = std::move(bare);
  }
  return (sequence_ && effects_.value().direct(record, *sequence_)) || is_changed;
}

bool DirectedPayloads::mend_weights(v1::Record& record, int64_t frame) {
  if (!record.has_sequence()) return false;
  const v1::Effects& found = record.sequence().effects();
  if (!same_message(found, last_found_)) {
    last_found_ = last_solved_ = found;
    if (EffectSet(found).check_weights()) {
      note("{}: frame {}: the effects' weights were stale, and are solved again", name(), frame);
      within(name(), [&] { solve_effects(last_solved_); });
      if (found.has_title_effects()) last_solved_.set_title_effects(found.title_effects());
    }
  }
  if (same_message(found, last_solved_)) return false;
  set_effects(*record.mutable_sequence(), last_solved_);
  return true;
}

std::optional<FramePayload> DirectedPayloads::next() {
  std::optional<FramePayload> entry = source_.next();
  if (entry) frames_ = entry->frame + 1;
  v1::Record record;
  if (!entry || open_payload(entry->payload, record)) return entry;
  const bool has_new_cut = give_cut(record, entry->frame);
  if ((effects_ ? give_effects(record) : mend_weights(record, entry->frame)) || has_new_cut)
    entry->payload = seal_payload(record);
  return entry;
}

void DirectedPayloads::report_unused() const {
  if (cuts_) cuts_->check_length(frames_);
  if (const int64_t count = effects_ ? effects_->unused() : 0; count > 0)
    warn(
        "{}: no frame is in the span of {} of the tracks and trims, so the video does not hold "
        "them; spans are in content time, which `vdmeta inspect` shows",
        name(), count);
}

}  // namespace vdmeta
