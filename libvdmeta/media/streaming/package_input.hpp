// Reads one rung of an HLS or a DASH package as if it were a fragmented file. FFmpeg's own readers
// fetch from every rung to start, and cannot seek in HLS of fragmented MP4.
#pragma once

#include "codec/codecs.hpp"
#include "demux/demuxer.hpp"
#include "manifest/manifest.hpp"

namespace vdmeta {

/// The manifest that a path stands for: itself, by its ending; or the one in a package's folder.
std::optional<Path> manifest_path(const Path& path, const DemuxOptions& options);
/// Nothing for one that only FFmpeg reads.
std::optional<Manifest> open_manifest(const Path& path, const DemuxOptions& options);
/// Null for a codec that does not carry our metadata, or that the manifest does not name.
const CodecTraits* codec_of(const Rendition& video);

/// The header and then the segments, from the one that holds this time. `sound` may be null.
StreamReader read_rendition(const Rendition& video, const Rendition* sound, double seconds,
                            const DemuxOptions& options);

/// A player's way through a package.
class PackageInput {
 public:
  /// Nothing if the path is not a package that we read. The rung is the options' video track, or
  /// else the best that can be decoded.
  static std::optional<PackageInput> open(const Path& path, const DemuxOptions& options);

  /// For a Demuxer of the present rung, from the segment that holds this time.
  [[nodiscard]] DemuxOptions demux_from(double seconds, bool with_sound) const;
  [[nodiscard]] double duration_seconds() const { return rung().seconds(); }
  [[nodiscard]] const Rendition& rung() const { return manifest_.videos[ranked_.front()]; }
  [[nodiscard]] bool has_ambisonic_sound() const;

  /// Moves to the next lower rung of the same codec and range. False if there is none.
  bool step_down();
  /// Gives up the present rung for the next best of any kind, likewise.
  bool give_up_rung();

 private:
  PackageInput(Manifest manifest, DemuxOptions options, const std::string& name);
  [[nodiscard]] const Rendition* sound() const;

  Manifest manifest_;
  DemuxOptions options_;
  /// The rungs that are left, from the best.
  std::vector<size_t> ranked_;
};

}  // namespace vdmeta
