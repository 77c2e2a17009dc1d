#include "resample/resize.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "geometry/projection.hpp"
#include "resample/resize_taps.hpp"

namespace vdmeta {

namespace {

/// A picture's rows, read a band at a time as a filter moves down it.
class SourceRows {
 public:
  /// A row lasts until one that is `reach` below it has been asked for.
  SourceRows(const Picture& picture, int reach)
      : picture_(picture), band_rows_(picture.band_rows()) {
    for (int slot = 0; slot < (reach + band_rows_ - 2) / band_rows_ + 1; ++slot)
      slots_.emplace_back(-1, RgbBand(picture.size().width, band_rows_));
  }

  RgbRow row(int y) {
    const int number = y / band_rows_;
    auto& [held, band] = slots_[number % slots_.size()];
    if (std::exchange(held, number) != number)
      picture_.read(number * band_rows_,
                    std::min(band_rows_, picture_.size().height - number * band_rows_), band);
    return band.row(y % band_rows_);
  }

 private:
  const Picture& picture_;
  int band_rows_;
  std::vector<std::pair<int, RgbBand>> slots_;
};

/// Each result is kept at or above the least of its taps. Beside a sun, the filter's negative
/// lobes would otherwise draw a black ring.
class ResizedPicture final : public Picture {
 public:
  ResizedPicture(PicturePtr source, std::shared_ptr<const ResizeTaps> across,
                 std::shared_ptr<const ResizeTaps> down)
      : source_(std::move(source)), across_(std::move(across)), down_(std::move(down)) {}

  [[nodiscard]] Size size() const override { return {across_->outputs(), down_->outputs()}; }
  [[nodiscard]] int band_rows() const override { return 128; }

  void read(int first_row, int count, RgbBand& band) const override {
    SourceRows source(*source_, down_->count);
    const int width = source_->size().width;
    const RgbBand tall(width, kGroupRows);
    RowFilter across(*across_, width);
    std::vector<const float*> taps(down_->count);
    for (int group = 0; group < count; group += kGroupRows) {
      const int rows = std::min(kGroupRows, count - group);
      for (int index = 0; index < rows; ++index) {
        const int first = (first_row + group + index) * down_->count;
        for (size_t c = 0; c < 3; ++c) {
          for (int tap = 0; tap < down_->count; ++tap)
            taps[tap] = components(source.row(down_->sources[first + tap]))[c];
          kernels().filter_rows(taps.data(), &down_->weights[first], taps.size(), width,
                                components(tall.row(index))[c]);
        }
      }
      across.filter(
          3 * rows, [&](int lane) { return components(tall.row(lane / 3))[lane % 3]; },
          [&](int lane) { return components(band.row(group + lane / 3))[lane % 3]; });
    }
  }

 private:
  static constexpr int kGroupRows = RowFilter::kRows / 3;

  PicturePtr source_;
  std::shared_ptr<const ResizeTaps> across_;
  std::shared_ptr<const ResizeTaps> down_;
};

class PaddedSinusoidal final : public Picture {
 public:
  PaddedSinusoidal(PicturePtr source, v1::Stereo stereo)
      : source_(std::move(source)), stereo_(stereo) {}

  [[nodiscard]] Size size() const override { return source_->size(); }
  [[nodiscard]] int band_rows() const override { return source_->band_rows(); }

  void read(int first_row, int count, RgbBand& band) const override {
    constexpr int kPaddingPixels = 32;
    source_->read(first_row, count, band);
    for (int eye = 0; eye < eye_count(stereo_); ++eye) {
      const Rect rect = eye_rect(stereo_, size(), eye);
      const int end_row = std::min(first_row + count, rect.y + rect.size.height);
      for (int y = std::max(first_row, rect.y); y < end_row; ++y) {
        const auto [first, end] = used_columns(v1::PROJECTION_SINUSOIDAL, rect.size, y - rect.y);
        for (float* values : components(band.row(y - first_row))) {
          float* const row = values + rect.x;
          for (int step = 1; step <= std::min(kPaddingPixels, first); ++step) {
            row[first - step] = row[end - step];
            row[end + step - 1] = row[first + step - 1];
          }
        }
      }
    }
  }

 private:
  PicturePtr source_;
  v1::Stereo stereo_;
};

}  // namespace

Resizer::Resizer(Size from, Size to, const v1::Sequence& sequence)
    : across_(
          std::make_shared<ResizeTaps>(make_taps(from.width, to.width, parts_across(sequence)))),
      down_(std::make_shared<ResizeTaps>(make_taps(from.height, to.height, parts_down(sequence)))) {
}

PicturePtr Resizer::resize(PicturePtr picture) const {
  return std::make_shared<ResizedPicture>(std::move(picture), across_, down_);
}

PicturePtr pad_sinusoidal(PicturePtr picture, v1::Stereo stereo) {
  return std::make_shared<PaddedSinusoidal>(std::move(picture), stereo);
}

}  // namespace vdmeta
