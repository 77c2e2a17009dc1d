#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "colour/studio_colour.hpp"
#include "demux/demuxer.hpp"
#include "ffmpeg/planar_frame.hpp"
#include "picture/picture.hpp"
#include "resample/lens_circle.hpp"
#include "stream/record_tracker.hpp"

namespace vdmeta {

struct SourceOptions {
  DemuxOptions demux;
  ColourOverrides colour;
  LayoutHints layout;
  StudioColour studio;
  /// A fisheye becomes VR180. If not, it is of no known projection.
  bool unwraps_fisheye = true;
  /// Each eye's, in its own half, or one for both. Without any, they are found.
  std::vector<LensCircle> lens_circles;
  /// Nits of 1.0 in a scene-linear file.
  std::optional<double> nits_per_unit;
  /// How long a still is held, or where a longer source is ended.
  std::optional<double> duration_seconds;
  /// The OpenEXR layer; empty to find the beauty layer.
  std::string layer;
  /// Brighter captures of the same scene, each `exposure_ratio` times the one before.
  std::vector<Path> high_exposures;
  std::optional<double> exposure_ratio;
};

/// What a file says about its pictures.
struct PictureTags {
  Statements layout;
  std::optional<MasteringDisplay> mastering;
  /// Linear for scene-linear light. SDR has been graded for its display already.
  Transfer transfer = Transfer::linear;
  std::optional<ContentLight> content_light;
  /// Our own packed exposures, which have been merged.
  bool is_packed = false;
  /// The light at which each of SourceFrame::captures is white.
  std::vector<double> capture_white_nits;
  /// The first record of our own metadata, with the author's choices, if it has any.
  std::shared_ptr<const FrameMetadata> own_metadata;
  /// What is known beside the layout: the track or layer, the colour and the timing.
  std::vector<Fact> facts;
  /// The code points by which a coded picture was read.
  ColourTags colour;
  /// Of the picture in the file, where views are joined or a map is resampled as it is read.
  std::optional<Size> file_size;
  /// As MV-HEVC has. Only the first is read.
  bool has_more_layers = false;
  /// A camera's light, which nobody has exposed for a display.
  bool is_ungraded = false;
};

struct SourceInfo {
  std::string name;
  std::vector<Path> files;
  /// Of the plain picture, which is what a Source gives.
  Size size;
  AVRational frame_rate{};
  AVRational time_base{};
  PictureTags tags;
  bool has_sound = false;
  /// The time of frame 0 in its file.
  double start_seconds = 0;
  /// One picture that was named by itself, however long it is held.
  bool is_still = false;
  /// Subtitles, chapters, a title and the like.
  bool has_other_tracks = false;
  Size stored_size;
  InputLayout layout;
  /// The timecode of frame 0, or "".
  std::string timecode;
};

struct SourceFrame {
  /// A held still gives the same pointer each time.
  PicturePtr picture;
  int64_t frame = 0;
  int64_t ticks = 0;  ///< from frame 0, in the source's time base
  /// The SDR pictures that `picture` was merged from, if any, from the darkest.
  std::vector<PicturePtr> captures;
  /// That which `picture` was rebuilt by, where the file holds our SDR.
  std::shared_ptr<const v1::SdrMapping> mapping;
};

/// Frames of linear light, all of one size, in display order.
class Source {
 public:
  virtual ~Source() = default;
  [[nodiscard]] const SourceInfo& info() const { return info_; }
  /// Leaves out the frames before this one. Only before the first next() of a job.
  virtual void skip_to(int64_t frame) = 0;
  virtual std::optional<SourceFrame> next() = 0;
  /// False unless it resamples its pictures anyway, and will now give this size. Before any next().
  virtual bool resample_to(Size /*size*/) { return false; }
  /// How much has been read, or 0 where that is unknown.
  [[nodiscard]] virtual double fraction() const = 0;
  /// Samples so far that were NaN or infinite.
  [[nodiscard]] virtual int64_t replaced_samples() const { return 0; }

 protected:
  SourceInfo info_;
};

/// A source that changes the frames of another.
class SourceFilter : public Source {
 public:
  explicit SourceFilter(std::unique_ptr<Source> source) : source_(std::move(source)) {
    info_ = source_->info();
  }

  void skip_to(int64_t frame) override { source_->skip_to(frame); }
  [[nodiscard]] double fraction() const override { return source_->fraction(); }
  [[nodiscard]] int64_t replaced_samples() const override { return source_->replaced_samples(); }

 protected:
  std::unique_ptr<Source> source_;
};

}  // namespace vdmeta
