#include "encode/title_encoder.hpp"

#include "base/error.hpp"
#include "codec/encoder_parameters.hpp"
#include "codec/latitude_qp.hpp"
#include "codec/rate_keeper.hpp"
#include "exposure/packing_planner.hpp"
#include "remux/header_editor.hpp"

namespace vdmeta {

namespace {

/// The encoder's note of its settings then has the cap of the whole stream, and not of its own
/// share.
Bytes with_noted_cap(ByteView annex_b, Codec codec, const RateCap& cap) {
  if (syntax_of(codec).has_obus()) return {annex_b.begin(), annex_b.end()};
  Bytes edited;
  const AccessUnit unit(annex_b, {codec});
  for (const Nal& nal : unit.nals()) {
    std::vector<SeiMessage> messages;
    const bool is_sei = nal.kind == NalKind::prefix_sei && !parse_sei(nal, messages);
    for (SeiMessage& message : messages) write_noted_cap(cap, message);
    append_nal(edited,
               is_sei ? ByteView(make_sei_nal(prefix_sei_header(codec, 0), messages)) : nal.bytes,
               {});
  }
  return edited;
}

}  // namespace

TitleEncoder::TitleEncoder(const CodecOptions& options, const SourceInfo& source,
                           const v1::Sequence& sequence, const RecordContent& content,
                           PictureSpool& spool)
    : options_(options),
      sink_([this, &spool](const CodedPicture& picture) {
        // x264 puts its note in the first picture, and x265 in the headers.
        const bool may_have_note = cap_ && spool.sizes().empty();
        const Bytes noted =
            may_have_note ? with_noted_cap(picture.data, title_.codec, *cap_) : Bytes();
        spool.write({may_have_note ? noted : picture.data, picture.frame}, title_.codec);
      }),
      cap_(leave_room_for_metadata(metadata_size(sequence, content), av_q2d(source.frame_rate),
                                   options_)) {
  title_.codec = options.codec;
  title_.format = {source.size, 10, source.frame_rate, kHdr10Tags};
  title_.format.qp_offsets = latitude_qp_offsets(sequence, source.size, options.latitude_qp);
  title_.format.make_scratch = spool.make_scratch;
  title_.bitrate = options.bitrate;
  title_.max_bitrate = options.max_bitrate;
  title_.time_base = source.time_base;
  title_.mastering = source.tags.mastering.value_or(MasteringDisplay());
}

void TitleEncoder::add(const AVFrame& picture, int64_t ticks, bool force_key) {
  if (!encoder_) {
    CodedFormat& format = title_.format;
    if (std::vector<float>& offsets = format.qp_offsets;
        !offsets.empty() && picture.height > format.size.height) {
      // Each packed exposure is a panorama, and guard rows lie at the poles.
      offsets.resize(first_row_of(make_packing({}, format.size.height, false), 1), offsets.front());
      for (size_t y = 0; std::ssize(offsets) < picture.height; ++y)
        offsets.push_back(float{offsets[y]});
    }
    format.size = {picture.width, picture.height};
    if (picture.format == AV_PIX_FMT_YUV420P) format.depth = 8;
    if (picture.color_trc == kSrgbVideoTags.transfer) format.colour = kSrgbVideoTags;
    // Video that is passed through keeps its chroma siting.
    if (picture.chroma_location != AVCHROMA_LOC_UNSPECIFIED)
      format.chroma_location = picture.chroma_location;
    encoder_ = make_encoder(format, options_);
  }
  const auto frame = std::ssize(title_.ticks);
  encoder_->encode(picture, frame,
                   force_key || (options_.has_fixed_keys && frame % options_.key_interval == 0),
                   sink_);
  title_.ticks.push_back(ticks);
}

EncodedTitle TitleEncoder::finish(const ContentLight& measured) {
  encoder_->flush(sink_);
  title_.headers = encoder_->headers();
  if (cap_) title_.headers = with_noted_cap(title_.headers, title_.codec, *cap_);
  title_.content_light = encoder_->content_light().value_or(measured);
  if (encoder_->mastering()) title_.mastering = encoder_->mastering();
  if (!is_hdr_transfer(title_.format.colour.transfer)) title_.mastering.reset();
  encoder_.reset();
  return std::move(title_);
}

void hide_rows_below(EncodedTitle& title, int rows) {
  // The height is a whole number of blocks, so the encoder has cropped nothing itself.
  title.headers = filter_parameter_sets(title.codec, title.headers,
                                        {{"crop_bottom", title.format.size.height - rows}});
  title.format.size.height = rows;
}

}  // namespace vdmeta
