#include "operations/concat.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "demux/video_payloads.hpp"
#include "encode/title_writer.hpp"
#include "isobmff/track_tags.hpp"
#include "mux/other_tracks.hpp"
#include "nal/parameter_sets.hpp"
#include "nal/standard_sei.hpp"
#include "sidecar/binary.hpp"

namespace vdmeta {
namespace {

/// Takes the parts back to what the encoder had: bare pictures, records, and times.
class Joiner {
 public:
  explicit Joiner(const OutputFile& output) : pictures(output), records(output.scratch()) {}

  void add(const Path& path, double done_share, double own_share) {
    Demuxer part(path, {});
    for (const int track : part.tags().encrypted_tracks) part.require_clear(track);
    part.ignore_other_tracks();
    OrderedPackets packets(part);
    if (!title.ticks.empty() && part.config()->format.codec != title.codec)
      fail(
          "{}: its codec and parameter sets differ from those of {}; encode every part with the "
          "same codec",
          part.name(), first_name_);
    if (title.ticks.empty()) describe_title(part, packets.clock().time_base());
    const auto first = std::ssize(title.ticks);
    std::vector<int64_t> ticks;
    PayloadCollector collector;
    LenientTracker tracker(part.name());
    std::optional<double> first_time;
    while (const std::unique_ptr<OrderedPacket> packet = packets.next()) {
      if (!packet->unit || packet->unit->first_slice() == nullptr) continue;
      if (!packet->shown || (ticks.empty() && !packet->unit->resets_order())) {
        fail(
            "{}: it does not start with a key frame of a closed GOP, or hides pictures; make parts "
            "with `vdmeta encode --frames`",
            part.name());
      }
      add_picture(part, *packet->unit, first + packet->frame, ticks.empty());
      ticks.resize(std::max<size_t>(ticks.size(), packet->frame + 1));
      ticks[packet->frame] =
          av_rescale_q(packet->ticks, packets.clock().time_base(), title.time_base);
      collector.add(*packet);
      while (const std::optional<FramePayload> entry = collector.pop()) {
        tracker.take(*entry);
        if (!first_time) first_time = tracker.require()->record.time();
        records.sink().write(entry->payload);
      }
      progress_.update(first + std::ssize(ticks), done_share + own_share * part.fraction());
    }
    if (!first_time) fail("{}: no picture can be decoded", part.name());
    const int64_t start =
        first == 0 ? 0 : title.ticks.back() + gap_before(part.name(), *first_time);
    for (const int64_t time : ticks) title.ticks.push_back(start + time);
    if (first == 0) first_content_seconds = *first_time;
    last_time_ = tracker.current()->record.time();
    if (has_other_tracks(part.format()) && !is_stream(path))
      other_tracks.push_back({path, part.start_seconds(), to_seconds(start, title.time_base)});
    if (part.has_sound() && !is_stream(path))
      sounds.push_back({path, part.start_seconds(), to_seconds(start, title.time_base)});
  }

  EncodedTitle title;
  PictureSpool pictures;
  RecordSpool records;
  std::vector<SourcePart> sounds;
  std::vector<SourcePart> other_tracks;
  double first_content_seconds = 0;

 private:
  void describe_title(const Demuxer& part, AVRational time_base) {
    const AVCodecParameters& video = *part.video().codecpar;
    title.codec = part.config()->format.codec;
    title.format = {part.size(), video.format == AV_PIX_FMT_YUV420P ? 8 : 10, part.frame_rate(),
                    colour_tags(video), video.chroma_location};
    title.time_base = time_base;
    title.has_apple_tags = has_apple_tags(part.tags().layout);
    first_name_ = part.name();
  }

  void add_picture(const Demuxer& part, const AccessUnit& unit, int64_t frame, bool is_first) {
    const auto is_made_anew = [](const SeiMessage& message) {
      return is_ours(message) || is_sphere_message(message) || parse_former_claims(message) ||
             message.type == sei::kMasteringDisplay || message.type == sei::kContentLight;
    };
    if (const SeiMessage* message = unit.find(sei::kMasteringDisplay);
        message != nullptr && !title.mastering)
      title.mastering = parse_mastering(message->payload);
    if (const SeiMessage* message = unit.find(sei::kContentLight)) {
      const ContentLight light = parse_content_light(message->payload).value_or(ContentLight());
      title.content_light = {std::max(light.max_cll_nits, title.content_light.max_cll_nits),
                             std::max(light.max_fall_nits, title.content_light.max_fall_nits)};
    }
    const Bytes bare = unit.rewritten(is_made_anew, {});
    Bytes picture;
    const AccessUnit stripped(bare, unit.format());
    for (const Nal& nal : stripped.nals()) append_nal(picture, nal.bytes, {title.codec});
    pictures.write({picture, frame}, title.codec);

    Bytes sets = select_units(picture, unit.format().codec, true);
    if (sets.empty() && is_first)
      sets = select_units(part.config()->annex_b, unit.format().codec, true);
    if (title.headers.empty()) title.headers = sets;
    // Each part has the level that its own bit rate needs, and the title will get its own.
    const auto without_claims = [&](ByteView units) {
      return edit_parameter_sets(units, {title.codec}, [&](const Nal& nal) {
        return with_claims(nal, title.codec,
                           [](const StreamClaims&) { return StreamClaims{0, 1}; });
      });
    };
    if (!sets.empty() && without_claims(sets) != without_claims(title.headers)) {
      fail(
          "{}: its parameter sets differ from those of {}; encode every part with the same size, "
          "rate, codec and preset",
          part.name(), first_name_);
    }
  }

  /// Content times carry an irregular rate across the join.
  [[nodiscard]] int64_t gap_before(const std::string& name, double first_time) const {
    const double period = av_q2d(av_inv_q(title.format.frame_rate));
    const double gap = first_time - last_time_;
    double longest = period;
    for (size_t i = 1; i < title.ticks.size(); ++i)
      longest = std::max(longest, to_seconds(title.ticks[i] - title.ticks[i - 1], title.time_base));
    const bool follows = gap > 0 && gap < 1.5 * longest;
    if (!follows && first_time > 0) {
      warn(
          "{}: it starts at {:.3f} s of its title, and the part before it ends at {:.3f} s; check "
          "for a part that is missing or out of order",
          name, first_time, last_time_);
    }
    return std::max(1LL, std::llround((follows ? gap : period) / av_q2d(title.time_base)));
  }

  Progress progress_{"joining"};
  std::string first_name_;
  double last_time_ = 0;
};

}  // namespace

int64_t concat(const ConcatJob& job) {
  const Container container = choose_container(job.output.path, job.container);
  Destination destination{job.output.path, job.output.overwrite, job.parts};
  if (job.sound) destination.inputs.push_back(job.sound->path);
  OutputFile output(destination);
  Joiner joiner(output);
  const double share = 1 / static_cast<double>(job.parts.size());
  for (size_t i = 0; i < job.parts.size(); ++i)
    joiner.add(job.parts[i], share * static_cast<double>(i), share);
  joiner.records.sink().finish();
  require_container_for(joiner.title.codec, container, job.output.path);

  if (job.sound)
    joiner.sounds = {{job.sound->path, job.sound->origin_seconds + joiner.first_content_seconds}};
  std::vector<std::unique_ptr<SideTracks>> side_tracks;
  if (!joiner.sounds.empty() && container == Container::raw) {
    warn("a raw stream is video alone, so the sound is left out");
  } else if (!joiner.sounds.empty()) {
    side_tracks.push_back(
        std::make_unique<SoundTracks>(joiner.sounds, container, job.sound_choices));
  }
  if (job.other_tracks)
    joiner.other_tracks = {
        {job.other_tracks->path, job.other_tracks->origin_seconds, -joiner.first_content_seconds}};
  if (!joiner.other_tracks.empty())
    side_tracks.push_back(open_other_tracks(joiner.other_tracks, container));
  write_title(joiner.title, joiner.pictures, joiner.records.read(), side_tracks, output, container);
  output.commit();
  return std::ssize(joiner.title.ticks);
}

}  // namespace vdmeta
