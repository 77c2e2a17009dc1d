#pragma once

#include <functional>
#include <vector>

#include "demux/ordered_packets.hpp"
#include "mux/muxer.hpp"
#include "records/metadata_size.hpp"

namespace vdmeta {

/// What changes when a video is copied.
struct VideoEdit {
  /// The new bytes of a packet that holds a picture, or none. `frame` is nothing for a picture
  /// that cannot be decoded.
  std::function<Bytes(const AccessUnit&, std::optional<int64_t> frame)> packet;
  /// Set to replace the container's 360-degree tags.
  std::optional<v1::Sequence> describe;
  /// Set to replace the colour tags, in the parameter sets and in the container.
  std::optional<ColourTags> colour;
  /// What is taken out, so that the parameter sets can claim again what they did before it was put
  /// in.
  enum class Removes { nothing, records, records_and_sphere } removes = Removes::nothing;
  /// What the records that go with `describe` hold.
  RecordContent content;
};

struct RemuxOptions {
  std::optional<Container> container;
  /// Tracks to leave out, by their index in the file.
  std::vector<int> dropped_tracks;
};

/// What every command that copies a video is told.
struct RewriteJob {
  Path input;
  Destination output;
  RemuxOptions remux;
};

/// Copies a file without decoding it, and returns the number of its frames. From MP4 or MOV to the
/// same, every other box is kept; otherwise FFmpeg carries tracks, chapters and tags over. The
/// caller commits the output.
int64_t remux(Demuxer& input, OutputFile& output, const RemuxOptions& options,
              const VideoEdit& edit);

/// The container that holds a file as it is, if we write that kind.
std::optional<Container> container_of(const Demuxer& input);

/// Names what a copy through FFmpeg leaves out, with a warning. Any other track that it cannot
/// carry is an error.
std::vector<std::string> remux_leaves_out(const Demuxer& input, Container container,
                                          const RemuxOptions& options);

/// The second way.
int64_t remux_with_ffmpeg(Demuxer& input, OutputFile& output, Container container,
                          const RemuxOptions& options, const VideoEdit& edit);

/// The edit of one packet of the video track.
Bytes apply_edit(const VideoEdit& edit, const OrderedPacket& packet, const Demuxer& input);

/// Changes a copied track's sample entries to the kind that allows parameter sets in the samples,
/// and says so.
void allow_sets_in_samples(const Demuxer& input, Box& track);
void note_in_band_entry(const Demuxer& input, std::string_view entry);

}  // namespace vdmeta
