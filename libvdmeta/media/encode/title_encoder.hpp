#pragma once

#include "encode/title_writer.hpp"
#include "nal/bit_rate.hpp"
#include "records/metadata_size.hpp"
#include "source/source.hpp"

namespace vdmeta {

/// Codes a title's pictures into a spool, and notes what its container will need.
class TitleEncoder {
 public:
  TitleEncoder(const CodecOptions& options, const SourceInfo& source, const v1::Sequence& sequence,
               const RecordContent& content, PictureSpool& spool);

  /// The first picture sets the format. It is HDR10, unless it is tagged with the sRGB curve.
  void add(const AVFrame& picture, int64_t ticks, bool force_key = false);
  EncodedTitle finish(const ContentLight& measured);

 private:
  CodecOptions options_;
  VideoEncoder::Sink sink_;
  EncodedTitle title_;
  std::optional<RateCap> cap_;
  std::unique_ptr<VideoEncoder> encoder_;
};

/// Moves the conformance window, so that decoders show only the top `rows`.
void hide_rows_below(EncodedTitle& title, int rows);

}  // namespace vdmeta
