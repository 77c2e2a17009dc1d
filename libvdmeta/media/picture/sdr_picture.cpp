#include "picture/sdr_picture.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "picture/frame_picture.hpp"
#include "picture/ycbcr.hpp"

namespace vdmeta {
namespace {

std::vector<float> gain_grid_of(const v1::SdrMapping& mapping) {
  thread_local SdrGainGrid grid;  // a film's nodes do not change, so their shares are kept
  return grid.sample(mapping);
}

/// A sinusoidal row goes on round the sphere past its ends, as its padding does.
Pose pose_of_pixel(v1::Projection projection, Size eye, double x, double y) {
  if (is_cube(projection)) return pose_towards(direction_at(projection, eye, x, y).value());
  Pose pose{(x / eye.width - 0.5) * yaw_span_degrees(projection), (0.5 - y / eye.height) * 180};
  if (is_sinusoidal(projection))
    pose.yaw_degrees = wrap_degrees(pose.yaw_degrees / std::cos(radians(pose.pitch_degrees)));
  return pose;
}

float gain_in_grid(const std::vector<float>& grid, const Pose& pose) {
  constexpr Size kGrid = SdrGainGrid::kSize;
  const auto across = static_cast<float>((pose.yaw_degrees / 360 + 0.5) * (kGrid.width - 1));
  const auto down = static_cast<float>((0.5 - pose.pitch_degrees / 180) * (kGrid.height - 1));
  const int column = std::clamp(static_cast<int>(across), 0, kGrid.width - 2);
  const int row = std::clamp(static_cast<int>(down), 0, kGrid.height - 2);
  const auto along = [&](int line) {
    const float* const left = &grid[line * kGrid.width + column];
    return std::lerp(left[0], left[1], across - static_cast<float>(column));
  };
  return std::lerp(along(row), along(row + 1), down - static_cast<float>(row));
}

/// About `count` of a side's pixels, rising. They include the first and the last of each face, so
/// that nothing is interpolated from one face to the next.
std::vector<int> knots_along(int length, int faces, int count) {
  const auto start_of = [&](int face) { return (2 * face * length + faces) / (2 * faces); };
  std::vector<int> knots;
  for (int face = 0; face < faces; ++face) {
    const int last = start_of(face + 1) - 1;
    for (int at = start_of(face); at < last; at += std::max(1, length / count)) knots.push_back(at);
    if (last >= start_of(face)) knots.push_back(last);
  }
  return knots;
}

class RebuiltPicture final : public Picture {
 public:
  RebuiltPicture(const PlanarFrame& frame, const v1::SdrMapping& mapping,
                 const v1::Sequence& layout)
      : signal_(frame),
        mapping_(mapping, layout, frame.size()),
        transfer_(frame.transfer),
        to_bt2020_(to_floats(rgb_to_rgb(frame.primaries, kBt2020))) {}

  [[nodiscard]] Size size() const override { return signal_.size(); }

  void read(int first_row, int count, RgbBand& band) const override {
    signal_.read(first_row, count, band);
    for (int index = 0; index < count; ++index) {
      const RgbRow row = band.row(index);
      signal_to_nits(row, size().width, transfer_);
      mapping_.undo_row(first_row + index, row);
      kernels().transform(row, size().width, to_bt2020_, 0);
    }
  }

 private:
  FramePicture signal_;
  PictureMapping mapping_;
  Transfer transfer_;
  std::array<float, 9> to_bt2020_;
};

}  // namespace

PictureMapping::PictureMapping(const v1::SdrMapping& mapping, const v1::Sequence& layout, Size size)
    : curve_(sdr_curve_of(mapping)), width_(size.width) {
  const v1::Projection projection = layout.projection();
  const Size eye = eye_rect(layout.stereo(), size, 0).size;
  if (eye.area() == 0) fail("the picture is too small to hold two eyes");
  const std::vector<float> grid = gain_grid_of(mapping);
  const Size faces = traits_of(projection).stretches;
  const std::vector<int> columns = knots_along(eye.width, faces.width, 192);
  knot_rows_ = knots_along(eye.height, faces.height, 96);
  gains_.resize(knot_rows_.size() * width_);
  for (size_t knot = 0; knot < knot_rows_.size(); ++knot) {
    float* const gains = &gains_[knot * width_];
    int last = -1;
    for (const int x : columns) {
      gains[x] =
          gain_in_grid(grid, pose_of_pixel(projection, eye, x + 0.5, knot_rows_[knot] + 0.5));
      for (int between = last + 1; between < x; ++between)
        gains[between] = gains[last] + (gains[x] - gains[last]) *
                                           static_cast<float>(between - last) /
                                           static_cast<float>(x - last);
      last = x;
    }
    if (layout.stereo() == v1::STEREO_SIDE_BY_SIDE)
      std::copy_n(gains, eye.width, gains + eye.width);
  }
}

std::vector<float> PictureMapping::row_gains(int y) const {
  const int row = y % (knot_rows_.back() + 1);
  const size_t below = std::ranges::lower_bound(knot_rows_, row) - knot_rows_.begin();
  const size_t above = knot_rows_[below] == row ? below : below - 1;
  const float share = static_cast<float>(row - knot_rows_[above]) /
                      static_cast<float>(std::max(1, knot_rows_[below] - knot_rows_[above]));
  const std::array rows{&gains_[above * width_], &gains_[below * width_]};
  const std::array weights{1 - share, share};
  std::vector<float> gains(width_);
  kernels().filter_rows(rows.data(), weights.data(), rows.size(), width_, gains.data());
  return gains;
}

void PictureMapping::map_row(int y, RgbRow row) const {
  kernels().map_to_sdr(row, width_, row_gains(y).data(), curve_);
}

void PictureMapping::undo_row(int y, RgbRow row) const {
  kernels().undo_sdr(row, width_, row_gains(y).data(), curve_);
}

FramePtr to_sdr(const Picture& picture, const v1::SdrMapping& mapping, const v1::Sequence& layout,
                int depth) {
  const Size size = picture.size();
  const PictureMapping pixels(mapping, layout, size);
  FramePtr frame = make_frame(depth > 8 ? AV_PIX_FMT_YUV420P10LE : AV_PIX_FMT_YUV420P, size);
  frame->color_trc = kSrgbVideoTags.transfer;
  for_each_band(picture, [&](int first_row, int count, RgbBand& band) {
    YcbcrWriter writer(*frame, kBt709Luma, chroma_segments(layout, size));
    for (int index = 0; index < count; ++index) {
      const RgbRow row = band.row(index);
      pixels.map_row(first_row + index, row);
      for (float* values : components(row)) kernels().encode_srgb(values, size.width);
      if (index % 2 == 1) writer.write_pair(first_row + index - 1, band.row(index - 1), row);
    }
  });
  return frame;
}

PicturePtr rebuild_light(PlanarFrame frame, const v1::SdrMapping& mapping,
                         const v1::Sequence& layout) {
  frame.keeps_signal = true;
  return std::make_shared<RebuiltPicture>(frame, mapping, layout);
}

}  // namespace vdmeta
