#include "input/frame_reader.hpp"

#include "base/report.hpp"
#include "decode/video_decoder.hpp"
#include "demux/video_payloads.hpp"
#include "filter/plain_source.hpp"
#include "input/open_payloads.hpp"
#include "input/video_source.hpp"
#include "records/mapping_keeper.hpp"
#include "still/coded_still.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {
namespace {

DemuxOptions film_or_rung(const Path& path, const DemuxOptions& options) {
  const std::optional<PackageInput> package = PackageInput::open(path, options);
  return package ? package->demux_from(0, false) : options;
}

class VideoFrameReader final : public FrameReader {
 public:
  VideoFrameReader(const Path& path, const FrameReaderOptions& options)
      : first_frame_(options.first_frame),
        demuxer_(path, film_or_rung(path, options.demux)),
        decoder_(demuxer_, OnDamage::warn),
        interpreter_(make_interpreter(demuxer_, options.colour)),
        arranger_(demuxer_.name(), options.layout, options.demux.max_pixels),
        sidecar_(options.metadata ? open_payloads(*options.metadata, {}) : nullptr),
        tracker_(sidecar_ ? sidecar_->name() : demuxer_.name()) {
    note_base_layer(demuxer_);
    decoder_.skip_to(first_frame_);
    decoder_.on_packet = [this](const OrderedPacket& packet) {
      collector_.add(packet);
      advance_to(first_frame_ - 1);
    };
  }

  [[nodiscard]] AVRational frame_rate() const override { return demuxer_.frame_rate(); }
  [[nodiscard]] AVRational time_base() const override { return decoder_.clock().time_base(); }
  [[nodiscard]] double fraction() const override { return demuxer_.fraction(); }

  PlayableFrame first() override {
    std::optional<PlayableFrame> frame = next();
    if (!frame) fail_no_such_frame(demuxer_.name(), first_frame_, decoder_.frames_seen());
    return std::move(*frame);
  }

  void skip_to(int64_t frame) override { decoder_.skip_to(first_frame_ = frame); }

  std::optional<PlayableFrame> next() override {
    std::optional<DecodedFrame> decoded = decoder_.next();
    if (!decoded) return std::nullopt;
    advance_to(decoded->frame);
    std::shared_ptr<const FrameMetadata> metadata =
        with_own_mapping(tracker_.require(), replaced_.current().get(), demuxer_.name());
    decoded->reveal(metadata->sequence->description);
    PlanarFrame picture = arranger_.arrange(
        interpreter_.interpret(std::move(decoded->picture)),
        [&] { return decoder_.stated_layout(); }, &metadata->sequence->description);
    return PlayableFrame{
        std::move(picture), decoded->frame,      to_seconds(decoded->ticks, time_base()),
        decoded->ticks,     std::move(metadata), std::exchange(cut_, false)};
  }

 private:
  /// Follows the records up to and including a frame's.
  void advance_to(int64_t frame) {
    for (; sidecar_ && next_replaced_ <= frame; ++next_replaced_) {
      const std::optional<FramePayload> entry = collector_.pop();
      if (!entry) break;
      (void)replaced_.take(entry->payload);
    }
    for (; next_record_ <= frame; ++next_record_) {
      const std::optional<FramePayload> entry =
          sidecar_ ? sidecar_->next().value_or(FramePayload{next_record_}) : collector_.pop();
      if (!entry) return;
      if (tracker_.take(*entry)) cut_ |= tracker_.current()->record.scene_cut();
    }
  }

  int64_t first_frame_;
  Demuxer demuxer_;
  VideoDecoder decoder_;
  FrameInterpreter interpreter_;
  FrameArranger arranger_;
  PayloadCollector collector_;
  std::unique_ptr<PayloadSource> sidecar_;
  LenientTracker tracker_;
  RecordTracker replaced_;  ///< the film's own records, where a sidecar is used
  int64_t next_record_ = 0;
  int64_t next_replaced_ = 0;
  bool cut_ = true;
};

class StillFrameReader final : public FrameReader {
 public:
  StillFrameReader(Path path, FrameReaderOptions options)
      : path_(std::move(path)), options_(std::move(options)) {}

  [[nodiscard]] AVRational frame_rate() const override {
    return options_.demux.frame_rate.value_or(AVRational{30, 1});
  }
  [[nodiscard]] AVRational time_base() const override { return av_inv_q(frame_rate()); }
  [[nodiscard]] double fraction() const override { return 0; }

  PlayableFrame first() override {
    if (options_.first_frame > 0) fail_no_such_frame(path_.string(), options_.first_frame, 1);
    auto metadata = metadata_at(*open_payloads(options_.metadata.value_or(path_), {}), 0);
    const CodedStill still = read_coded_still(path_, {options_.colour, options_.demux.max_pixels});
    PlanarFrame picture =
        FrameArranger(path_.string(), options_.layout, options_.demux.max_pixels)
            .arrange(still.frame, [&] { return still.layout; }, &metadata->sequence->description);
    return {std::move(picture), 0, 0, 0, std::move(metadata), true};
  }
  std::optional<PlayableFrame> next() override { return std::nullopt; }

 private:
  Path path_;
  FrameReaderOptions options_;
};

}  // namespace

std::unique_ptr<FrameReader> open_frame_reader(const Path& path,
                                               const FrameReaderOptions& options) {
  if (!manifest_path(path, options.demux) && is_coded_still(path))
    return std::make_unique<StillFrameReader>(path, options);
  return std::make_unique<VideoFrameReader>(path, options);
}

void note_base_layer(const Demuxer& film) {
  if (film.config() && film.config()->has_layers())
    report_once(
        "note",
        film.name() + ": it has several layers, as MV-HEVC has, and only the base eye is shown");
}

}  // namespace vdmeta
