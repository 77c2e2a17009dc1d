#pragma once

#include "files/output_file.hpp"
#include "grading/exposure.hpp"
#include "mix/camera.hpp"
#include "mix/scene_history.hpp"

namespace vdmeta {

struct MixJob {
  CameraOptions camera;
  mixing::Settings settings;
  ViewerSettings viewer;
  /// The file from which the scene's sound is read.
  Path scene;
  ReaderOptions scene_reader;
  /// In a headset, the actor sees the mix above the camera.
  bool has_monitor = true;
  /// Nothing is recorded without a path.
  Destination output;
  /// The camera's, without one.
  std::optional<Size> size;
  double crf = 18;
  double duration_seconds = 1e12;
};

/// How a mixer is joined to the rest of the program.
struct MixLinks {
  /// The scene at the instant that a camera frame shows, if there is one yet.
  std::function<std::optional<SceneMoment>(const CameraFrame&, double frame_seconds)> scene_for;
  /// Sees each mixed picture, if it is set. It is called on another thread.
  std::function<void(const AVFrame&)> on_picture;
};

/// Mixes each camera frame, in an OpenGL context of its own, until the camera ends or `stop` is
/// set. If the camera fails, the recording so far is finished before the error is thrown.
void run_mixer(const MixJob& job, const MixLinks& links, const std::atomic<bool>& stop);

}  // namespace vdmeta
