#include "input/video_source.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "demux/whole_picture.hpp"
#include "mux/other_tracks.hpp"
#include "mux/track_copy.hpp"
#include "nal/standard_sei.hpp"
#include "picture/frame_picture.hpp"
#include "picture/merged_picture.hpp"
#include "still/icc.hpp"
#include "tone/sdr.hpp"

namespace vdmeta {

namespace {

bool is_past_duration(double seconds, AVRational frame_rate,
                      std::optional<double> duration_seconds) {
  return duration_seconds && seconds + 0.5 / av_q2d(frame_rate) > *duration_seconds;
}

std::vector<Fact> track_facts(const Demuxer& demuxer) {
  const DemuxOptions& options = demuxer.options();
  const AVRational rate = demuxer.frame_rate();
  Origin timing = demuxer.is_raw_stream() ? Origin::bitstream : Origin::container;
  if (options.frame_rate) timing = Origin::flag;
  std::vector<Fact> facts{{"video_track", std::to_string(options.video_track.value_or(0)),
                           options.video_track ? Origin::flag : Origin::fallback},
                          {"frame_rate", fmt::format("{}/{}", rate.num, rate.den), timing}};
  if (demuxer.hides_pictures() || demuxer.tags().edit_parts > 1)
    facts.push_back({"edit_list", counted(demuxer.tags().edit_parts, "part"), Origin::container});
  return facts;
}

}  // namespace

FrameInterpreter make_interpreter(const Demuxer& demuxer, const ColourOverrides& flags) {
  FrameInterpreter interpreter(demuxer.name(), demuxer.container_colour(), flags);
  const ByteView bytes = side_data(demuxer.video(), AV_PKT_DATA_ICC_PROFILE);
  if (bytes.empty() || flags.transfer ||
      completed(colour_tags(*demuxer.video().codecpar), demuxer.container_colour()).transfer !=
          AVCOL_TRC_UNSPECIFIED)
    return interpreter;
  const std::optional<IccProfile> profile = IccProfile::open(bytes);
  if (profile) interpreter.use_profile(profile->colour(), "its ICC profile");
  if (!profile || !profile->colour().transfer)
    report_once("warning", demuxer.name() +
                               ": its ICC profile has a curve that cannot be applied to video; "
                               "pass the nearest --transfer");
  return interpreter;
}

int64_t count_video_frames(const Path& path, const SourceOptions& options) {
  Demuxer demuxer(path, options.demux);
  require_whole_picture(demuxer);
  demuxer.ignore_other_tracks();
  int64_t count = 0;
  const auto take = [&](int64_t ticks, const FrameClock& clock) {
    count += static_cast<int>(!is_past_duration(to_seconds(ticks, clock.time_base()),
                                                demuxer.frame_rate(), options.duration_seconds));
  };
  if (demuxer.config()) {
    OrderedPackets packets(demuxer);
    while (const std::unique_ptr<OrderedPacket> packet = packets.next()) {
      if (packet->shown) take(packet->ticks, packets.clock());
    }
    return count;
  }
  FrameClock clock(demuxer);
  while (const PacketPtr packet = demuxer.read()) {
    if (packet->stream_index == demuxer.video().index && (packet->flags & AV_PKT_FLAG_DISCARD) == 0)
      take(clock.next(packet->dts), clock);
  }
  return count;
}

VideoSource::VideoSource(const Path& path, const SourceOptions& options)
    : duration_seconds_(options.duration_seconds),
      nits_per_unit_(options.nits_per_unit),
      demuxer_(path, options.demux),
      decoder_(demuxer_, OnDamage::fail),
      interpreter_(make_interpreter(demuxer_, options.colour)) {
  const AVStream& video = demuxer_.video();
  info_ = {demuxer_.name(),
           {path},
           {},
           demuxer_.frame_rate(),
           decoder_.clock().time_base(),
           {},
           demuxer_.has_sound(),
           demuxer_.start_seconds()};
  info_.has_other_tracks = has_other_tracks(demuxer_.format());
  info_.timecode = find_timecode(demuxer_.format());
  demuxer_.ignore_other_tracks();
  decoder_.on_packet = [this](const OrderedPacket& packet) { observe(packet); };
  first_ = decode();
  if (!first_) fail("{}: no picture can be decoded", demuxer_.name());
  info_.size = first_->picture->size();

  PictureTags& tags = info_.tags;
  if (const PlanarFrame* frame = first_->picture->planar()) {
    tags.mastering = read_mastering(*frame->frame);
    if (!tags.mastering) tags.mastering = read_mastering(video);
    tags.content_light = read_content_light(*frame->frame);
    if (!tags.content_light) tags.content_light = read_content_light(video);
    tags.transfer = frame->transfer;
  }
  tags.layout = decoder_.stated_layout();
  tags.colour = interpreter_.tags_as_read();
  tags.facts = track_facts(demuxer_);
  tags.facts.insert(tags.facts.end(), interpreter_.facts().begin(), interpreter_.facts().end());
  if (ours_.current()) {
    tags.own_metadata = ours_.current();
    tags.is_packed = ours_.current()->sequence->description.has_packing();
  }
}

void VideoSource::observe(const OrderedPacket& packet) {
  collector_.add(packet);
  if (packet.unit->has_more_layers() && !std::exchange(info_.tags.has_more_layers, true)) {
    warn("{}: it has several layers, as MV-HEVC has, and only the first is decoded", info_.name);
  }
  follow_records(skipped_);
}

void VideoSource::follow_records(int64_t end_frame) {
  for (; next_record_ < end_frame; ++next_record_) {
    const std::optional<FramePayload> entry = collector_.pop();
    if (!entry) return;
    if (!entry->payload.empty()) (void)ours_.take(entry->payload);
  }
}

void VideoSource::skip_to(int64_t frame) {
  if (frame == 0) return;
  first_.reset();
  skipped_ = frame;
  decoder_.skip_to(frame);
}

std::optional<SourceFrame> VideoSource::decode() {
  std::optional<DecodedFrame> decoded = decoder_.next();
  if (!decoded) return std::nullopt;
  follow_records(decoded->frame + 1);
  const v1::Sequence& sequence =
      ours_.current() ? ours_.current()->sequence->description : v1::Sequence::default_instance();
  decoded->reveal(sequence);
  PlanarFrame frame = interpreter_.interpret(std::move(decoded->picture));
  SourceFrame result{nullptr, decoded->frame, decoded->ticks};
  if (ours_.current() && !frame.keeps_signal && is_mapped(ours_.current()->record, frame.transfer))
    result.mapping = {ours_.current(), &ours_.current()->record.sdr()};
  result.picture =
      sequence.has_packing() || result.mapping
          ? within(info_.name, [&] { return panorama_of(std::move(frame), *ours_.current()); })
          : std::make_shared<FramePicture>(std::move(frame), nits_per_unit_);
  return result;
}

std::optional<SourceFrame> VideoSource::next() {
  if (first_) return std::exchange(first_, std::nullopt);
  std::optional<SourceFrame> frame = decode();
  if (!frame) return std::nullopt;
  if (is_past_duration(to_seconds(frame->ticks, info_.time_base), info_.frame_rate,
                       duration_seconds_))
    return std::nullopt;
  if (const Size size = frame->picture->size(); size != info_.size) {
    fail("{}: frame {} is {}x{}, and the video began at {}x{}; split it there", info_.name,
         frame->frame, size.width, size.height, info_.size.width, info_.size.height);
  }
  return frame;
}

}  // namespace vdmeta
