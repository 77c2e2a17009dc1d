#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "light/frame_analyser.hpp"
#include "stream/record_tracker.hpp"
#include "validate/findings.hpp"

namespace vdmeta {

/// Checks that records describe the decoded pictures (spec 1.6). It compares the tiles' log-means,
/// which compression hardly moves.
class FidelityChecker {
 public:
  explicit FidelityChecker(Findings& findings) : findings_(findings) {}

  /// Frames come in display order. `light` is the panorama's, unpacked.
  void add(const Place& place, std::shared_ptr<const FrameMetadata> metadata,
           const LightPlane& light);
  void finish();

 private:
  struct Frame {
    Place place;
    std::shared_ptr<const FrameMetadata> metadata;
    std::string measured;  ///< tile log-means
  };
  /// The mean of the tiles' differences, without and with their signs.
  struct Distance {
    double stops = 0;
    double level_stops = 0;
  };

  [[nodiscard]] Distance distance(size_t record, size_t picture) const;
  void judge(size_t index);
  void report_suspects();

  Findings& findings_;
  std::shared_ptr<const SequenceModel> sequence_;
  Size size_;
  std::unique_ptr<FrameAnalyser> analyser_;
  std::deque<Frame> window_;
  size_t judged_ = 0;
  int last_shift_ = 0;
  int shifted_run_ = 0;
  /// The frames of that run that have not been reported, and how many frames speak against it.
  std::vector<Finding> suspects_;
  int doubters_ = 0;
};

}  // namespace vdmeta
