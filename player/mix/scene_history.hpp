#pragma once

#include "files/csv.hpp"
#include "mix/delay_ring.hpp"
#include "mix/settings.hpp"
#include "reading/media_reader.hpp"

namespace vdmeta {

struct TrackedPoses {
  Placement lens;
  Placement head;
};

struct SceneFrame {
  PlayableFrame frame;
  /// Since the frame's own time, when it was pushed.
  double held_seconds = 0;
  /// Whether that goes on growing.
  bool runs = false;
  /// So far. A reader who skips frames still notices one.
  int64_t cuts = 0;
};

/// The virtual world at the instant that a camera frame shows.
struct SceneMoment {
  SceneFrame scene;
  TrackedPoses poses;
};

/// What the scene showed and where things were, kept for as long as the camera is late.
struct SceneHistory {
  explicit SceneHistory(double span_seconds) : frames(span_seconds), poses(span_seconds) {}

  /// The poses are the mean over a camera frame of this length, which takes out tracking jitter
  /// and adds no lag. Nothing until both rings have an entry.
  [[nodiscard]] std::optional<SceneMoment> at(double seconds, double frame_seconds) const;

  DelayRing<SceneFrame> frames;
  DelayRing<TrackedPoses> poses;
};

/// Of the columns that start with `prefix` and end in x, y, z, yaw, pitch or roll. Those that are
/// absent keep the values of `usual`.
Placement placement_in(const CsvTable& table, size_t row, const std::string& prefix,
                       const Placement& usual = {});
bool has_placement(const CsvTable& table, const std::string& prefix);

void warn_that_scene_ended(const std::string& name);

/// Fills a history from a film and recorded poses, as a headset does from live ones.
class ScenePlayer {
 public:
  ScenePlayer(const Path& film, ReaderOptions options, double start_seconds, bool loops,
              const std::optional<Path>& tracking, const mixing::Camera& camera);

  /// Pushes all that has happened by this time.
  void advance(double seconds, SceneHistory& history);

 private:
  void read_next();

  std::unique_ptr<MediaReader> reader_;
  bool loops_;
  std::optional<PlayableFrame> next_;
  /// What is added to a frame's own time.
  double offset_seconds_ = 0;
  int64_t cuts_ = 0;
  /// When the scene ends, once that is known and until it has been said.
  std::optional<double> end_seconds_;
  std::vector<std::pair<double, TrackedPoses>> poses_;
  size_t next_pose_ = 0;
};

}  // namespace vdmeta
