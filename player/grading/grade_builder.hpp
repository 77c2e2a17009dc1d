#pragma once

#include "grading/exposure.hpp"

namespace vdmeta {

/// The moment, and the viewer's place in it.
struct Viewpoint {
  /// One for each eye, or one for both.
  std::span<const View> views;
  /// Since the last update, or nothing for a picture that stands alone.
  std::optional<double> elapsed_seconds;
  /// Since the frame's own time. Grain and animation move on while a frame is held.
  double held_seconds = 0;
  std::optional<Screen> screen;
};

/// Works out all that a renderer needs for a moment: exposure, effects, and the foreground.
class GradeBuilder {
 public:
  /// After a cut or a seek.
  void reset();
  Grade update(const FrameMetadata& metadata, const Viewpoint& viewpoint,
               const ViewerSettings& viewer);
  [[nodiscard]] const Reading& level() const { return exposure_.level(); }

 private:
  Exposure exposure_;
  EdgeMask mask_;
};

}  // namespace vdmeta
