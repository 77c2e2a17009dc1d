#include "resample/rearrange.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "ffmpeg/size_limits.hpp"
#include "parallel/parallel.hpp"

namespace vdmeta {

namespace {

/// A frame like `model`, with its tags.
FramePtr make_frame_like(const AVFrame& model, AVPixelFormat format, Size size) {
  FramePtr frame = make_frame(format, size);
  av_check(av_frame_copy_props(frame.get(), &model), "cannot copy a frame");
  return frame;
}

/// Bilinear, from where the samples are sited.
template <typename Sample>
PlanarFrame with_full_chroma(const PlanarFrame& frame) {
  FramePtr out = make_frame_like(*frame.frame,
                                 sizeof(Sample) == 1 ? AV_PIX_FMT_YUV444P : AV_PIX_FMT_YUV444P16LE,
                                 frame.size());
  const Size small = frame.plane_size(1);
  const auto place = [](int at, double siting, int shift, int length) {
    return std::clamp((at - siting) / (1 << shift), 0.0, length - 1.0);
  };
  for_each_index(out->height, [&](int y) {
    std::copy_n(row_of<Sample>(*frame.frame, frame.planes[0], y), out->width,
                row_of<Sample>(*out, 0, y));
    const double row = place(y, frame.chroma_y, frame.chroma_shift_y, small.height);
    for (int component = 1; component < 3; ++component) {
      const Sample* above = frame.row<Sample>(component, static_cast<int>(row));
      const Sample* below = frame.row<Sample>(component, static_cast<int>(std::ceil(row)));
      const auto between = [&](double x) {
        const int at = static_cast<int>(x) * frame.step_of(component);
        return std::lerp(above[at], below[at], row - std::floor(row));
      };
      for (int x = 0; x < out->width; ++x) {
        const double column = place(x, frame.chroma_x, frame.chroma_shift_x, small.width);
        row_of<Sample>(*out, component, y)[x] = static_cast<Sample>(std::lround(
            std::lerp(between(column), between(std::ceil(column)), column - std::floor(column))));
      }
    }
  });
  return {std::move(out), {0, 1, 2},      frame.depth,    0, 0, 0, 0, frame.to_rgb,
          frame.black,    frame.transfer, frame.primaries};
}

/// Where everything lies, in the samples of one plane.
struct PlanePlan {
  Crop crop;
  Size upright;
  Size plain;
  /// Of an eye's upright picture, within its whole sphere.
  Rect place;
};

template <typename Sample>
void move_plane(const Sample* stored, ptrdiff_t stride, const Rearrangement& steps,
                const PlanePlan& plan, Sample black, AVFrame& out, int plane) {
  // The first upright sample, and the steps to the next one across and down.
  const Sample* origin = stored + plan.crop.top * stride + plan.crop.left;
  ptrdiff_t across = steps.orientation.transposes ? stride : 1;
  ptrdiff_t down = steps.orientation.transposes ? 1 : stride;
  if (steps.orientation.mirrors_across)
    origin += std::exchange(across, -across) * (plan.upright.width - 1);
  if (steps.orientation.mirrors_down)
    origin += std::exchange(down, -down) * (plan.upright.height - 1);

  const bool moves_eyes = steps.swaps_eyes || steps.extent != Extent();
  const v1::Stereo stereo = moves_eyes ? steps.stereo : v1::STEREO_MONO;
  for (int eye = 0; eye < eye_count(stereo); ++eye) {
    const Rect from = eye_rect(stereo, plan.upright, steps.swaps_eyes ? 1 - eye : eye);
    const Rect to = eye_rect(stereo, plan.plain, eye);
    for_each_index(to.size.height, [&](int y) {
      Sample* const row = row_of<Sample>(out, plane, to.y + y) + to.x;
      const int source_row = y - plan.place.y;
      const bool is_filled = source_row >= 0 && source_row < from.size.height;
      std::fill(row + (is_filled ? from.size.width : 0), row + to.size.width, black);
      if (!is_filled) return;
      const Sample* const in = origin + (from.y + source_row) * down + from.x * across;
      for (int x = 0; x < from.size.width; ++x) row[x] = in[x * across];
      std::rotate(row, row + to.size.width - plan.place.x, row + to.size.width);
    });
  }
}

template <typename Sample>
PlanarFrame rearrange_samples(PlanarFrame frame, const Rearrangement& steps,
                              const PlanePlan& plan) {
  const Size eye = eye_rect(steps.stereo, plan.upright, 0).size;
  const Size whole = eye_rect(steps.stereo, plan.plain, 0).size;
  const int odd_across =
      (plan.crop.left | plan.upright.width | eye.width | whole.width | plan.place.x) &
      ((1 << frame.chroma_shift_x) - 1);
  const int odd_down =
      (plan.crop.top | plan.upright.height | eye.height | whole.height | plan.place.y) &
      ((1 << frame.chroma_shift_y) - 1);
  if (frame.chroma_shift_x + frame.chroma_shift_y > 0 &&
      (odd_across != 0 || odd_down != 0 || steps.orientation != Orientation()))
    frame = with_full_chroma<Sample>(frame);

  const AVFrame& in = *frame.frame;
  FramePtr out = make_frame_like(in, static_cast<AVPixelFormat>(in.format), plan.plain);
  const std::array black{frame.black.x, frame.black.y, frame.black.z};
  for (int component = 0; component < (frame.pairs_chroma ? 2 : 3); ++component) {
    const int x = component == 0 ? 0 : frame.chroma_shift_x;
    const int y = component == 0 ? 0 : frame.chroma_shift_y;
    const auto scaled = [&](Size size) { return Size{size.width >> x, size.height >> y}; };
    const int plane = frame.planes[component];
    const auto move = [&]<typename Unit>(Unit blank) {
      move_plane(row_of<Unit>(in, plane, 0), in.linesize[plane] / static_cast<int>(sizeof(Unit)),
                 steps,
                 {{plan.crop.left >> x, plan.crop.top >> y},
                  scaled(plan.upright),
                  scaled(plan.plain),
                  {plan.place.x >> x, plan.place.y >> y}},
                 blank, *out, plane);
    };
    const auto blank = static_cast<Sample>(black[component]);
    if (frame.step_of(component) == 2) {
      move(std::array{blank, blank});
    } else {
      move(blank);
    }
  }
  frame_work().converted_bytes += bytes_of(*out);
  frame.frame = std::move(out);
  return frame;
}

}  // namespace

PlanarFrame rearrange(PlanarFrame frame, const Rearrangement& steps, int64_t max_pixels) {
  if (!steps.is_needed()) return frame;
  PlanePlan plan{steps.crop, steps.upright_size(frame.size()), steps.plain_size(frame.size())};
  const Size eye = eye_rect(steps.stereo, plan.upright, 0).size;
  if (eye.width < 1 || eye.height < 1) fail("the picture is too small for its crop and its eyes");
  within(steps.extent == Extent() ? "when it is upright" : "on the whole sphere",
         [&] { checked_size(plan.plain.width, plan.plain.height, max_pixels); });
  const Size whole = steps.whole_eye_size(eye);
  plan.place = pixels_of_extent(steps.extent, whole);
  plan.place.y = std::min(plan.place.y, whole.height - eye.height);
  return frame.depth > 8 ? rearrange_samples<uint16_t>(std::move(frame), steps, plan)
                         : rearrange_samples<uint8_t>(std::move(frame), steps, plan);
}

}  // namespace vdmeta
