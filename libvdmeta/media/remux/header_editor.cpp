#include "remux/header_editor.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/report.hpp"
#include "codec/codecs.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "nal/bit_rate.hpp"
#include "nal/standard_sei.hpp"
#include "records/metadata_size.hpp"

extern "C" {
#include <libavcodec/bsf.h>
#include <libavutil/opt.h>
}

namespace vdmeta {

namespace {

bool has_in_band_entry(const Demuxer& input) {
  const std::string entry = tag_text(input.video().codecpar->codec_tag);
  return input.is_format("mov") && in_band_entry_type(entry) == entry;
}

bool is_former_claims(const SeiMessage& message) {
  return parse_former_claims(message).has_value();
}

}  // namespace

HeaderEditor::HeaderEditor(const Demuxer& input, Container container, const VideoEdit& edit)
    : edit_(edit),
      codec_(input.require_config("copying").format.codec),
      entry_allows_sets_(has_in_band_entry(input) || syntax_of(codec_).repeats_sets),
      removes_sets_(is_iso_media(container) && !entry_allows_sets_ && !is_stream(input.path())),
      stated_(find_claims(input.config()->annex_b, {codec_})),
      wanted_(stated_) {
  // The other layers' parameter sets depend on the base layer's, which must then stay as they are.
  if (input.config()->has_layers()) {
    keeps_all_ = true;
    leaves_sets_ = input.config()->format.length_size == 0;
    return;
  }
  if (is_stream(input.path())) {
    leaves_sets_ = input.config()->format.length_size == 0;
    if (input.options().is_live && stated_ && edit.describe) leave_room_in_level(input);
  } else {
    survey(input);
  }
  if (wanted_ && edit.describe && !sphere_messages(*edit.describe, codec_, input.size()).empty())
    wanted_->is_non_packed = false;
  if (wanted_ && former_ && edit.removes != VideoEdit::Removes::nothing) {
    wanted_ = {wanted_->profile, former_->level, former_->is_high_tier,
               former_->is_non_packed && edit.removes == VideoEdit::Removes::records_and_sphere};
  }
}

void HeaderEditor::read_packets(Demuxer& again, const std::function<void(size_t, bool)>& on_picture,
                                bool needs_all) {
  const DecoderConfig& config = *again.config();
  const AccessUnit known(config.annex_b, {codec_});
  bool has_sets = false;
  while (const PacketPtr packet = again.read()) {
    if (packet->stream_index != again.video().index) continue;
    const AccessUnit unit(data_of(*packet), config.format);
    size_t bytes = packet->size;
    for (const AccessUnit::Message& message : unit.messages()) {
      if (!former_) former_ = parse_former_claims(message.sei);
      if (is_ours(message.sei)) bytes -= message.sei.payload.size();
    }
    on_picture(bytes, (packet->flags & AV_PKT_FLAG_KEY) != 0);
    for (const Nal& nal : unit.nals()) {
      if (nal.kind != NalKind::parameter_set) continue;
      has_sets = true;
      const auto is_same = [&](const Nal& other) {
        return std::ranges::equal(other.bytes, nal.bytes);
      };
      if (std::ranges::none_of(known.nals(), is_same) || unit.first_slice() == nullptr)
        removes_sets_ = false;
    }
    if (av_packet_get_side_data(packet.get(), AV_PKT_DATA_NEW_EXTRADATA, nullptr) != nullptr)
      removes_sets_ = false;
    if (!needs_all && !(has_sets && removes_sets_)) break;
  }
  removes_sets_ = removes_sets_ && has_sets;
  leaves_sets_ = has_sets && !removes_sets_;
}

void HeaderEditor::survey(const Demuxer& input) {
  Demuxer again(input.path(), input.options());
  again.ignore_other_tracks();
  const double period = av_q2d(av_inv_q(input.frame_rate()));
  const MetadataSize added =
      edit_.describe ? metadata_size(*edit_.describe, edit_.content) : MetadataSize();
  std::optional<LevelMeter> level;
  if (stated_ && edit_.describe) level.emplace(codec_, *stated_);
  const auto measure = [&](size_t bytes, bool is_key) {
    if (level) level->add_picture(bytes + added.of(is_key), period);
  };

  // An MP4 file's index has the sizes, so its first packet says all else that there usually is to
  // know.
  AVStream& video = again.video();
  const int entries = avformat_index_get_entries_count(&video);
  const bool has_index = again.is_format("mov") && video.nb_frames > 0 && entries > 0;
  size_t replaced = 0;
  if (has_index) {
    read_packets(
        again,
        [&, is_first = true](size_t bytes, bool) mutable {
          if (std::exchange(is_first, false) &&
              bytes < static_cast<size_t>(avformat_index_get_entry(&video, 0)->size))
            replaced = added.other_frame * 9 / 10;
        },
        false);
  } else {
    read_packets(again, measure, level || removes_sets_);
  }
  for (int index = 0; has_index && index < entries; ++index) {
    const AVIndexEntry& entry = *avformat_index_get_entry(&video, index);
    measure(entry.size - std::min<size_t>(entry.size, replaced),
            (entry.flags & AVINDEX_KEYFRAME) != 0);
  }
  if (!level || level->needed() == *stated_) return;
  wanted_ = level->needed();
  note("{}: its bit rate, with the metadata, is past level {}, so it is marked as level {}",
       input.name(), level_name(codec_, *stated_), level_name(codec_, *wanted_));
}

/// The rate to come is not known, so the level is one of which the metadata takes a small share.
void HeaderEditor::leave_room_in_level(const Demuxer& input) {
  constexpr size_t kShares = 8;
  constexpr int kFrames = 3000;
  LevelMeter level(codec_, *stated_);
  const size_t bytes = kShares * metadata_size(*edit_.describe, edit_.content).other_frame;
  for (int frame = 0; frame < kFrames; ++frame)
    level.add_picture(bytes, av_q2d(av_inv_q(input.frame_rate())));
  wanted_ = level.needed();
}

StreamClaims HeaderEditor::true_claims(StreamClaims claims) const {
  if (!wanted_ || wanted_ == stated_) return claims;
  // A later set of a stream that was joined may claim more already.
  const bool is_as_first =
      claims.level == stated_->level && claims.is_high_tier == stated_->is_high_tier;
  if (is_as_first || claims.level < wanted_->level) {
    claims.level = wanted_->level;
    claims.is_high_tier = wanted_->is_high_tier;
  }
  claims.is_non_packed = wanted_->is_non_packed;
  return claims;
}

Bytes HeaderEditor::edit_set(const Nal& nal) {
  constexpr size_t kMostKept = 256;
  if (edited_.size() > kMostKept) edited_.clear();
  const auto [entry, is_new] = edited_.try_emplace(Bytes(nal.bytes.begin(), nal.bytes.end()));
  Bytes& set = entry->second;
  if (!is_new) return set;
  set = with_claims(nal, codec_, [&](const StreamClaims& claims) { return true_claims(claims); });
  if (edit_.colour && nal.type == syntax_of(codec_).sequence_set_type && nal.layer == 0) {
    Bytes framed;
    append_nal(framed, set, {codec_});
    const auto& names = traits_of(codec_).colour_options;
    const Bytes tagged =
        filter_parameter_sets(codec_, framed,
                              {{names[0], edit_.colour->primaries},
                               {names[1], edit_.colour->transfer},
                               {names[2], edit_.colour->matrix},
                               {names[3], edit_.colour->range == AVCOL_RANGE_JPEG ? 1 : 0}});
    const ByteView bytes = AccessUnit(tagged, {codec_}).nals().at(0).bytes;
    set.assign(bytes.begin(), bytes.end());
  }
  return set;
}

Bytes HeaderEditor::edit_config(ByteView extradata) {
  if (keeps_all_) return {extradata.begin(), extradata.end()};
  return edit_decoder_config(
      codec_, extradata, [&](const Nal& nal) { return edit_set(nal); },
      entry_allows_sets_ || !leaves_sets_);
}

Bytes HeaderEditor::edit_packet(const AccessUnit& unit, Bytes packet) {
  if (keeps_all_) return packet;
  if (unit.has(NalKind::parameter_set)) {
    leaves_sets_ = !removes_sets_;
    packet = edit_parameter_sets(packet, unit.format(), [&](const Nal& nal) {
      return removes_sets_ ? Bytes() : edit_set(nal);
    });
  }
  if (!unit.is_random_access()) return packet;
  if (edit_.removes != VideoEdit::Removes::nothing)
    return AccessUnit(packet, unit.format()).rewritten(is_former_claims, {});
  if (wanted_ == stated_ || former_) return packet;
  const SeiMessage note = former_claims_message(*stated_);
  return AccessUnit(packet, unit.format()).rewritten(is_former_claims, {&note, 1});
}

Bytes filter_parameter_sets(Codec codec, ByteView annex_b,
                            const std::vector<std::pair<const char*, int>>& options) {
  const char* const failure = "cannot edit the parameter sets";
  const AVBitStreamFilter* kind = av_bsf_get_by_name(traits_of(codec).header_filter);
  if (kind == nullptr) fail("{}: this FFmpeg lacks the metadata filters", failure);
  AVBSFContext* made = nullptr;
  av_check(av_bsf_alloc(kind, &made), failure);
  const Owner<AVBSFContext, av_bsf_free> filter(made);
  filter->par_in->codec_id = traits_of(codec).id;
  set_extradata(*filter->par_in, annex_b);
  for (const auto& [name, value] : options)
    av_check(av_opt_set_int(filter->priv_data, name, value, 0), failure);
  av_check(av_bsf_init(made), failure);
  const ByteView edited = extradata_of(*filter->par_out);
  return {edited.begin(), edited.end()};
}

}  // namespace vdmeta
