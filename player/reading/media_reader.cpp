#include "reading/media_reader.hpp"

#include "audio/sound_decoder.hpp"
#include "base/error.hpp"
#include "base/report.hpp"
#include "decode/video_decoder.hpp"
#include "demux/video_payloads.hpp"
#include "filter/plain_source.hpp"
#include "input/open_payloads.hpp"
#include "input/video_source.hpp"
#include "reading/film_sound.hpp"
#include "reading/frame_records.hpp"
#include "records/mapping_keeper.hpp"
#include "still/coded_still.hpp"
#include "still/heif.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {
namespace {

/// Matroska rounds times to this.
constexpr double kSeekSlackSeconds = 1e-3;

class StillReader final : public MediaReader {
 public:
  StillReader(const Path& path, const ReaderOptions& options) {
    info_.name = path.string();
    const FrameReaderOptions& film = options.film;
    const CodedStill still = read_coded_still(path, {film.colour, film.demux.max_pixels});
    frame_.metadata =
        film.metadata ? metadata_at(*open_payloads(*film.metadata, {}), 0) : still.metadata;
    FrameArranger arranger(info_.name, film.layout, film.demux.max_pixels);
    frame_.picture = arranger.arrange(
        still.frame, [&] { return still.layout; },
        frame_.metadata ? &frame_.metadata->sequence->description : nullptr);
    if (!frame_.metadata)
      frame_.metadata =
          LiveMeter(info_.name, arranger.layout(), frame_.picture).measure(frame_.picture, 0);
  }

  std::optional<PlayableFrame> next() override {
    return std::exchange(is_due_, false) ? std::optional(frame_) : std::nullopt;
  }
  void seek(double /*seconds*/) override { is_due_ = true; }
  bool read_ahead() override { return false; }

 private:
  PlayableFrame frame_;
  bool is_due_ = true;
};

class VideoReader final : public MediaReader {
 public:
  VideoReader(Path path, ReaderOptions options, ReaderCallbacks callbacks)
      : path_(std::move(path)),
        options_(std::move(options)),
        callbacks_(std::move(callbacks)),
        tracker_(path_.string()) {
    const FrameReaderOptions& film = options_.film;
    if (film.metadata) {
      sidecar_.emplace(*open_payloads(*film.metadata, {}));
      tracker_.never_warn();
    }
    package_ = PackageInput::open(path_, film.demux);
    open_first();
    const AVFormatContext& format = demuxer_->format();
    info_ = {demuxer_->name(),
             package_ ? package_->duration_seconds() : demuxer_->duration_seconds(),
             av_q2d(av_inv_q(demuxer_->frame_rate())),
             !is_stream(path_) && (format.ctx_flags & AVFMTCTX_UNSEEKABLE) == 0};
    prepare_for_pictures();
    choose_hardware();
    info_.decodes_in_hardware = hardware_ != nullptr;
    open_sound();
    start_decoder();
  }

  std::optional<PlayableFrame> next() override {
    std::optional<Decoded> decoded;
    if (ready_.empty()) {
      decoded = decode();
    } else {
      decoded = std::move(ready_.front());
      ready_.pop_front();
    }
    if (!decoded) return std::nullopt;
    const AVBufferRef* const surfaces = decoded->picture.picture->hw_frames_ctx;
    const char* const device =
        surfaces == nullptr
            ? "software"
            : av_hwdevice_get_type_name(
                  reinterpret_cast<const AVHWFramesContext*>(surfaces->data)->device_ctx->type);
    if (info_.decoder.empty())
      info_.decoder =
          fmt::format("{}, by {}", avcodec_get_name(demuxer_->video().codecpar->codec_id), device);
    decoder_->fetch(decoded->picture);

    std::shared_ptr<const FrameMetadata> metadata =
        sidecar_
            ? with_own_mapping(sidecar_->at(decoded->frame), decoded->metadata.get(), info_.name)
            : decoded->metadata;
    if (metadata) decoded->picture.reveal(metadata->sequence->description);
    PlanarFrame picture = arranger_->arrange(
        interpreter_->interpret(std::move(decoded->picture.picture)),
        [&] { return decoder_->stated_layout(); },
        metadata ? &metadata->sequence->description : nullptr);
    if (!metadata) {
      if (!live_) live_.emplace(info_.name, arranger_->layout(), picture);
      metadata = live_->measure(picture, decoded->seconds);
    }
    const bool after_cut = sidecar_ ? metadata->record.scene_cut() : decoded->after_cut;
    return PlayableFrame{std::move(picture),  decoded->frame, decoded->seconds, 0,
                         std::move(metadata), after_cut};
  }

  void seek(double seconds) override {
    const double target = seconds + kSeekSlackSeconds;
    wanted_seconds_ = seconds;
    // Demuxers land after the target as often as not: they go by decoding times, or miss key
    // frames.
    std::optional<Decoded> shown;
    for (int tries = 0;; ++tries) {
      const double back = tries == 0 ? 0 : std::exp2(tries - 1);
      restart(target - back);
      shown = decode();
      if ((shown && shown->seconds <= target) || back >= seconds) break;
    }
    std::optional<Decoded> after;
    while (shown && (after = decode()) && after->seconds <= target && !callbacks_.is_seek_stale())
      shown = std::exchange(after, std::nullopt);
    for (std::optional<Decoded>* frame : {&shown, &after}) {
      if (*frame) ready_.push_back(std::move(**frame));
    }
  }

  bool read_ahead() override { return demuxer_->packets().read_ahead(); }

  bool step_down() override {
    if (!package_ || !package_->step_down()) return false;
    note("{}: playback keeps falling behind, so it steps down to {}", info_.name,
         package_->rung().name);
    has_new_rung_ = true;
    return true;
  }

 private:
  struct Decoded {
    DecodedFrame picture;
    int64_t frame;
    double seconds;
    std::shared_ptr<const FrameMetadata> metadata;
    bool after_cut;
  };

  /// A rung that cannot be opened gives way to the next.
  void open_first() {
    while (true) {
      try {
        open();
        break;
      } catch (const Error& error) {
        if (!package_ || !package_->give_up_rung()) throw;
        warn("{}; trying {}", error.what(), package_->rung().name);
      }
    }
    if (package_)
      note("{}: playing {} (see --video-track)", demuxer_->name(), package_->rung().name);
  }

  void prepare_for_pictures() {
    const FrameReaderOptions& film = options_.film;
    note_base_layer(*demuxer_);
    interpreter_ = make_interpreter(*demuxer_, film.colour);
    arranger_.emplace(info_.name, film.layout, film.demux.max_pixels);
  }

  void choose_hardware() {
    const AVCodecID codec = demuxer_->video().codecpar->codec_id;
    if (options_.software_decoding) return;
    hardware_ = open_hardware_decoder(codec);
    if (!hardware_ || falls_back_to_software(codec)) return;
    // Then the device must show that it can, on a reading of its own.
    try {
      const Silence silence;
      if (!info_.can_seek) fail("it cannot be read twice");
      Demuxer trial(path_, package_ ? package_->demux_from(0, false) : options_.film.demux);
      if (VideoDecoder(trial, OnDamage::fail, hardware_.get()).next_in_place()) return;
    } catch (const Error& error) {
      note("{}: it is decoded in software ({})", info_.name, error.what());
    }
    hardware_.reset();
  }

  void open(double seconds = 0) {
    demuxer_.emplace(
        path_, package_ ? package_->demux_from(seconds, !options_.no_sound) : options_.film.demux);
    demuxer_->ignore_other_tracks();
    demuxer_->packets().on_other_packet = [this](const AVPacket& packet) { decode_sound(packet); };
    if (sound_) demuxer_->format().streams[sound_index_]->discard = AVDISCARD_DEFAULT;
  }

  void open_sound() {
    if (options_.no_sound) return;
    try {
      const auto chosen =
          choose_sound(*demuxer_, package_ ? &*package_ : nullptr, options_.ambisonic);
      if (!chosen) return;
      AVStream& track = *chosen->first;
      sound_.emplace(track, kSampleRate);
      sound_index_ = track.index;
      info_.sound = chosen->second;
      track.discard = AVDISCARD_DEFAULT;
    } catch (const Error& error) {
      warn("{}: {}; playing without sound", info_.name, error.what());
    }
  }

  void decode_sound(const AVPacket& packet) {
    if (!sound_ || packet.stream_index != sound_index_) return;
    const AVStream& video = demuxer_->video();
    const double origin = to_seconds(
        first_timestamp_.value_or(video.start_time == AV_NOPTS_VALUE ? 0 : video.start_time),
        video.time_base);
    sound_->decode(&packet, [&](const AVFrame& frame) {
      if (frame.ch_layout.nb_channels != info_.sound->channels) return;
      const auto seconds =
          frame.pts == AV_NOPTS_VALUE
              ? std::nullopt
              : std::optional(static_cast<double>(frame.pts) / kSampleRate - origin);
      if (!seconds || *seconds > wanted_seconds_ - 1) callbacks_.on_sound(frame, seconds);
    });
  }

  void start_decoder() {
    collector_ = {};
    next_record_ = 0;
    skipped_ = 0;
    if (!decoder_ || !decoder_->restart())
      decoder_.emplace(*demuxer_, OnDamage::warn, hardware_.get());
    if (options_.imitates_hardware) decoder_->imitate_hardware();
    decoder_->on_packet = [this](const OrderedPacket& packet) {
      collector_.add(packet);
      follow_records(skipped_);
    };
  }

  void restart(double seconds) {
    const bool has_timestamps = decoder_->clock().follows_file() && first_timestamp_;
    ready_.clear();
    if (sound_) sound_->reset();
    callbacks_.on_restart();
    const AVRational unit = demuxer_->video().time_base;
    const bool has_moved =
        !package_ && has_timestamps && seconds > 2 * kSeekSlackSeconds &&
        demuxer_->packets().seek(*first_timestamp_ + std::llround(seconds / av_q2d(unit)));
    if (!has_moved) open(has_timestamps ? seconds : 0);
    if (std::exchange(has_new_rung_, false)) {
      if (first_timestamp_)
        first_timestamp_ = av_rescale_q(*first_timestamp_, unit, demuxer_->video().time_base);
      decoder_.reset();
      prepare_for_pictures();
    }
    start_decoder();
    if (has_timestamps) return;
    // A raw stream is read from its start, and decoded from the key frame before the target.
    skipped_ = static_cast<int64_t>(std::max(seconds, 0.0) / info_.frame_seconds);
    decoder_->skip_to(skipped_);
  }

  bool follow_records(int64_t end_frame) {
    bool has_cut = false;
    for (; next_record_ < end_frame; ++next_record_) {
      const std::optional<FramePayload> entry = collector_.pop();
      if (!entry) break;
      if (tracker_.take(*entry)) has_cut = has_cut || tracker_.current()->record.scene_cut();
    }
    return has_cut;
  }

  /// After a seek, frames cannot be counted, so their numbers come from their times.
  [[nodiscard]] int64_t frame_at(double seconds) const {
    const AVStream& video = demuxer_->video();
    const bool is_irregular =
        video.avg_frame_rate.num > 0 && av_cmp_q(video.avg_frame_rate, video.r_frame_rate) != 0;
    return sidecar_ && is_irregular && seconds > 0 ? sidecar_->frame_after(seconds)
                                                   : std::llround(seconds / info_.frame_seconds);
  }

  std::optional<Decoded> decode() {
    std::optional<DecodedFrame> decoded = decoder_->next_in_place();
    if (!decoded) return std::nullopt;
    const FrameClock& clock = decoder_->clock();
    if (!first_timestamp_) first_timestamp_ = clock.origin();
    const double start = clock.origin() ? to_seconds(*clock.origin() - *first_timestamp_,
                                                     demuxer_->video().time_base)
                                        : 0;
    if (start != start_seconds_) start_frame_ = frame_at(start_seconds_ = start);
    const bool after_cut = follow_records(decoded->frame + 1);
    const int64_t frame = start_frame_ + decoded->frame;
    const double seconds = start + to_seconds(decoded->ticks, clock.time_base());
    return Decoded{std::move(*decoded), frame, seconds, tracker_.current(), after_cut};
  }

  Path path_;
  ReaderOptions options_;
  ReaderCallbacks callbacks_;
  std::optional<PackageInput> package_;
  bool has_new_rung_ = false;
  BufferPtr hardware_;
  std::optional<Demuxer> demuxer_;
  std::optional<VideoDecoder> decoder_;
  std::optional<FrameInterpreter> interpreter_;
  std::optional<FrameArranger> arranger_;
  std::optional<SoundDecoder> sound_;
  int sound_index_ = -1;

  PayloadCollector collector_;
  LenientTracker tracker_;
  int64_t next_record_ = 0;
  int64_t skipped_ = 0;
  std::optional<SidecarIndex> sidecar_;
  std::optional<LiveMeter> live_;

  std::optional<int64_t> first_timestamp_;
  double start_seconds_ = 0;  ///< of the first frame that the present decoder gave
  int64_t start_frame_ = 0;
  double wanted_seconds_ = 0;
  std::deque<Decoded> ready_;
};

}  // namespace

std::unique_ptr<MediaReader> open_media(const Path& path, const ReaderOptions& options,
                                        ReaderCallbacks callbacks) {
  if (!is_address(path) && !manifest_path(path, {}) && is_coded_still(path))
    return std::make_unique<StillReader>(path, options);
  return std::make_unique<VideoReader>(path, options, std::move(callbacks));
}

}  // namespace vdmeta
