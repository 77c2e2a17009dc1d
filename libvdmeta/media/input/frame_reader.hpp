#pragma once

#include <memory>
#include <optional>

#include "demux/demuxer.hpp"
#include "ffmpeg/planar_frame.hpp"
#include "stream/record_tracker.hpp"

namespace vdmeta {

struct FrameReaderOptions {
  DemuxOptions demux;
  ColourOverrides colour;
  int64_t first_frame = 0;
  /// A sidecar, or another video, whose metadata is used in place of the film's own.
  std::optional<Path> metadata;
  /// Metadata, where there is any, settles the projection, stereo layout and rotation.
  LayoutHints layout;
};

struct PlayableFrame {
  PlanarFrame picture;
  int64_t frame = 0;
  /// From the start of the file, unlike the record's content time.
  double seconds = 0;
  int64_t ticks = 0;
  std::shared_ptr<const FrameMetadata> metadata;
  /// There was a cut since the frame before this one was returned.
  bool after_cut = false;
};

/// A video or a still as a player needs it: each decoded picture with the metadata in force.
class FrameReader {
 public:
  virtual ~FrameReader() = default;

  [[nodiscard]] virtual AVRational frame_rate() const = 0;
  [[nodiscard]] virtual AVRational time_base() const = 0;
  [[nodiscard]] virtual double fraction() const = 0;

  /// The frame that the options ask for. It is an error if there is none, or it has no metadata.
  virtual PlayableFrame first() = 0;
  /// The frames after that.
  virtual std::optional<PlayableFrame> next() = 0;
  /// Leaves out the frames before this one, and decodes only those that it needs.
  virtual void skip_to(int64_t /*frame*/) {}
};

std::unique_ptr<FrameReader> open_frame_reader(const Path& path, const FrameReaderOptions& options);

/// Tells a viewer, if the film's other eye is a layer that is not decoded.
void note_base_layer(const Demuxer& film);

}  // namespace vdmeta
