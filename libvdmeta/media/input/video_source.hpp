#pragma once

#include "decode/video_decoder.hpp"
#include "demux/video_payloads.hpp"
#include "source/source.hpp"

namespace vdmeta {

/// Reads a video's frames by its tags, by any ICC profile that it has, and by the flags.
FrameInterpreter make_interpreter(const Demuxer& demuxer, const ColourOverrides& flags);

/// Counts without decoding.
int64_t count_video_frames(const Path& path, const SourceOptions& options);

/// Any video that FFmpeg decodes.
class VideoSource final : public Source {
 public:
  VideoSource(const Path& path, const SourceOptions& options);

  void skip_to(int64_t frame) override;
  std::optional<SourceFrame> next() override;
  [[nodiscard]] double fraction() const override { return demuxer_.fraction(); }

 private:
  std::optional<SourceFrame> decode();
  void observe(const OrderedPacket& packet);
  void follow_records(int64_t end_frame);

  std::optional<double> duration_seconds_;
  std::optional<double> nits_per_unit_;
  Demuxer demuxer_;
  VideoDecoder decoder_;
  FrameInterpreter interpreter_;
  /// A video that has our metadata already says by it what its pixels are.
  PayloadCollector collector_;
  RecordTracker ours_;
  int64_t next_record_ = 0;
  int64_t skipped_ = 0;
  std::optional<SourceFrame> first_;  ///< decoded early, for its tags
};

}  // namespace vdmeta
