#include "picture/frame_picture.hpp"

#include <algorithm>

namespace vdmeta {
namespace {

/// BT.2100's OOTF: the system gamma acts on luminance, so that colours keep their ratios.
void apply_hlg_gamma(RgbRow row, int width) {
  constexpr auto kScale = static_cast<float>(1 / kHlgPeakNits);
  const auto [red, green, blue] = kBt2020Luma;
  for (int x = 0; x < width; ++x) {
    const auto luminance = static_cast<float>(red * row.r[x] + green * row.g[x] + blue * row.b[x]);
    const float gain = std::pow(luminance * kScale, static_cast<float>(kHlgSystemGamma - 1));
    for (float* component : components(row)) component[x] *= gain;
  }
}

}  // namespace

const CurveTable& nits_table(Transfer transfer) {
  static const auto tables = [] {
    std::array<CurveTable, static_cast<size_t>(Transfer::hlg) + 1> all{};
    for (size_t index = 0; index < all.size(); ++index) {
      const auto which = static_cast<Transfer>(index);
      for (size_t step = 0; step < all[index].size(); ++step) {
        const double signal = static_cast<double>(step) / kCurveSteps;
        all[index][step] =
            static_cast<float>(linear_from_signal(which, signal) * white_nits(which));
      }
    }
    return all;
  }();
  return tables.at(static_cast<size_t>(transfer));
}

void signal_to_nits(RgbRow row, int width, Transfer transfer) {
  for (float* values : components(row)) {
    if (transfer == Transfer::pq) {
      kernels().decode_pq(values, width);
    } else {
      kernels().apply_curve(values, width, nits_table(transfer));
    }
  }
  if (transfer == Transfer::hlg) apply_hlg_gamma(row, width);
}

FramePicture::FramePicture(PlanarFrame frame, std::optional<double> nits_per_unit)
    : frame_(std::move(frame)) {
  if (nits_per_unit && frame_.transfer == Transfer::linear)
    gain_ = *nits_per_unit / kReferenceWhiteNits;
}

/// The samples, less their black level.
void FramePicture::load_row(int component, int y, float* out) const {
  const std::array black{frame_.black.x, frame_.black.y, frame_.black.z};
  const auto offset = static_cast<float>(-black[component]);
  const int width = frame_.plane_size(component).width;
  const ptrdiff_t step = frame_.step_of(component);
  const auto load = [&](const auto* samples) {
    for (int x = 0; x < width; ++x) out[x] = static_cast<float>(samples[x * step]) + offset;
  };
  if (frame_.depth <= 8) {
    load(frame_.row<uint8_t>(component, y));
  } else if (step > 1) {
    load(frame_.row<uint16_t>(component, y));
  } else {
    kernels().dequantise(frame_.row<uint16_t>(component, y), width, 1, offset, out);
  }
}

/// Bilinear, from where the samples are sited.
void FramePicture::load_chroma(int component, int y, std::vector<float>& scratch,
                               float* out) const {
  const Size plane = frame_.plane_size(component);
  if (plane == size()) {
    load_row(component, y, out);
    return;
  }
  scratch.resize(2 * static_cast<size_t>(plane.width) + 2);
  float* const line = scratch.data() + 1;
  float* const below = line + plane.width + 1;
  const double row =
      std::clamp((y - frame_.chroma_y) / (1 << frame_.chroma_shift_y), 0.0, plane.height - 1.0);
  load_row(component, static_cast<int>(row), line);
  if (const auto share = static_cast<float>(row - std::floor(row)); share > 0) {
    load_row(component, static_cast<int>(row) + 1, below);
    const std::array<const float*, 2> rows{line, below};
    const std::array weights{1 - share, share};
    kernels().filter_rows(rows.data(), weights.data(), rows.size(), plane.width, line);
  }
  line[-1] = line[0];
  line[plane.width] = line[plane.width - 1];

  const int step = 1 << frame_.chroma_shift_x;
  const int width = size().width;
  if (step == 2 && width % 2 == 0) {
    kernels().upsample_chroma(line, plane.width, static_cast<float>(frame_.chroma_x), out);
    return;
  }
  for (int phase = 0; phase < step; ++phase) {
    const double position = (phase - frame_.chroma_x) / step;
    const auto share = static_cast<float>(position - std::floor(position));
    const float* left = line + static_cast<int>(std::floor(position));
    for (int x = phase; x < width; x += step, ++left)
      out[x] = left[0] + share * (left[1] - left[0]);
  }
}

void FramePicture::read(int first_row, int count, RgbBand& band) const {
  const Kernels& run = kernels();
  const int width = size().width;
  const std::array<float, 9> to_rgb = to_floats(frame_.to_rgb);
  const std::array<float, 9> to_bt2020 = to_floats(rgb_to_rgb(frame_.primaries, kBt2020) * gain_);
  std::vector<float> scratch;
  for (int index = 0; index < count; ++index) {
    const RgbRow row = band.row(index);
    load_row(0, first_row + index, row.r);
    load_chroma(1, first_row + index, scratch, row.g);
    load_chroma(2, first_row + index, scratch, row.b);
    run.transform(row, width, to_rgb, 0);
    if (frame_.keeps_signal) continue;
    signal_to_nits(row, width, frame_.transfer);
    if (frame_.primaries != kBt2020 || gain_ != 1) run.transform(row, width, to_bt2020, 0);
  }
}

}  // namespace vdmeta
