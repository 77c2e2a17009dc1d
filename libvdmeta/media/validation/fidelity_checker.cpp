#include "validation/fidelity_checker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/report.hpp"

namespace vdmeta {
namespace {

constexpr int kFurthestShift = 2;
/// Real panoramas stay under this at CRF 42.
constexpr double kMismatchStops = 0.3;
/// A neighbour fits better if it is this much closer, in proportion and in stops...
constexpr double kCloserShare = 0.7;
/// (Coarse coding can move the level of the whole picture, which in a fade looks like a shift.)
constexpr double kCloserLevelShare = 0.15;
constexpr double kCloserStops = 0.012;
/// ...for this many frames running, or in all of a shorter film. An encoder may lag behind a slow
/// change for several frames, so fewer prove nothing...
constexpr int kShiftedFrames = 24;
constexpr int kFewestShiftedFrames = 3;
/// ...unless the margin is one that coding cannot make.
constexpr double kPlainlyCloserStops = 0.2;
/// In deeper shadow, a small coding error is many stops.
constexpr double kDarkestComparedNits = 0.5;

}  // namespace

void FidelityChecker::add(const Place& place, std::shared_ptr<const FrameMetadata> metadata,
                          const LightPlane& light) {
  if (metadata->sequence != sequence_ || light.size() != size_) {
    sequence_ = metadata->sequence;
    size_ = light.size();
    v1::Sequence tiles_only = sequence_->description;
    tiles_only.clear_view_table();
    analyser_ = std::make_unique<FrameAnalyser>(tiles_only, size_);
  }
  window_.push_back({place, std::move(metadata), analyser_->measure(light).light.tile_averages()});
  while (judged_ + kFurthestShift < window_.size()) judge(judged_++);
  for (; judged_ > kFurthestShift; --judged_) window_.pop_front();
}

void FidelityChecker::finish() {
  while (judged_ < window_.size()) judge(judged_++);
  if (doubters_ <= std::abs(last_shift_) && std::ssize(suspects_) >= kFewestShiftedFrames)
    report_suspects();
}

void FidelityChecker::report_suspects() {
  for (Finding& finding : std::exchange(suspects_, {}))
    findings_.add(std::move(finding.problem), finding.place);
}

FidelityChecker::Distance FidelityChecker::distance(size_t record, size_t picture) const {
  const FrameMetadata& metadata = *window_[record].metadata;
  const ByteView stated = as_bytes(metadata.record.light().tile_averages());
  const ByteView measured = as_bytes(window_[picture].measured);
  if (stated.size() != measured.size()) return {std::numeric_limits<double>::infinity()};

  // Packed exposures hold a narrower range than their source had.
  double darkest = kDarkestComparedNits;
  double brightest = kPqPeakNits;
  if (const auto& whites = metadata.sequence->description.packing().white_nits(); !whites.empty()) {
    darkest = std::max(darkest, *std::min_element(whites.begin(), whites.end()) / 200.0);
    brightest = std::max<double>(darkest, *std::max_element(whites.begin(), whites.end()));
  }
  const int low = nearest_code(code_from_nits(darkest));
  const int high = nearest_code(code_from_nits(brightest));
  const TileGrid& grid = metadata.sequence->meter.grid();
  const double darkest_code = code_from_nits(kDarkestComparedNits);
  Distance sum;
  for (int tile = 0; tile < grid.size(); ++tile) {
    const int code = std::clamp<int>(stated[tile], low, high);
    // PQ has half as many codes to a stop in the darkest shadow as in the light, so coding errs by
    // twice as many stops.
    const double weight = std::min(1.0, 0.5 + (code - darkest_code) / (12 * kCodesPerStop));
    const double stops = weight * grid.area_share(tile) *
                         (code - std::clamp<int>(measured[tile], low, high)) / kCodesPerStop;
    sum.stops += std::abs(stops);
    sum.level_stops += stops;
  }
  return sum;
}

void FidelityChecker::judge(size_t index) {
  const Frame& frame = window_[index];
  const auto [own, own_level] = distance(index, index);
  double best = own;
  int shift = 0;
  for (size_t other = 0; other < std::min(window_.size(), index + kFurthestShift + 1); ++other) {
    const double stops = distance(index, other).stops;
    const auto apart =
        static_cast<int>(window_[other].place.frame.value_or(0) - frame.place.frame.value_or(0));
    if (stops < best || (stops == best && std::abs(apart) < std::abs(shift))) {
      best = stops;
      shift = apart;
    }
  }
  // Records that were measured on decoded pictures fit exactly, so any margin tells.
  const bool differs_in_level = std::abs(own_level) > 0.8 * own;
  const double share = differs_in_level ? kCloserLevelShare : kCloserShare;
  const bool is_closer = best == 0 || (best < share * own && own - best > kCloserStops);
  if (!is_closer || best > kMismatchStops) shift = 0;
  // A frame that is like the one before it cannot show a shift, and nor can one whose picture would
  // be past the end.
  const bool repeats = index > 0 && window_[index - 1].metadata->record.light().tile_averages() ==
                                        frame.metadata->record.light().tile_averages();
  const bool is_past_end = static_cast<int>(index) + last_shift_ >= std::ssize(window_);
  if (shift != last_shift_ && (shift != 0 || !(repeats || is_past_end))) {
    doubters_ += static_cast<int>(suspects_.size());
    suspects_.clear();
    shifted_run_ = 0;
    last_shift_ = shift;
  }
  doubters_ += static_cast<int>(shift == 0 && !repeats && !is_past_end);
  if (shift != 0) {
    suspects_.push_back({{Rule::light_shifted,
                          fmt::format("the record fits the picture {} {} ({:.3f} stops off) better "
                                      "than its own ({:.3f}); inject it again with --offset {}",
                                      counted(std::abs(shift), "frame"),
                                      shift > 0 ? "later" : "earlier", best, own, shift)},
                         frame.place});
    if (++shifted_run_ >= kShiftedFrames ||
        (!differs_in_level && own - best > kPlainlyCloserStops) || own > kMismatchStops)
      report_suspects();
  } else if (own > kMismatchStops) {
    findings_.add({Rule::light_mismatch,
                   fmt::format("the tiles are {:.2f} stops from the picture's, on average; "
                               "`vdmeta inject` measures them again",
                               own)},
                  frame.place);
  }
}

}  // namespace vdmeta
