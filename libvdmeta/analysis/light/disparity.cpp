#include "light/disparity.hpp"

#include <algorithm>

#include "geometry/projection.hpp"
#include "parallel/parallel.hpp"

namespace vdmeta {
namespace {

constexpr int kBlock = 8;
/// For eyes 64 mm apart, this is an object 30 cm away.
constexpr double kMostDisparityDegrees = 12;
/// Each row of a coarse copy goes on this far to the left, round the seam.
constexpr int kLeftMargin = 128;

int block_cost(const uint8_t* left, const uint8_t* right, int stride) {
  int cost = 0;
  for (int y = 0; y < kBlock; ++y, left += stride, right += stride) {
    for (int x = 0; x < kBlock; ++x) cost += std::abs(left[x] - right[x]);
  }
  return cost;
}

/// The shift of the one place that fits a block, if there is just one.
std::optional<int> match_block(const uint8_t* left, const uint8_t* right, int stride,
                               int most_shift) {
  // An even surface or a repeating pattern fits everywhere, and noise makes one place seem best.
  constexpr int kLeastMargin = kBlock * kBlock / 2;
  std::array<int, kLeftMargin> costs{};
  for (int shift = 0; shift <= most_shift; ++shift)
    costs[shift] = block_cost(left, right - shift, stride);
  const auto best = static_cast<int>(
      std::min_element(costs.begin(), costs.begin() + most_shift + 1) - costs.begin());
  for (int shift = 0; shift <= most_shift; ++shift) {
    if (std::abs(shift - best) > 1 && costs[shift] < 3 * costs[best] / 2 + kLeastMargin)
      return std::nullopt;
  }
  return best;
}

}  // namespace

struct DisparityMeter::Match {
  int x;
  int y;
  int shift;
};

DisparityMeter::DisparityMeter(const v1::Sequence& sequence, Size picture)
    : grid_(sequence),
      projection_(sequence.projection()),
      stereo_(sequence.stereo()),
      eye_(eye_rect(stereo_, picture, 0).size),
      scale_((eye_.width + 1023) / 1024),
      coarse_{eye_.width / scale_, eye_.height / scale_} {
  if (is_equirectangular(projection_)) return;
  coarse_ = {std::min(1024, 4 * eye_.width / 3), std::min(512, eye_.height)};
  for (int y = 0; y < coarse_.height; ++y) {
    for (int x = 0; x < coarse_.width; ++x) {
      const Vec3 direction =
          direction_at(v1::PROJECTION_EQUIRECTANGULAR, coarse_, x + 0.5, y + 0.5).value();
      const Pixel pixel = pixel_towards(projection_, eye_, direction).value_or(Pixel());
      sources_.emplace_back(pixel.x, pixel.y);
    }
  }
}

Bytes DisparityMeter::shrink(const LightPlane& plane, int eye) const {
  const Rect rect = eye_rect(stereo_, plane.size(), eye);
  const int stride = kLeftMargin + coarse_.width;
  Bytes copy(stride * coarse_.height);
  for_each_index(coarse_.height, [&](int y) {
    uint8_t* const row = &copy[y * stride + kLeftMargin];
    for (int x = 0; x < coarse_.width; ++x) {
      if (!sources_.empty()) {
        const auto [from_x, from_y] = sources_[y * coarse_.width + x];
        row[x] = plane.row(rect.y + from_y)[rect.x + from_x];
        continue;
      }
      int sum = 0;
      for (int dy = 0; dy < scale_; ++dy) {
        for (const uint8_t code :
             std::span(plane.row(rect.y + y * scale_ + dy) + rect.x + x * scale_, scale_))
          sum += code;
      }
      row[x] = static_cast<uint8_t>(sum / (scale_ * scale_));
    }
    for (int x = -1; x >= -kLeftMargin; --x)
      row[x] = grid_.yaw_span() == 360 ? row[x + coarse_.width] : row[0];
  });
  return copy;
}

/// In degrees.
double DisparityMeter::refined(const LightPlane& plane, const Match& match) const {
  if (!sources_.empty() || scale_ == 1) return match.shift * grid_.yaw_span() / coarse_.width;
  const Rect right = eye_rect(stereo_, plane.size(), 1);
  std::pair best{INT64_MAX, 0};
  for (int shift = std::max(0, (match.shift - 1) * scale_); shift <= (match.shift + 1) * scale_;
       ++shift) {
    int64_t cost = 0;
    for (int y = match.y * scale_; y < (match.y + kBlock) * scale_; ++y) {
      for (int x = match.x * scale_; x < (match.x + kBlock) * scale_; ++x) {
        cost += std::abs(
            plane.row(y)[x] -
            plane.row(right.y + y)[right.x + (x < shift ? x - shift + eye_.width : x - shift)]);
      }
    }
    best = std::min(best, {cost, shift});
  }
  return best.second * grid_.yaw_span() / eye_.width;
}

std::vector<uint32_t> DisparityMeter::measure(const LightPlane& plane) const {
  const Bytes left = shrink(plane, 0);
  const Bytes right = shrink(plane, 1);
  const int stride = kLeftMargin + coarse_.width;
  const auto most_shift =
      static_cast<int>(kMostDisparityDegrees / grid_.yaw_span() * coarse_.width);
  const Size blocks{coarse_.width / kBlock, coarse_.height / kBlock};
  std::vector<int> shifts(blocks.area());
  for_each_index(static_cast<int>(blocks.area()), [&](int block) {
    const int at =
        block / blocks.width * kBlock * stride + kLeftMargin + block % blocks.width * kBlock;
    shifts[block] = match_block(&left[at], &right[at], stride, most_shift).value_or(0);
  });

  std::vector<Match> nearest(grid_.size(), {0, 0, 0});
  for (int block = 0; block < std::ssize(shifts); ++block) {
    const auto [row, column] = std::div(block, blocks.width);
    // One block alone may be a chance likeness. An object has a neighbour that agrees.
    const auto agrees = [&](int other) {
      return other >= 0 && other < std::ssize(shifts) && shifts[other] > 0 &&
             std::abs(shifts[other] - shifts[block]) <= 1;
    };
    if (shifts[block] == 0 ||
        std::ranges::none_of(
            std::array{block - 1, block + 1, block - blocks.width, block + blocks.width}, agrees))
      continue;
    const Pose centre{((column + 0.5) * kBlock / coarse_.width - 0.5) * grid_.yaw_span(),
                      90 - 180 * (row + 0.5) * kBlock / coarse_.height};
    Match& best = nearest[grid_.tile_at(centre)];
    if (shifts[block] > best.shift) best = {column * kBlock, row * kBlock, shifts[block]};
  }
  std::vector<uint32_t> hundredths(nearest.size());
  for_each_index(nearest.size(), [&](size_t tile) {
    if (nearest[tile].shift > 0)
      hundredths[tile] = std::lround(100 * refined(plane, nearest[tile]));
  });
  return hundredths;
}

}  // namespace vdmeta
