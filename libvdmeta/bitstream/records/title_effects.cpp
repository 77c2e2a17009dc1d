#include "records/title_effects.hpp"

#include "json/effects_file.hpp"

namespace vdmeta {
namespace {

void add_to(v1::Effects& effects, const v1::EffectTrack& track) { *effects.add_tracks() = track; }
void add_to(v1::Effects& effects, const v1::Trim& trim) { *effects.add_trims() = trim; }
void add_to(v1::Effects& effects, const v1::AuthorsLight& light) { *effects.add_lights() = light; }

/// All but the lists.
v1::Effects settings_of(v1::Effects effects) {
  effects.clear_tracks();
  effects.clear_trims();
  effects.clear_lights();
  effects.clear_shots();
  effects.clear_title_effects();
  return effects;
}

}  // namespace

EffectsWriter::EffectsWriter(v1::Effects title)
    : title_(std::move(title)), has_spans_(has_spans(title_)) {
  if (title_.has_shots()) {
    cuts_.emplace(title_.shots().cuts().begin(), title_.shots().cuts().end());
    std::ranges::sort(*cuts_);
  }
  title_.clear_shots();
  part_ = has_spans_ ? settings_of(title_) : title_;
  if (has_spans_) part_.set_title_effects(title_effects(title_));
}

bool EffectsWriter::place_cut(v1::Record& record) const {
  const double seconds = record.time();
  // The start of a title is always a cut, and so is a join at which time goes back.
  if (!cuts_ || seconds == 0 || seconds < last_seconds_) return false;
  const double before =
      last_seconds_ ? *last_seconds_ + kSpanSlackSeconds : seconds - kSpanSlackSeconds;
  const auto next = std::ranges::upper_bound(*cuts_, before);
  const bool is_cut = next != cuts_->end() && *next <= seconds + kSpanSlackSeconds;
  if (is_cut == record.scene_cut()) return false;
  record.clear_scene_cut();
  if (is_cut) record.set_scene_cut(true);
  return true;
}

bool EffectsWriter::direct(v1::Record& record, const v1::Sequence& sequence) {
  const bool has_new_cut = place_cut(record);
  last_seconds_ = record.time();
  std::vector<bool> wanted;
  if (has_spans_) {
    for_each_item(title_, [&](const auto& item) {
      wanted.push_back(carried_span(item).covers(record.time()));
    });
  }
  if (wanted != carried_) {
    carried_ = wanted;
    used_.resize(wanted.size());
    part_.clear_tracks();
    part_.clear_trims();
    part_.clear_lights();
    size_t index = 0;
    for_each_item(title_, [&](const auto& item) {
      if (wanted[index]) add_to(part_, item);
      used_[index] = used_[index] || wanted[index];
      ++index;
    });
    if (!record.has_sequence()) *record.mutable_sequence() = sequence;
  }
  if (!record.has_sequence()) return has_new_cut;
  set_effects(*record.mutable_sequence(), part_);
  if (cuts_) record.mutable_sequence()->set_authors_cuts(true);
  return true;
}

int64_t EffectsWriter::unused() const {
  const size_t count = std::min<size_t>(used_.size(), title_.tracks_size() + title_.trims_size());
  return std::count(used_.begin(), used_.begin() + static_cast<ptrdiff_t>(count), false);
}

template <typename Item>
void EffectsCollector::Merged<Item>::add(const google::protobuf::RepeatedPtrField<Item>& part) {
  // From the back, so that each new item can go before the one that follows it.
  decltype(last_part) placed;
  auto following = all.end();
  for (auto item = part.rbegin(); item != part.rend(); ++item) {
    std::string bytes = item->SerializeAsString();
    const auto known = std::ranges::find(last_part, bytes, &decltype(last_part)::value_type::first);
    if (known != last_part.end()) {
      following = known->second;
      last_part.erase(known);
    } else if (seen.contains(bytes)) {
      continue;
    } else {
      following = all.insert(following, *item);
    }
    placed.emplace_back(std::move(bytes), following);
  }
  for (const auto& [bytes, place] : placed) seen.insert(bytes);
  last_part = std::move(placed);
}

void EffectsCollector::add(const v1::Effects& part) {
  if (!first_) first_ = part;
  if (!first_->has_title_effects() || !part.has_title_effects()) return;
  tracks_.add(part.tracks());
  trims_.add(part.trims());
  lights_.add(part.lights());
}

v1::Effects EffectsCollector::title() const {
  if (!first_ || !first_->has_title_effects()) return first_.value_or(v1::Effects());
  v1::Effects effects = settings_of(*first_);
  effects.mutable_tracks()->Add(tracks_.all.begin(), tracks_.all.end());
  effects.mutable_trims()->Add(trims_.all.begin(), trims_.all.end());
  effects.mutable_lights()->Add(lights_.all.begin(), lights_.all.end());
  return effects;
}

}  // namespace vdmeta
