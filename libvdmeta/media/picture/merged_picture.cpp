#include "picture/merged_picture.hpp"

#include "picture/frame_picture.hpp"
#include "picture/sdr_picture.hpp"
#include "tone/exposures.hpp"

namespace vdmeta {
namespace {

/// Reads rows as shares of white, in the primaries that they clip in.
void read_exposure(const Picture& picture, int first_row, int count, RgbBand& band) {
  static const auto matrix = to_floats(rgb_to_rgb(kBt2020, kBt709) * (1 / kReferenceWhiteNits));
  picture.read(first_row, count, band);
  for (int index = 0; index < count; ++index) {
    kernels().transform(band.row(index), band.width(), matrix, -1);
  }
}

float most_at(RgbRow row, int x) { return std::max({row.r[x], row.g[x], row.b[x]}); }

class MergedPicture final : public Picture {
 public:
  MergedPicture(std::vector<ExposurePicture> exposures, Size size)
      : exposures_(std::move(exposures)), size_(size) {}

  [[nodiscard]] Size size() const override { return size_; }

  void read(int first_row, int count, RgbBand& band) const override {
    const ExposurePicture& low = exposures_.front();
    read_exposure(*low.picture, low.first_row + first_row, count, band);
    RgbBand higher(size_.width, count);
    for (const ExposurePicture& exposure : std::span(exposures_).subspan(1)) {
      read_exposure(*exposure.picture, exposure.first_row + first_row, count, higher);
      const auto scale = static_cast<float>(exposure.white_nits / low.white_nits);
      for (int index = 0; index < count; ++index)
        take_over(band.row(index), higher.row(index), scale);
    }
    const auto to_nits = to_floats(rgb_to_rgb(kBt709, kBt2020) * low.white_nits);
    for (int index = 0; index < count; ++index)
      kernels().transform(band.row(index), size_.width, to_nits, 0);
  }

 private:
  void take_over(RgbRow row, RgbRow higher, float scale) const {
    for (int x = 0; x < size_.width; ++x) {
      const float trust = exposure_trust(most_at(higher, x));
      row.r[x] += trust * (scale * higher.r[x] - row.r[x]);
      row.g[x] += trust * (scale * higher.g[x] - row.g[x]);
      row.b[x] += trust * (scale * higher.b[x] - row.b[x]);
    }
  }

  std::vector<ExposurePicture> exposures_;
  Size size_;
};

}  // namespace

PicturePtr merge_exposures(std::vector<ExposurePicture> exposures, Size size) {
  return std::make_shared<MergedPicture>(std::move(exposures), size);
}

PicturePtr panorama_of(PlanarFrame frame, const FrameMetadata& metadata) {
  const v1::Sequence& sequence = metadata.sequence->description;
  if (is_mapped(metadata.record, frame.transfer))
    return rebuild_light(std::move(frame), metadata.record.sdr(), sequence);
  const Size size = panorama_size(frame, sequence);
  PicturePtr whole = std::make_shared<FramePicture>(std::move(frame));
  if (!sequence.has_packing()) return whole;
  const v1::ExposurePacking& packing = sequence.packing();
  std::vector<ExposurePicture> exposures;
  for (const int index : low_to_high(packing)) {
    exposures.push_back({whole, packing.white_nits(index), first_row_of(packing, index)});
  }
  return merge_exposures(std::move(exposures), size);
}

std::optional<double> estimate_exposure_ratio(const Picture& low, const Picture& high) {
  // Pixels are chosen by the high exposure, which has the less noise, so that noise adds no bias.
  // The median then ignores whatever moved between the captures.
  constexpr int kRows = 8;
  const Size size = low.size();
  std::vector<float> ratios;
  RgbBand dark(size.width, 1);
  RgbBand bright(size.width, 1);
  for (int y = 0; y < size.height; y += std::clamp(size.height / 256, 1, kRows)) {
    read_exposure(low, y, 1, dark);
    read_exposure(high, y, 1, bright);
    for (int x = 0; x < size.width; ++x) {
      const float level = most_at(bright.row(0), x);
      if (level > 0.08F && level < 0.85F)
        ratios.push_back(level / std::max(most_at(dark.row(0), x), 1e-9F));
    }
  }
  if (ratios.size() < 32) return std::nullopt;
  const auto middle = ratios.begin() + std::ssize(ratios) / 2;
  std::ranges::nth_element(ratios, middle);
  return *middle;
}

}  // namespace vdmeta
