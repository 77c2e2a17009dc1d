#include "solver/solver.hpp"

#include "base/error.hpp"
#include "effects/field.hpp"
#include "math/size.hpp"
#include "parallel/parallel.hpp"
#include "payload/check.hpp"
#include "payload/payload.hpp"
#include "solver/linear_system.hpp"

namespace vdmeta {
namespace {

std::string name_keyframes(const v1::EffectTrack& track, std::span<const int> indexes) {
  constexpr size_t kMostNamed = 8;
  std::vector<std::string> names;
  for (const int index : indexes.first(std::min(indexes.size(), kMostNamed))) {
    const v1::Keyframe& one = track.keyframes(index);
    names.push_back(fmt::format("keyframes[{}] (yaw {:g}, pitch {:g}, time {:g})", index, one.yaw(),
                                one.pitch(), one.time()));
  }
  if (indexes.size() > kMostNamed)
    names.push_back(fmt::format("{} more", indexes.size() - kMostNamed));
  return fmt::format("{}", fmt::join(names, " and "));
}

/// The keyframes without those that repeat an earlier one.
std::vector<int> distinct_keyframes(const v1::EffectTrack& track, const Basis& basis) {
  constexpr double kSameRadians = 1e-7;
  std::vector<int> distinct;
  for (int index = 0; index < track.keyframes_size(); ++index) {
    const EffectPlace here = basis.place(index);
    const auto twin = std::ranges::find_if(distinct, [&](int other) {
      return std::abs(basis.time[other] - here.time) < kSameRadians &&
             length(basis.place(other).direction - here.direction) < kSameRadians;
    });
    if (twin == distinct.end()) {
      distinct.push_back(index);
    } else if (!std::ranges::equal(track.keyframes(*twin).values(),
                                   track.keyframes(index).values())) {
      fail("{} are at one place{} with different values; move or remove one",
           name_keyframes(track, std::array{*twin, index}),
           track.radians_per_second() == 0 ? ", since radians_per_second is 0," : "");
    }
  }
  return distinct;
}

}  // namespace

void solve_track(v1::EffectTrack& track) {
  // This much off the diagonal makes a singular system solvable. If its values are consistent the
  // result is unharmed, and if not, the keyframes that are missed are those at fault.
  constexpr double kRidge = 1e-11;
  const Basis basis(track);
  const std::vector<int> distinct = distinct_keyframes(track, basis);
  const auto count = std::ssize(distinct);
  const auto parameters = std::ssize(parameters_of(track.effect()));
  const ptrdiff_t order = count + 1;
  std::vector<double> system(order * order, 1);
  std::vector<double> weights(order * parameters);  // the values, until they are solved
  system.back() = 0;
  for_each_index(count, [&](ptrdiff_t row) {
    const EffectPlace place = basis.place(distinct[row]);
    for (ptrdiff_t column = 0; column < row; ++column)
      system[column * order + row] = system[row * order + column] =
          basis.kernel(place, distinct[column]);
    system[row * order + row] = -kRidge;
    for (int i = 0; i < parameters; ++i)
      weights[i * order + row] = track.keyframes(distinct[row]).values(i);
  });
  solve_in_place(system, weights, order);

  const int run = track.keyframes_size() + 1;
  track.clear_weights();
  track.mutable_weights()->Resize(static_cast<int>(run * parameters), 0);
  for (int i = 0; i < parameters; ++i) {
    for (int row = 0; row <= count; ++row)
      track.set_weights(i * run + (row < count ? distinct[row] : run - 1),
                        weights[i * order + row]);
  }
  if (const std::vector<int> missed = EffectField(track).missed_keyframes(track); !missed.empty()) {
    fail("no weights give the values of {}; {}", name_keyframes(track, missed),
         basis.is_geodesic ? R"(use "distance": "chord", or move one)"
                           : "move them further apart, or lower alpha");
  }
}

void solve_effects(v1::Effects& effects, const v1::Effects& earlier) {
  for (v1::EffectTrack& track : *effects.mutable_tracks()) track.clear_weights();
  effects.clear_title_effects();
  std::optional<Problem> problem = check_fields(effects);
  if (!problem) problem = check_effect_values(effects, false);
  if (problem) fail("{}", problem->message);
  const auto [tracks, trims, bytes] = heaviest_load(effects);
  if (std::max(tracks, trims) > kMostTracks)
    fail("{} {} cover one time, and the limit is {}; give them spans that overlap less",
         std::max(tracks, trims), tracks > trims ? "tracks" : "trims", kMostTracks);
  if (bytes > kMaxPayloadBytes) {
    fail(
        "the effects would be {} bytes, and the limit for a picture's metadata is {}; use fewer "
        "keyframes",
        bytes, kMaxPayloadBytes);
  }
  std::map<std::string, const v1::EffectTrack*> known;
  for (const v1::EffectTrack& track : earlier.tracks()) {
    v1::EffectTrack bare = track;
    bare.clear_weights();
    known[bare.SerializeAsString()] = &track;
  }
  for (int index = 0; index < effects.tracks_size(); ++index) {
    v1::EffectTrack& track = *effects.mutable_tracks(index);
    if (const auto twin = known.find(track.SerializeAsString());
        twin != known.end() && EffectField(*twin->second).missed_keyframes(track).empty()) {
      track = *twin->second;
    } else {
      within(fmt::format("tracks[{}]", index), [&] { solve_track(track); });
    }
  }
}

}  // namespace vdmeta
