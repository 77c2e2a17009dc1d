#include "encode/title_writer.hpp"

#include <algorithm>

#include "base/report.hpp"
#include "codec/codecs.hpp"
#include "demux/frame_clock.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "nal/bit_rate.hpp"
#include "nal/parameter_sets.hpp"
#include "nal/standard_sei.hpp"
#include "records/metadata_size.hpp"
#include "records/record_inserter.hpp"

namespace vdmeta {
namespace {

/// The picture without parameter sets of its own, and with `prefix` after any delimiter.
Bytes with_prefix(ByteView picture, Codec codec, ByteView prefix) {
  Bytes result = select_units(picture, codec, false);
  const AccessUnit unit(result, {codec});
  const Nal& first = unit.nals().front();
  const auto at =
      static_cast<ptrdiff_t>(first.kind == NalKind::delimiter ? first.framed.size() : 0);
  result.insert(result.begin() + at, prefix.begin(), prefix.end());
  return result;
}

/// The picture as the container wants it. `note` is the encoder's, for the first picture.
Bytes with_parameter_sets(ByteView picture, Codec codec, ByteView sets, bool is_wanted,
                          ByteView note) {
  // Such a key frame has its own, which may differ from the first one's.
  if (syntax_of(codec).repeats_sets) {
    return edit_parameter_sets(picture, {codec}, [&](const Nal& nal) {
      return with_claims(nal, codec, [&](const StreamClaims& own) {
        return find_claims(sets, {codec}).value_or(own);
      });
    });
  }
  Bytes prefix = is_wanted ? Bytes(sets.begin(), sets.end()) : Bytes();
  append(prefix, note);
  return with_prefix(picture, codec, prefix);
}

void report_missed_rates(const EncodedTitle& title, const RateMeter& rate,
                         const std::string& name) {
  const char* const remedy =
      "the encoder did not make these pictures small enough, so lower the size, or set a tighter "
      "--max-bitrate";
  if (title.max_bitrate && rate.peak() > *title.max_bitrate) {
    warn("{}: its rate reaches {}, past the {} that was asked for; {}", name,
         rate_text(rate.peak()), rate_text(*title.max_bitrate), remedy);
  } else if (title.bitrate && rate.total_seconds() >= kRateWindowSeconds &&
             rate.average() > 1.1 * *title.bitrate) {
    warn("{}: its rate is {}, and {} was asked for; {}", name, rate_text(rate.average()),
         rate_text(*title.bitrate), remedy);
  }
}

/// The time of a frame number from the first frame. Decoding starts at negative numbers.
int64_t time_of(const EncodedTitle& title, int64_t frame) {
  const int64_t known = std::clamp<int64_t>(frame, 0, std::ssize(title.ticks) - 1);
  return title.ticks[known] - title.ticks[0] +
         av_rescale_q(frame - known, av_inv_q(title.format.frame_rate), title.time_base);
}

/// An encoder picks a level by the picture's size alone, and knows nothing of the messages that we
/// add.
Bytes true_parameter_sets(const EncodedTitle& title, const PictureSpool& pictures,
                          const MetadataSize& added) {
  const Bytes sets = select_units(title.headers, title.codec, true);
  LevelMeter level(title.codec, find_claims(sets, {title.codec}).value_or(StreamClaims()));
  int64_t frame = 0;
  for (const auto& [bytes, is_key] : pictures.sizes()) {
    const size_t note_bytes = frame == 0 ? title.headers.size() : 0;
    level.add_picture(
        bytes + added.of(is_key) + note_bytes,
        to_seconds(time_of(title, frame + 1) - time_of(title, frame), title.time_base));
    ++frame;
  }
  StreamClaims claims = level.needed();
  claims.is_non_packed = false;
  return edit_parameter_sets(sets, {title.codec}, [&](const Nal& nal) {
    return with_claims(nal, title.codec, [&](const StreamClaims&) { return claims; });
  });
}

void describe_track(const EncodedTitle& title, Container container, AVStream& stream) {
  AVCodecParameters& parameters = *stream.codecpar;
  parameters.codec_type = AVMEDIA_TYPE_VIDEO;
  parameters.codec_id = traits_of(title.codec).id;

  if (is_iso_media(container)) parameters.codec_tag = traits_of(title.codec).sample_entry;
  parameters.width = title.format.size.width;
  parameters.height = title.format.size.height;
  parameters.format = title.format.depth > 8 ? AV_PIX_FMT_YUV420P10LE : AV_PIX_FMT_YUV420P;
  parameters.chroma_location = title.format.chroma_location;
  parameters.field_order = AV_FIELD_PROGRESSIVE;
  set_colour_tags(parameters, title.format.colour);
  stream.time_base = title.time_base;
  stream.avg_frame_rate = title.format.frame_rate;
  stream.disposition = AV_DISPOSITION_DEFAULT;
  if (title.mastering) write_hdr10_tags(stream, *title.mastering, title.content_light);
}

}  // namespace

void write_title(const EncodedTitle& title, PictureSpool& pictures, PayloadSource& records,
                 std::span<const std::unique_ptr<SideTracks>> side_tracks, OutputFile& output,
                 Container container) {
  std::vector<SeiMessage> hdr10;
  if (title.mastering) {
    hdr10 = {mastering_message(*title.mastering), content_light_message(title.content_light)};
  }
  RecordInserter inserter(records, title.format.size, hdr10);
  const Bytes parameter_sets = true_parameter_sets(
      title, pictures, metadata_size(inserter.first_sequence(), {inserter.starts_mapped()}));
  Bytes encoder_note = select_units(title.headers, title.codec, false);

  Muxer muxer(output, container, traits_of(title.codec).id);
  AVStream& stream = muxer.add_stream();
  describe_track(title, container, stream);
  set_extradata(*stream.codecpar, parameter_sets);
  muxer.describe_sphere(stream, inserter.first_sequence());
  if (title.has_apple_tags)
    muxer.edit_boxes(stream,
                     [&](Box& track) { set_apple_boxes(track, inserter.first_sequence()); });
  for (const auto& tracks : side_tracks) {
    tracks->add_to(muxer, to_seconds(title.ticks[0], title.time_base),
                   to_seconds(time_of(title, std::ssize(title.ticks)), title.time_base));
  }
  muxer.start();

  RateMeter rate;
  pictures.rewind();
  int64_t decode_frame = -pictures.reorder_delay();
  while (const std::optional<CodedPicture> picture = pictures.read()) {
    const bool is_key = AccessUnit(picture->data, {title.codec}).is_random_access();
    const Bytes whole =
        with_parameter_sets(picture->data, title.codec, parameter_sets,
                            is_key && uses_annex_b(container), std::exchange(encoder_note, {}));
    const PacketPtr packet =
        make_packet(inserter.insert_into(AccessUnit(whole, {title.codec}), picture->frame));
    packet->pts = time_of(title, picture->frame);
    packet->dts = time_of(title, decode_frame++);
    packet->duration = time_of(title, picture->frame + 1) - packet->pts;
    rate.add_picture(packet->size, to_seconds(packet->duration, title.time_base));
    if (is_key) packet->flags |= AV_PKT_FLAG_KEY;
    for (const auto& tracks : side_tracks)
      tracks->write_until(to_seconds(packet->dts, title.time_base));
    muxer.write(*packet, title.time_base);
  }
  for (const auto& tracks : side_tracks) tracks->finish();
  muxer.finish();
  report_missed_rates(title, rate, output.file().name());
}

}  // namespace vdmeta
