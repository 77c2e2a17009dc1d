#include "resample/stereo_pair.hpp"

#include "base/error.hpp"
#include "ffmpeg/size_limits.hpp"
#include "geometry/projection.hpp"

namespace vdmeta {
namespace {

class StereoPair final : public Picture {
 public:
  /// `places` says where each eye starts in its own picture.
  StereoPair(std::array<PicturePtr, 2> eyes, v1::Stereo stereo, Size size,
             std::array<Rect, 2> places = {})
      : eyes_(std::move(eyes)), places_(places), stereo_(stereo), size_(size) {}

  [[nodiscard]] Size size() const override { return size_; }
  [[nodiscard]] int band_rows() const override { return eyes_[0]->band_rows(); }

  void read(int first_row, int count, RgbBand& band) const override {
    for (int eye = 0; eye < 2; ++eye) {
      const Rect rect = eye_rect(stereo_, size_, eye);
      const int top = std::max(first_row, rect.y);
      const int rows = std::min(first_row + count, rect.y + rect.size.height) - top;
      if (rows <= 0) continue;
      RgbBand part(eyes_[eye]->size().width, rows);
      eyes_[eye]->read(top - rect.y + places_[eye].y, rows, part);
      for (int index = 0; index < rows; ++index) {
        for (size_t c = 0; c < 3; ++c) {
          std::copy_n(components(part.row(index))[c] + places_[eye].x, rect.size.width,
                      components(band.row(top - first_row + index))[c] + rect.x);
        }
      }
    }
  }

 private:
  std::array<PicturePtr, 2> eyes_;
  std::array<Rect, 2> places_;
  v1::Stereo stereo_;
  Size size_;
};

}  // namespace

PicturePtr join_eyes(PicturePtr left, PicturePtr right, v1::Stereo stereo, int64_t max_pixels) {
  const Size eye = left->size();
  if (right->size() != eye)
    fail("the left and right views differ in size; pass --stereo mono for the left alone");
  const int across = stereo == v1::STEREO_SIDE_BY_SIDE ? 2 : 1;
  const Size size =
      checked_size(int64_t{eye.width} * across, int64_t{eye.height} * 2 / across, max_pixels);
  return std::make_shared<StereoPair>(std::array{std::move(left), std::move(right)}, stereo, size);
}

PicturePtr swap_eyes(const PicturePtr& picture, v1::Stereo stereo) {
  const Rect second = eye_rect(stereo, picture->size(), 1);
  return std::make_shared<StereoPair>(
      std::array{picture, picture}, stereo,
      Size{second.x + second.size.width, second.y + second.size.height},
      std::array{second, Rect()});
}

}  // namespace vdmeta
