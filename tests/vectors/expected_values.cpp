#include "expected_values.hpp"

#include "base/text.hpp"
#include "json/message_json.hpp"
#include "metering/adaptation.hpp"
#include "tone/curve.hpp"

namespace vdmeta::vectors {
namespace {

Json numbers(std::initializer_list<double> values) {
  Json array = Json::array();
  for (const double value : values) array.push_back(round_to_digits(value, 8));
  return array;
}

Json numbers(const Reading& reading, v1::Intent intent) {
  const auto& [percentile, average, frame_average, centre, frame_peak] = reading;
  return intent == v1::INTENT_CLASSIC
             ? numbers({percentile, average, frame_average})
             : numbers({percentile, average, frame_average, centre, frame_peak});
}

}  // namespace

std::string expected_values(PayloadSource& stream) {
  const std::array<Pose, 6> poses{
      {{0, 0}, {75, 10}, {180, -20, 15}, {-100, 88}, {30, -90}, {-45, 5}}};
  const std::array<Frustum, 2> frusta{{{-1.25, 0.75, -1, 1}, {-0.75, 1.25, -1, 1}}};
  constexpr double kSeconds = 0.125;
  LenientTracker tracker(stream.name());
  Adaptation adaptation;
  Json steps = Json::array();
  while (const std::optional<FramePayload> entry = stream.next()) {
    tracker.take(*entry);
    const FrameMetadata& metadata = *tracker.require();
    const Pose& pose = poses[entry->frame % poses.size()];
    Json step = {{"frame", entry->frame}, {"time", metadata.record.time()}, {"seconds", kSeconds}};
    std::vector<View> views;
    for (const Frustum& frustum : std::span(frusta).first(1 + entry->frame % 2)) {
      views.push_back({rotation_of(pose), frustum});
      step["views"].push_back(numbers({pose.yaw_degrees, pose.pitch_degrees, pose.roll_degrees,
                                       frustum.left, frustum.right, frustum.down, frustum.up}));
    }
    const v1::ToneSettings tone = metadata.tone();
    const Reading reading = metadata.read(views, Metering::distribution);
    step["distribution"] = numbers(reading, tone.intent());
    step["tile-average"] = numbers(metadata.read(views, Metering::tile_average), tone.intent());
    step["global"] = numbers(metadata.read(views, Metering::global), tone.intent());

    if (metadata.sequence->description.has_view_table())
      step["view-table"] = numbers(metadata.read(views, Metering::view_table), tone.intent());
    if (metadata.record.scene_cut()) adaptation.reset();
    const Reading level = adaptation.advance(reading, kSeconds, tone);
    step["level"] = numbers(level, tone.intent());
    const Look look = metadata.sequence->effects->at(direction_of(pose), metadata.record.time());
    if (!look.empty()) step["effects"] = to_json(look);
    const bool hdr = entry->frame % 3 == 2;
    step["display"] = {{"peak_nits", hdr ? 1000 : 100}, {"primaries", hdr ? "bt2020" : "bt709"}};
    const ToneCurve curve = make_tone_curve(level, tone, hdr ? Display{1000, kBt2020} : Display{});
    for (const Vec3& nits : {Vec3{1, 1, 1}, Vec3{60, 40, 10}, Vec3{5, 900, 20}}) {
      const Vec3 shown = tone_map(curve, nits, 0.125);
      step["pixels"].push_back(numbers({nits.x, nits.y, nits.z, 0.125, shown.x, shown.y, shown.z}));
    }
    steps.push_back(step);
  }
  return format_json({{"steps", steps}}) + '\n';
}

}  // namespace vdmeta::vectors
