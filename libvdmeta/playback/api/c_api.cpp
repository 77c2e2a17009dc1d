#include <algorithm>
#include <array>

#include "metering/adaptation.hpp"
#include "payload/check.hpp"
#include "payload/obu.hpp"
#include "payload/payload.hpp"
#include "stream/record_tracker.hpp"
#include "tone/curve.hpp"
#include "tone/sdr.hpp"
#include "vdmeta/vdmeta.h"

struct vdmeta_context {
  vdmeta::RecordTracker tracker;
  vdmeta::Adaptation adaptation;
  bool accepts_sdr = false;
  vdmeta::SdrGainGrid gain_grid;
  std::string error;
};

namespace vdmeta {
namespace {

/// Carries a status out of nested calls. It never leaves this file.
struct Refusal {
  vdmeta_status status;
  std::string message;
};

template <typename Work>
vdmeta_status guarded(vdmeta_context& context, const Work& work) noexcept {
  try {
    work();
    return VDMETA_OK;
  } catch (Refusal& refusal) {
    context.error.swap(refusal.message);
    return refusal.status;
  } catch (const std::exception&) {  // only allocation throws below this API
    context.error = "out of memory";
    return VDMETA_OUT_OF_MEMORY;
  }
}

void require_argument(bool holds, const char* message) {
  if (!holds) throw Refusal{VDMETA_BAD_ARGUMENT, message};
}

const FrameMetadata& current_of(const vdmeta_context& context) {
  if (!context.tracker.current()) throw Refusal{VDMETA_NO_DATA, "no good record has been fed"};
  return *context.tracker.current();
}

const v1::SdrMapping& sdr_mapping_of(const vdmeta_context& context) {
  const v1::Record& record = current_of(context).record;
  if (!record.has_sdr()) throw Refusal{VDMETA_NO_DATA, "the picture has no SDR mapping"};
  return record.sdr();
}

bool is_sdr_payload(std::span<const uint8_t> payload) {
  v1::Record record;
  return payload.size() > kHeaderBytes && payload[kUuid.size()] == kSdrVersion &&
         !open_payload(payload, record);
}

View from_c(const vdmeta_view& view) {
  const auto& [yaw, pitch, roll] = view.pose;
  constexpr double kWidest = 1e3;
  const auto is_span = [](double low, double high) {
    return low > -kWidest && high < kWidest && high - low > 1e-6;
  };
  require_argument(std::isfinite(radians(yaw) + radians(pitch) + radians(roll)),
                   "a view's angles must be finite");
  require_argument(is_span(view.left, view.right) && is_span(view.down, view.up),
                   "a view needs left below right and down below up, all within 1000");
  return {rotation_of({yaw, pitch, roll}), {view.left, view.right, view.down, view.up}};
}

Reading from_c(const vdmeta_reading& reading) {
  const auto& [percentile, average, frame_average] = reading;
  for (const double nits : {percentile, average, frame_average}) {
    require_argument(nits > 1e-9 && nits < 1e9, "a reading's values must be above 0 and finite");
  }
  return {percentile, average, frame_average};
}

vdmeta_reading to_c(const Reading& reading) {
  return {reading.percentile_nits, reading.average_nits, reading.frame_average_nits};
}

v1::ToneSettings authors_tone(const vdmeta_context& context) {
  const auto& metadata = context.tracker.current();
  return metadata ? metadata->tone() : v1::ToneSettings();
}

/// What the structure has no room for stays the author's.
v1::ToneSettings from_c(const vdmeta_tone_settings& settings, const vdmeta_context& context) {
  require_argument(v1::ToneMode_IsValid(settings.mode), "the tone mode is unknown");
  v1::ToneSettings tone = authors_tone(context);
  tone.set_mode(static_cast<v1::ToneMode>(settings.mode));
  tone.set_adaptation(static_cast<float>(settings.adaptation));
  tone.set_max_lift(static_cast<float>(settings.max_lift));
  tone.set_max_cut(static_cast<float>(settings.max_cut));
  tone.set_exposure_bias(static_cast<float>(settings.exposure_bias));
  tone.set_contrast(static_cast<float>(settings.contrast));
  tone.set_local_contrast(static_cast<float>(settings.local_contrast));
  tone.set_seconds_to_light(static_cast<float>(settings.seconds_to_light));
  tone.set_seconds_to_dark(static_cast<float>(settings.seconds_to_dark));
  if (const std::optional<Problem> problem = check_fields(tone))
    throw Refusal{VDMETA_BAD_ARGUMENT, problem->message};
  return tone;
}

Vec3 load_vector(const double* values) { return {values[0], values[1], values[2]}; }
void store_vector(Vec3 vector, double* values) {
  std::ranges::copy(std::array{vector.x, vector.y, vector.z}, values);
}

Display display_of(double peak_nits, vdmeta_primaries primaries) {
  constexpr std::array kGamuts{kBt709, kDisplayP3, kBt2020};
  require_argument(static_cast<size_t>(primaries) < kGamuts.size(), "the primaries are unknown");
  require_argument(peak_nits >= 1 && peak_nits <= kPqPeakNits, "the peak must be 1 to 10000 nits");
  return {peak_nits, kGamuts[primaries]};
}

vdmeta_curve to_c(const ToneCurve& made) {
  vdmeta_curve curve{static_cast<vdmeta_tone_mode>(made.mode),
                     {},
                     {},
                     made.scale,
                     made.contrast,
                     made.shoulder,
                     made.local_contrast};
  store_vector(made.to_display.x, curve.to_display);
  store_vector(made.to_display.y, curve.to_display + 3);
  store_vector(made.to_display.z, curve.to_display + 6);
  store_vector(made.luminance, curve.luminance);
  return curve;
}

ToneCurve from_c(const vdmeta_curve& curve) {
  const double* m = curve.to_display;
  return {static_cast<v1::ToneMode>(curve.mode),
          {load_vector(m), load_vector(m + 3), load_vector(m + 6)},
          load_vector(curve.luminance),
          curve.scale,
          curve.slope,
          curve.shoulder,
          curve.local_contrast};
}

Reading read_views(const vdmeta_context& context, std::span<const vdmeta_view> views,
                   vdmeta_metering method) {
  constexpr std::array kMethods{Metering::distribution, Metering::tile_average, Metering::global,
                                Metering::view_table};
  require_argument(static_cast<size_t>(method) < kMethods.size(), "the metering method is unknown");
  require_argument(!views.empty(), "at least one view is needed");
  std::vector<View> converted(views.size());
  std::ranges::transform(views, converted.begin(),
                         [](const vdmeta_view& view) { return from_c(view); });
  return current_of(context).read(converted, kMethods[method]);
}

void require_elapsed(double seconds) {
  require_argument(seconds >= 0, "the elapsed time must be 0 or more");
}

}  // namespace
}  // namespace vdmeta

using namespace vdmeta;

const char* vdmeta_version() { return VDMETA_VERSION; }

vdmeta_context* vdmeta_open() { return new (std::nothrow) vdmeta_context; }

void vdmeta_close(vdmeta_context* context) { delete context; }

const char* vdmeta_error_message(const vdmeta_context* context) { return context->error.c_str(); }

vdmeta_status vdmeta_feed(vdmeta_context* context, const uint8_t* data, size_t size) {
  return guarded(*context, [&] {
    if (!is_our_payload({data, size}))
      throw Refusal{VDMETA_NOT_OURS, "the user data is not vdmeta's"};
    if (!context->accepts_sdr && is_sdr_payload({data, size})) {
      throw Refusal{VDMETA_TOO_NEW,
                    "the picture is SDR whose light must be rebuilt; see vdmeta_accept_sdr()"};
    }
    if (const std::optional<Problem> problem = context->tracker.take({data, size})) {
      throw Refusal{problem->rule == Rule::payload_version ? VDMETA_TOO_NEW : VDMETA_DAMAGED,
                    problem->message};
    }
    if (context->tracker.current()->record.scene_cut()) context->adaptation.reset();
  });
}

const uint8_t* vdmeta_find_in_av1(const uint8_t* data, size_t size, size_t* payload_size) {
  const std::span<const uint8_t> payload = find_av1_payload({data, size});
  *payload_size = payload.size();
  return payload.data();
}

vdmeta_status vdmeta_get_frame(vdmeta_context* context, vdmeta_frame* frame) {
  return guarded(*context, [&] {
    const FrameMetadata& metadata = current_of(*context);
    const v1::Sequence& sequence = metadata.sequence->description;
    const v1::ExposurePacking& packing = sequence.packing();
    *frame = {metadata.record.time(),
              static_cast<int>(metadata.record.scene_cut()),
              static_cast<vdmeta_projection>(sequence.projection()),
              static_cast<vdmeta_stereo>(sequence.stereo()),
              {sequence.rotation().yaw(), sequence.rotation().pitch(), sequence.rotation().roll()},
              packing.white_nits_size(),
              {},
              static_cast<int>(packing.rows()),
              static_cast<int>(packing.guard_rows()),
              static_cast<int>(packing.hidden())};
    std::copy(packing.white_nits().begin(), packing.white_nits().end(), frame->white_nits);
  });
}

void vdmeta_accept_sdr(vdmeta_context* context) { context->accepts_sdr = true; }

vdmeta_status vdmeta_get_sdr_curve(vdmeta_context* context, vdmeta_sdr_curve* curve) {
  return guarded(*context, [&] {
    const SdrCurve found = sdr_curve_of(sdr_mapping_of(*context));
    *curve = {found.white_stops, found.contrast, found.shoulder_stops};
  });
}

vdmeta_status vdmeta_get_sdr_gains(vdmeta_context* context,
                                   float stops[VDMETA_SDR_GAIN_COLUMNS * VDMETA_SDR_GAIN_ROWS]) {
  static_assert(SdrGainGrid::kSize == Size{VDMETA_SDR_GAIN_COLUMNS, VDMETA_SDR_GAIN_ROWS});
  return guarded(*context, [&] {
    std::ranges::copy(context->gain_grid.sample(sdr_mapping_of(*context)), stops);
  });
}

void vdmeta_undo_sdr(const vdmeta_sdr_curve* curve, double gain_stops, const double pixel[3],
                     double nits[3]) {
  store_vector(nits_from_sdr({curve->white_stops, curve->contrast, curve->shoulder_stops},
                             gain_stops, load_vector(pixel)),
               nits);
}

vdmeta_view vdmeta_make_view(vdmeta_pose pose, double fov, double aspect) {
  const Frustum frustum = Frustum::symmetric(fov, aspect);
  return {pose, frustum.left, frustum.right, frustum.down, frustum.up};
}

vdmeta_status vdmeta_meter(vdmeta_context* context, const vdmeta_view* views, size_t view_count,
                           vdmeta_metering method, vdmeta_reading* reading) {
  return guarded(*context,
                 [&] { *reading = to_c(read_views(*context, {views, view_count}, method)); });
}

vdmeta_tone_settings vdmeta_get_tone_settings(const vdmeta_context* context) {
  const v1::ToneSettings tone = authors_tone(*context);
  return {static_cast<vdmeta_tone_mode>(tone.mode()),
          tone.adaptation(),
          tone.max_lift(),
          tone.max_cut(),
          tone.exposure_bias(),
          tone.contrast(),
          tone.local_contrast(),
          tone.seconds_to_light(),
          tone.seconds_to_dark()};
}

vdmeta_status vdmeta_adapt(vdmeta_context* context, const vdmeta_reading* reading, double seconds,
                           const vdmeta_tone_settings* settings, vdmeta_reading* level) {
  return guarded(*context, [&] {
    require_elapsed(seconds);
    *level =
        to_c(context->adaptation.advance(from_c(*reading), seconds, from_c(*settings, *context)));
  });
}

void vdmeta_reset_adaptation(vdmeta_context* context) { context->adaptation.reset(); }

vdmeta_status vdmeta_make_curve(vdmeta_context* context, const vdmeta_reading* level,
                                const vdmeta_tone_settings* settings, double peak_nits,
                                vdmeta_primaries primaries, vdmeta_curve* curve) {
  return guarded(*context, [&] {
    const Display display = display_of(peak_nits, primaries);
    Reading adapted = from_c(*level);
    if (const auto& metadata = context->tracker.current())
      adapted.frame_peak_nits = metadata->read({}, Metering::global).frame_peak_nits;
    *curve = to_c(nearest_classic(make_tone_curve(adapted, from_c(*settings, *context), display)));
  });
}

void vdmeta_apply_curve(const vdmeta_curve* curve, const double nits[3], double detail_stops,
                        double result[3]) {
  store_vector(tone_map(from_c(*curve), load_vector(nits), detail_stops), result);
}

vdmeta_intent vdmeta_get_intent(const vdmeta_context* context) {
  return static_cast<vdmeta_intent>(authors_tone(*context).intent());
}

vdmeta_status vdmeta_expose(vdmeta_context* context, const vdmeta_view* views, size_t view_count,
                            vdmeta_metering method, double seconds,
                            const vdmeta_tone_settings* settings, vdmeta_intent intent,
                            double peak_nits, vdmeta_primaries primaries,
                            vdmeta_exposure* exposure) {
  return guarded(*context, [&] {
    require_elapsed(seconds);
    require_argument(v1::Intent_IsValid(intent), "the intent is unknown");
    const Display display = display_of(peak_nits, primaries);
    v1::ToneSettings tone = from_c(*settings, *context);
    tone.set_intent(static_cast<v1::Intent>(intent));
    const Reading level = context->adaptation.advance(
        read_views(*context, {views, view_count}, method), seconds, tone);
    const ToneCurve curve = make_tone_curve(level, tone, display);
    *exposure = {intent,      to_c(curve),       curve.roll_off,       curve.strength,
                 to_c(level), level.centre_nits, level.frame_peak_nits};
  });
}

void vdmeta_apply_exposure(const vdmeta_exposure* exposure, const double nits[3],
                           double detail_stops, double result[3]) {
  ToneCurve curve = from_c(exposure->curve);
  curve.intent = static_cast<v1::Intent>(exposure->intent);
  curve.roll_off = exposure->roll_off;
  curve.strength = exposure->strength;
  store_vector(tone_map(curve, load_vector(nits), detail_stops), result);
}

vdmeta_status vdmeta_get_effect(vdmeta_context* context, vdmeta_effect effect, vdmeta_pose head,
                                double values[3]) {
  return guarded(*context, [&] {
    require_argument(v1::Effect_IsValid(effect), "the effect is unknown");
    const Vec3 gaze = from_c(vdmeta_view{head, -1, 1, -1, 1}).rotation * Vec3{0, 0, 1};
    const FrameMetadata& metadata = current_of(*context);
    std::ranges::copy(metadata.sequence->effects->at(
                          gaze, metadata.record.time())[static_cast<v1::Effect>(effect)],
                      values);
  });
}
