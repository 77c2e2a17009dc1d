// Rendering to files, with no window.
#pragma once

#include <optional>
#include <vector>

#include "display/stereo_screen.hpp"
#include "files/output_file.hpp"
#include "grading/grade_builder.hpp"
#include "input/frame_reader.hpp"
#include "tracks/head_track.hpp"

namespace vdmeta {

struct RenderJob {
  Path input;
  FrameReaderOptions film;
  Destination output;
  Size size;
  double fov_degrees = 100;
  int eye = 0;
  ViewerSettings viewer;
  ScreenOptions screen;
  /// sRGB or PQ.
  Transfer transfer = Transfer::srgb;
  double crf = 18;
  bool no_sound = false;
  bool ambisonic = false;
  /// The left half is exposed for the whole frame, and the right half for the view.
  bool compares = false;
};

/// One fully adapted PNG of the film's first frame for each pose. Several need a numbered name.
void render_views(const RenderJob& job, const std::vector<Pose>& poses);

/// The frames before `end_frame`, adapting along the track, as a video or as numbered PNGs. A film
/// of one frame is held for the length of the track.
void render_track(const RenderJob& job, const HeadTrack& track, int64_t end_frame);

}  // namespace vdmeta
