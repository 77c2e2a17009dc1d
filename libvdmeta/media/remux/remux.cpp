#include "remux/remux.hpp"

#include <algorithm>
#include <map>
#include "base/error.hpp"
#include "base/report.hpp"
#include "codec/codecs.hpp"
#include "isobmff/rewriter.hpp"
#include "isobmff/sphere_boxes.hpp"
#include "remux/header_editor.hpp"

namespace vdmeta {
namespace {

void describe_in_place(const Demuxer& input, Box& movie, Box& track, const VideoEdit& edit) {
  set_sphere_boxes(track, *edit.describe);
  if (const LayoutHints turned = read_display_matrix(input.video());
      find_rearrangement(turned) || !turned.odd_orientation.empty()) {
    clear_display_matrix(track.at("tkhd"));
    clear_display_matrix(movie.at("mvhd"));
  }
  const ColourTags coded = colour_tags(*input.video().codecpar);
  if (!edit.colour && !disagree(coded, input.container_colour())) return;
  if (!edit.colour)
    note("{}: the container's colour tags were corrected to the bitstream's", input.name());
  const ColourTags tags = edit.colour.value_or(completed(coded, input.container_colour()));
  set_colour_boxes(track, tags.primaries, tags.transfer, tags.matrix,
                   tags.range == AVCOL_RANGE_JPEG);
}

/// The edited pictures of an MP4 file, asked for in the order in which they are stored.
class EditedSamples {
 public:
  EditedSamples(Demuxer& input, const VideoEdit& edit, HeaderEditor& headers,
                const OutputFile& output)
      : input_(input), edit_(edit), headers_(headers), packets_(input) {
    input.ignore_other_tracks();
    advance();
    if (input.tags().edit_parts > 1) spool_all(output.scratch());
  }

  Bytes at(const SamplePlace& sample, IsoRewriter& rewriter) {
    while (packet_ && packet_->av->pos < sample.offset) advance();
    if (packet_ && packet_->av->pos == sample.offset) return edited();
    if (const auto found = spooled_.find(sample.offset); found != spooled_.end())
      return read_spooled(found->second);
    // FFmpeg leaves out whole GOPs that an edit list hides. They get the nearest frame's edit.
    const Bytes hidden = rewriter.read_sample(sample);
    const AccessUnit unit(hidden, input_.require_config("rewriting").format);
    return headers_.edit_packet(
        unit, edit_.packet(unit, packet_ ? packet_->frame : std::max<int64_t>(frames_ - 1, 0)));
  }

  int64_t count_frames() {
    while (packet_) advance();
    return frames_;
  }

 private:
  struct Spooled {
    int64_t offset;
    size_t size;
    bool shown;
  };

  void advance() {
    do {
      packet_ = packets_.next();
    } while (packet_ && !packet_->unit);
    if (packet_ && packet_->shown) progress_.update(++frames_, input_.fraction());
  }

  Bytes edited() {
    return headers_.edit_packet(*packet_->unit, apply_edit(edit_, *packet_, input_));
  }

  Bytes read_spooled(const Spooled& place) {
    Bytes bytes(place.size);
    spool_->seek(place.offset);
    spool_->read(bytes);
    return bytes;
  }

  /// An edit list of several parts may come to a picture in any order, and more than once.
  void spool_all(File spool) {
    spool_ = std::move(spool);
    for (int64_t end = 0; packet_; advance()) {
      const Bytes bytes = edited();
      const auto earlier = spooled_.find(packet_->av->pos);
      if (earlier != spooled_.end() && earlier->second.shown) {
        if (!packet_->shown || read_spooled(earlier->second) == bytes) continue;
        fail(
            "{}: its edit list shows a picture a second time, as frame {}, and a picture holds "
            "only one record; use `vdmeta encode`",
            input_.name(), packet_->frame);
      }
      spool_->seek(end);
      spool_->write(bytes);
      spooled_.insert_or_assign(
          packet_->av->pos,
          Spooled{std::exchange(end, end + std::ssize(bytes)), bytes.size(), packet_->shown});
    }
  }

  Demuxer& input_;
  const VideoEdit& edit_;
  HeaderEditor& headers_;
  OrderedPackets packets_;
  std::unique_ptr<OrderedPacket> packet_;
  Progress progress_{"copying"};
  int64_t frames_ = 0;
  std::optional<File> spool_;
  std::map<int64_t, Spooled> spooled_;  ///< by the place in the input
};

int64_t rewrite_in_place(Demuxer& input, IsoRewriter& rewriter, OutputFile& output,
                         const VideoEdit& edit) {
  Box& track = find_track(rewriter.movie(), input.video().id);
  HeaderEditor headers(input, Container::mp4, edit);
  within(input.name(), [&] {
    if (edit.describe) describe_in_place(input, rewriter.movie(), track, edit);
    edit_sample_entries(track, false, [&](ByteView config) { return headers.edit_config(config); });
  });

  EditedSamples samples(input, edit, headers, output);
  bool allows_sets = headers.entry_allows_sets();
  rewriter.write(output.file(), [&](const SamplePlace& sample) {
    Bytes bytes = samples.at(sample, rewriter);
    // This changes no box's size, so it can be done while the file is being written.
    if (headers.leaves_sets_in_samples() && !std::exchange(allows_sets, true))
      allow_sets_in_samples(input, track);
    return bytes;
  });
  return samples.count_frames();
}

}  // namespace

std::optional<Container> container_of(const Demuxer& input) {
  if (input.is_format("matroska")) return Container::matroska;
  if (input.is_format("mpegts")) return Container::ts;
  if (input.is_raw_stream()) return Container::raw;
  if (!input.is_format("mov")) return std::nullopt;
  const AVDictionaryEntry* brand = av_dict_get(input.format().metadata, "major_brand", nullptr, 0);
  return brand == nullptr || std::string_view(brand->value).starts_with("qt") ? Container::mov
                                                                              : Container::mp4;
}

void allow_sets_in_samples(const Demuxer& input, Box& track) {
  const auto same = [](const Nal& nal) { return Bytes(nal.bytes.begin(), nal.bytes.end()); };
  edit_sample_entries(track, true, [&](ByteView config) {
    return edit_decoder_config(input.config()->format.codec, config, same, false);
  });
  note_in_band_entry(input, sample_entries(track).at(0)->type);
}

void note_in_band_entry(const Demuxer& input, std::string_view entry) {
  note(
      "{}: its parameter sets may change along the way, so the track is written as {}, which "
      "Apple's players refuse",
      input.name(), entry);
}

Bytes apply_edit(const VideoEdit& edit, const OrderedPacket& packet, const Demuxer& input) {
  if (packet.is_field && edit.describe) {
    fail("{}: the video is coded as separate fields; deinterlace it, or use `vdmeta encode`",
         input.name());
  }
  return edit.packet(*packet.unit, packet.slot < 0 ? std::nullopt : std::optional(packet.frame));
}

int64_t remux(Demuxer& input, OutputFile& output, const RemuxOptions& options,
              const VideoEdit& edit) {
  const Codec codec = input.require_config("changing metadata").format.codec;
  for (const int track : input.tags().encrypted_tracks) {
    if (track == input.video().index || std::ranges::count(options.dropped_tracks, track) == 0)
      input.require_clear(track);
  }
  const std::optional<Container> same = container_of(input);
  std::optional<Container> named = container_named(output.path());
  // Matroska is often given this ending, whatever it holds.
  if (named == Container::webm && same == Container::matroska && !traits_of(codec).fits_webm)
    named.reset();
  const Container container =
      choose_container(output.path(), options.container || named ? options.container : same);
  require_container_for(codec, container, output.path());
  const bool stays_iso = same && is_iso_media(*same) &&
                         (container == Container::mov) == (same == Container::mov) &&
                         is_iso_media(container);
  if (stays_iso && !is_stream(input.path()) && output.seekable() &&
      options.dropped_tracks.empty()) {
    IsoRewriter rewriter = within(
        input.name(), [&] { return IsoRewriter(File::open(input.path()), input.video().id); });
    if (!rewriter.obstacle().empty()) {
      warn("{}: {}, so it is remuxed, and boxes that FFmpeg does not know are lost", input.name(),
           rewriter.obstacle());
    } else if (!options.container ||
               rewriter.is_fragmented() == (container == Container::fragmented_mp4)) {
      return rewrite_in_place(input, rewriter, output, edit);
    }
  }
  if (input.config()->has_layers() && !(same && uses_annex_b(*same) && uses_annex_b(container))) {
    fail(
        "{}: it has several layers, as MV-HEVC has, and FFmpeg would lose the others' parameter "
        "sets; "
        "copy it from a file to a file of the same kind, with all of its tracks",
        input.name());
  }
  return remux_with_ffmpeg(input, output, container, options, edit);
}

}  // namespace vdmeta
