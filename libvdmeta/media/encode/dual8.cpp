#include "encode/dual8.hpp"

#include "encode/second_pass.hpp"
#include "exposure/packing_planner.hpp"
#include "geometry/projection.hpp"
#include "payload/payload.hpp"
#include "picture/ycbcr.hpp"
#include "records/seal.hpp"
#include "tone/curve.hpp"

namespace vdmeta {
namespace {

/// One row of an exposure, from linear BT.709 nits to its signal.
void expose_row(RgbRow nits, int width, float white_nits, RgbRow out) {
  for (size_t c = 0; c < 3; ++c) {
    const float* in = components(nits)[c];
    float* const values = components(out)[c];
    std::transform(in, in + width, values,
                   [gain = 1 / white_nits](float value) { return value * gain; });
    kernels().encode_srgb(values, width);
  }
}

/// Light above the top white keeps its hue, and pales as it rises. Clipping each component would
/// turn a red sun yellow.
void limit_to_white(RgbRow row, int width, float white_nits) {
  for (int x = 0; x < width; ++x) {
    const float most = std::max({row.r[x], row.g[x], row.b[x]});
    if (most <= white_nits) continue;
    const float scale = white_nits / most;
    const float pale = (1 - scale) * (1 - scale);
    for (float* values : components(row))
      values[x] = std::lerp(values[x] * scale, white_nits, pale);
  }
}

void convert_to_bt709(RgbRow row, int width) {
  static const auto matrix = to_floats(rgb_to_rgb(kBt2020, kBt709));
  kernels().transform(row, width, matrix, -kBrightestSample);
  for (int x = 0; x < width; ++x) {
    if (std::min({row.r[x], row.g[x], row.b[x]}) >= 0) continue;
    const Vec3 inside = into_gamut({row.r[x], row.g[x], row.b[x]}, kBt709Luma);
    row.r[x] = static_cast<float>(inside.x);
    row.g[x] = static_cast<float>(inside.y);
    row.b[x] = static_cast<float>(inside.z);
  }
}

/// The nearer half of the guard repeats each exposure's edge.
void fill_guard_rows(AVFrame& frame, const v1::ExposurePacking& packing) {
  for (int plane = 0; plane < 3; ++plane) {
    const int shift = plane == 0 ? 0 : 1;
    const int height = frame.height >> shift;
    const auto guard = static_cast<int>(packing.guard_rows() >> shift);
    for (int exposure = 0; exposure < packing.white_nits_size(); ++exposure) {
      const int start =
          (first_row_of(packing, exposure) + static_cast<int>(packing.rows())) >> shift;
      for (int y = start; y < std::min(start + guard, height); ++y) {
        const bool is_above = y < start + guard / 2 || start + guard >= height;
        std::copy_n(row_of<uint8_t>(frame, plane, is_above ? start - 1 : start + guard),
                    frame.width >> shift, row_of<uint8_t>(frame, plane, y));
      }
    }
  }
}

FramePtr pack_frame(const SourceFrame& source, const v1::Sequence& sequence,
                    const v1::ExposurePacking& packing) {
  const Size size = source.picture->size();
  const int count = packing.white_nits_size();
  FramePtr frame = make_frame(
      AV_PIX_FMT_YUV420P,
      {size.width, packing.hidden() ? first_row_of(packing, count) : packed_rows_needed(packing)});
  frame->color_trc = kSrgbVideoTags.transfer;
  // Writes each of `exposures` from one reading of a picture.
  const auto write = [&](const Picture& picture, const std::vector<int>& exposures,
                         bool is_capture) {
    for_each_band(picture, [&](int first_row, int rows, RgbBand& band) {
      YcbcrWriter writer(*frame, kBt709Luma, chroma_segments(sequence, size));
      const RgbBand pair(size.width, 2);
      for (int index = 0; index < rows; index += 2) {
        for (const int half : {0, 1}) {
          convert_to_bt709(band.row(index + half), size.width);
          if (!is_capture)
            limit_to_white(band.row(index + half), size.width,
                           packing.white_nits(exposures.front()));
        }
        for (const int exposure : exposures) {
          const float white =
              is_capture ? float{kReferenceWhiteNits} : packing.white_nits(exposure);
          for (const int half : {0, 1})
            expose_row(band.row(index + half), size.width, white, pair.row(half));
          writer.write_pair(first_row_of(packing, exposure) + first_row + index, pair.row(0),
                            pair.row(1));
        }
      }
    });
  };
  const std::vector<int> order = low_to_high(packing);
  if (source.captures.empty()) write(*source.picture, order, false);
  for (size_t i = 0; i < source.captures.size(); ++i) write(*source.captures[i], {order[i]}, true);
  fill_guard_rows(*frame, packing);
  return frame;
}

}  // namespace

PackingPlan plan_exposures(PayloadSource& records, const SourceInfo& source,
                           const PackingOptions& options, std::optional<double> ratio) {
  PackingPlan plan;
  SceneLight scene;
  int64_t scene_start = 0;
  const auto end_scene = [&] {
    std::vector<double> whites = source.tags.capture_white_nits;
    if (whites.empty()) whites = scene.choose_whites(options.exposures.value_or(2), ratio);
    if (options.hidden) std::swap(whites[0], whites[scene.best_alone(whites)]);
    const v1::ExposurePacking packing = make_packing(whites, source.size.height, options.hidden);
    if (plan.empty() || !same_message(packing, plan.rbegin()->second)) plan[scene_start] = packing;
  };
  LenientTracker tracker(records.name());
  while (const std::optional<FramePayload> entry = records.next()) {
    tracker.take(*entry);
    const auto& [sequence, record] = *tracker.require();
    if (record.scene_cut() && entry->frame > 0) {
      end_scene();
      scene = {};
      scene_start = entry->frame;
    }
    scene.add(record.light(), sequence->description, sequence->meter.grid());
  }
  end_scene();
  return plan;
}

void describe_packing(PayloadSource& records, const PackingPlan& plan, PayloadSink& described) {
  LenientTracker tracker(records.name());
  while (std::optional<FramePayload> entry = records.next()) {
    tracker.take(*entry);
    if (plan.contains(entry->frame) || tracker.require()->record.has_sequence()) {
      v1::Record record = tracker.require()->record;
      *record.mutable_sequence() = tracker.current()->sequence->description;
      *record.mutable_sequence()->mutable_packing() =
          std::prev(plan.upper_bound(entry->frame))->second;
      entry->payload = seal_payload(record);
    }
    described.write(entry->payload);
  }
  described.finish();
}

void encode_packed(Source& source, const v1::Sequence& sequence, int64_t first_frame,
                   int64_t frames, const PackingPlan& plan, TitleEncoder& encoder) {
  const auto recipe = [&](int64_t frame) -> FrameRecipe {
    const v1::ExposurePacking* const packing = &std::prev(plan.upper_bound(frame))->second;
    const bool starts_packing = plan.contains(frame);
    return {[&sequence, packing](const SourceFrame& light) {
              return pack_frame(light, sequence, *packing);
            },
            !starts_packing, starts_packing};
  };
  run_second_pass(source, first_frame, frames, recipe, encoder);
}

}  // namespace vdmeta
