#include "report/review.hpp"

#include "authoring/solved_effects.hpp"
#include "base/error.hpp"
#include "base/report.hpp"
#include "input/open_payloads.hpp"
#include "mux/track_copy.hpp"
#include "nal/bit_rate.hpp"
#include "preview/thumbnail.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {

namespace {

/// Between the frames whose views are metered.
constexpr double kSampleSeconds = 0.5;

/// Those that a viewer turns to: round the horizon, and some way above and below it.
std::vector<Pose> usual_views(const v1::Sequence& sequence) {
  const Mat3 to_world = transposed(world_to_picture(sequence));
  const bool is_half = yaw_span_degrees(sequence.projection()) < 360;
  std::vector<Pose> poses;
  for (const int pitch : {0, 40, -40}) {
    for (int yaw = -180; yaw < 180; yaw += pitch == 0 ? 30 : 60) {
      const Pose pose{1.0 * yaw, 1.0 * pitch};
      if (!is_half) poses.push_back(pose);
      if (is_half && std::abs(yaw) <= 60)
        poses.push_back(pose_towards(to_world * direction_of(pose)));
    }
  }
  return poses;
}

void meter_views(const FrameMetadata& metadata, int64_t frame, ShotReview& shot) {
  const v1::ToneSettings tone = metadata.tone();
  ValueRange exposure;
  for (const Pose& pose : usual_views(metadata.sequence->description)) {
    const View view = thumbnail_view(pose);
    const Reading reading = metadata.read({&view, 1}, Metering::distribution);
    if (shot.darkest.nits == 0 || reading.average_nits < shot.darkest.nits)
      shot.darkest = {frame, pose, reading.average_nits};
    if (reading.average_nits > shot.brightest.nits)
      shot.brightest = {frame, pose, reading.average_nits};
    // Where something of the frame's average light lands, before the curve's shoulder.
    const ToneCurve curve = make_tone_curve(reading, tone, {});
    const double stops = metadata.sequence->effects->at(
        direction_of(pose), metadata.record.time())[v1::EFFECT_EXPOSURE][0];
    exposure.include(std::log2(curve.scale) +
                     curve.contrast * (std::log2(reading.frame_average_nits) + stops));
  }
  shot.swing_stops = std::max(shot.swing_stops, exposure.highest - exposure.lowest);
}

void describe_delivery(const Demuxer& video, const RateMeter& rate, FilmReview& review) {
  review.delivery.emplace_back("Container", video.format().iformat->long_name);
  if (rate.total_seconds() > 0)
    review.delivery.emplace_back(
        "Bit rate", fmt::format("{} on average, and at most {}", rate_text(rate.average()),
                                rate_text(std::max(rate.peak(), rate.average()))));
  if (const std::string timecode = find_timecode(video.format()); !timecode.empty())
    review.delivery.emplace_back("Timecode", timecode);
  for (const AVStream* stream : streams_of(video.format())) {
    const AVCodecParameters& sound = *stream->codecpar;
    if (sound.codec_type == AVMEDIA_TYPE_AUDIO)
      review.delivery.emplace_back(
          "Sound", fmt::format("{}, {}, {} Hz", avcodec_get_name(sound.codec_id),
                               counted(sound.ch_layout.nb_channels, "channel"), sound.sample_rate));
  }
  if (!video.has_sound()) review.delivery.emplace_back("Sound", "none");
}

void draw_thumbnails(const ReviewOptions& options, std::vector<ShotReview>& shots) {
  std::multimap<int64_t, ViewSample*> wanted;
  for (ShotReview& shot : shots) {
    for (ViewSample* sample : {&shot.ahead, &shot.darkest, &shot.brightest})
      wanted.emplace(sample->frame, sample);
  }
  const std::unique_ptr<FrameReader> reader = open_frame_reader(
      options.file, {options.validation.demux, options.validation.colour, wanted.begin()->first});
  Progress progress("drawing", "views");
  std::optional<PlayableFrame> frame = reader->first();
  int64_t done = 0;
  for (const auto& [number, sample] : wanted) {
    if (frame->frame < number) {
      reader->skip_to(number);
      frame = reader->next();
    }
    if (!frame) return;
    sample->thumbnail = draw_thumbnail(*frame, sample->pose);
    ++done;
    progress.update(done, static_cast<double>(done) / static_cast<double>(wanted.size()));
  }
}

/// Validates the file, and returns the timecode of its first frame, or "".
std::string check_file(const ReviewOptions& options, FilmReview& review) {
  if (!review.picture || review.picture->frames_per_second == 0) {
    validate(options.file, options.validation, review.findings);
    return "";
  }
  RateMeter rate;
  std::string timecode;
  VideoObserver observer;
  observer.on_packet = [&](const OrderedPacket& packet, double seconds) {
    rate.add_picture(packet.av->size, seconds);
  };
  observer.on_end = [&](const Demuxer& video) {
    describe_delivery(video, rate, review);
    timecode = find_timecode(video.format());
  };
  validate_video(options.file, options.validation, review.findings, observer);
  return timecode;
}

}  // namespace

FilmReview review_film(const ReviewOptions& options) {
  if (is_stream(options.file) || manifest_path(options.file, {}))
    fail_usage("{}: a report is made from one video file, still or sidecar", options.file.string());
  FilmReview review;
  review.name = options.file.filename().string();
  const std::unique_ptr<PayloadSource> source =
      open_payloads(options.file, options.validation.demux);
  if (const auto* media = dynamic_cast<const MediaPayloads*>(source.get()))
    review.picture = media->facts();
  const std::string timecode = check_file(options, review);
  std::optional<CutList> cuts;
  if (options.cuts) {
    if (!review.picture || review.picture->frames_per_second == 0)
      fail_usage("--cuts needs a video, for its frame rate");
    cuts = read_cut_list(File::open(*options.cuts), review.picture->frames_per_second, timecode);
  }

  DirectedPayloads directed(*source, std::nullopt, cuts);
  double sampled_seconds = 0;
  review.summary = summarise(directed, [&](const FramePayload& entry, const auto& metadata) {
    review.light.push_back(review.light.empty() ? LightSample() : review.light.back());
    if (!metadata) return;
    const v1::Record& record = metadata->record;
    review.light.back() = {record.light().average_nits(), record.light().percentile_nits()};
    const bool starts = review.shots.empty() || record.scene_cut();
    if (starts) review.shots.emplace_back();
    if (!starts && record.time() < sampled_seconds + kSampleSeconds) return;
    sampled_seconds = record.time();
    meter_views(*metadata, entry.frame, review.shots.back());
    for (const uint8_t code : codes_in(record.light().tile_quantiles())) {
      // The lowest code is black, or a part of the sphere that is empty.
      if (code > kLowestCode) review.shots.back().nits.include(nits_from_code(code));
    }
  });
  if (!review.summary.sequence) fail_no_metadata(source->name());
  directed.report_unused();
  for (size_t index = 0; index < review.shots.size(); ++index) {
    ShotReview& one = review.shots[index];
    one.shot = review.summary.shots.at(index);
    one.ahead.frame = one.shot.first_frame + one.shot.frames / 2;
    if (cuts && cuts->shots.contains(one.shot.first_frame))
      one.name = cuts->shots.at(one.shot.first_frame);
  }
  if (review.picture) draw_thumbnails(options, review.shots);
  return review;
}

}  // namespace vdmeta
