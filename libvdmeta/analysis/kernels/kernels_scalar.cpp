#include <algorithm>
#include <cmath>

#include "kernels/kernels.hpp"
#include "math/primaries.hpp"
#include "math/transfer.hpp"
#include "tone/curve.hpp"
#include "tone/sdr.hpp"

namespace vdmeta {
namespace plain {
namespace {

size_t replace_non_finite(float* values, size_t count) {
  size_t replaced = 0;
  for (size_t i = 0; i < count; ++i) {
    replaced += std::isfinite(values[i]) ? 0 : 1;
    values[i] =
        std::isnan(values[i]) ? 0 : std::clamp(values[i], -kBrightestSample, kBrightestSample);
  }
  return replaced;
}

void transform(RgbRow row, size_t count, const std::array<float, 9>& m, float floor) {
  for (size_t i = 0; i < count; ++i) {
    const float r = row.r[i];
    const float g = row.g[i];
    const float b = row.b[i];
    row.r[i] = std::max(floor, m[0] * r + m[1] * g + m[2] * b);
    row.g[i] = std::max(floor, m[3] * r + m[4] * g + m[5] * b);
    row.b[i] = std::max(floor, m[6] * r + m[7] * g + m[8] * b);
  }
}

void apply_curve(float* values, size_t count, const CurveTable& table) {
  for (size_t i = 0; i < count; ++i) {
    const float position = std::clamp(values[i], 0.F, 1.F) * kCurveSteps;
    const auto step = static_cast<size_t>(position);
    values[i] = std::lerp(table[step], table[step + 1], position - std::floor(position));
  }
}

RowLight light_codes(RgbRow row, size_t count, uint8_t* codes) {
  RowLight light;
  for (size_t i = 0; i < count; ++i) {
    const float nits = std::min<float>(std::max({row.r[i], row.g[i], row.b[i]}), kPqPeakNits);
    codes[i] = nearest_code(code_from_nits(nits));
    light.peak_nits = std::max(light.peak_nits, nits);
    light.total_nits += nits;
  }
  return light;
}

void encode_pq(float* values, size_t count) {
  for (size_t i = 0; i < count; ++i) values[i] = static_cast<float>(pq_from_nits(values[i]));
}

template <typename Sample>
void quantise(const float* values, size_t count, float scale, float offset, Sample* out) {
  for (size_t i = 0; i < count; ++i) {
    out[i] = static_cast<Sample>(std::lrint(values[i] * scale + offset));
  }
}

void dequantise(const uint16_t* samples, size_t count, float scale, float offset, float* out) {
  for (size_t i = 0; i < count; ++i) out[i] = static_cast<float>(samples[i]) * scale + offset;
}

void subsample_chroma(const float* top, const float* bottom, size_t count, float* out) {
  const auto filter = [](const float* at) { return (at[-1] + 2 * at[0] + at[1]) / 8; };
  for (size_t i = 0; i < count; ++i) out[i] = filter(top + 2 * i) + filter(bottom + 2 * i);
}

void max_signal(const uint16_t* y, const uint16_t* cb, const uint16_t* cr, size_t pairs,
                float* out) {
  const Mat3 matrix = ycbcr_to_rgb(kBt2020Luma);
  for (size_t i = 0; i < 2 * pairs; ++i) {
    const size_t pair = i / 2;
    const Vec3 rgb =
        matrix * Vec3{(y[i] - 64) / 876.0, (cb[pair] - 512) / 896.0, (cr[pair] - 512) / 896.0};
    out[i] = static_cast<float>(std::max({rgb.x, rgb.y, rgb.z}));
  }
}

int max_signal_steps(const uint16_t* y, const uint16_t* cb, const uint16_t* cr, size_t pairs,
                     int16_t* out) {
  const auto code = [](uint16_t sample) { return std::min<int>(sample, 1023); };
  int peak = 0;
  for (size_t i = 0; i < 2 * pairs; ++i) {
    const auto part = [&](const uint16_t* chroma, size_t which) {
      return (code(chroma[i / 2]) - 512) * kChromaSteps[which] >> 10;
    };
    const int most = std::max({part(cr, 0), part(cb, 1) + part(cr, 2), part(cb, 3)});
    out[i] = static_cast<int16_t>(std::clamp(8 * (code(y[i]) - 64) + most, 0, kSignalSteps));
    peak = std::max<int>(peak, out[i]);
  }
  return peak;
}

void sum_byte_steps(uint8_t* bytes, size_t count) {
  for (size_t i = 1; i < count; ++i) bytes[i] = static_cast<uint8_t>(bytes[i - 1] + bytes[i] - 128);
}

void join_halves(const uint8_t* low, const uint8_t* high, size_t count, float* out) {
  for (size_t i = 0; i < count; ++i) {
    const int exponent = high[i] >> 2 & 31;
    const int fraction = (high[i] & 3) << 8 | low[i];
    float size = std::ldexp(static_cast<float>(exponent == 0 ? fraction : 1024 + fraction),
                            std::max(exponent, 1) - 25);
    if (exponent == 31) size = fraction == 0 ? INFINITY : NAN;
    out[i] = high[i] >= 128 ? -size : size;
  }
}

void filter_rows(const float* const* rows, const float* weights, size_t taps, size_t count,
                 float* out) {
  for (size_t i = 0; i < count; ++i) {
    float sum = 0;
    float least = rows[0][i];
    for (size_t tap = 0; tap < taps; ++tap) {
      sum += weights[tap] * rows[tap][i];
      least = std::min(least, rows[tap][i]);
    }
    out[i] = std::max(sum, least);
  }
}

void eighth_power(float* values, size_t count, bool is_inverse) {
  for (size_t i = 0; i < count; ++i) values[i] = std::pow(values[i], is_inverse ? 0.125F : 8.F);
}

void decode_pq(float* values, size_t count) {
  for (size_t i = 0; i < count; ++i) values[i] = static_cast<float>(nits_from_pq(values[i]));
}

void encode_srgb(float* values, size_t count) {
  for (size_t i = 0; i < count; ++i) values[i] = static_cast<float>(srgb_from_linear(values[i]));
}

void upsample_chroma(const float* line, size_t count, float siting, float* out) {
  for (const float* at = line; at != line + count; ++at) {
    *out++ = std::lerp(at[0], at[-1], siting / 2);
    *out++ = std::lerp(at[0], at[1], (1 - siting) / 2);
  }
}

template <typename Change>
void change_pixels(RgbRow row, size_t count, const Change& change) {
  for (size_t i = 0; i < count; ++i) {
    const Vec3 changed = change(i, Vec3{row.r[i], row.g[i], row.b[i]});
    row.r[i] = static_cast<float>(changed.x);
    row.g[i] = static_cast<float>(changed.y);
    row.b[i] = static_cast<float>(changed.z);
  }
}

void map_to_sdr(RgbRow row, size_t count, const float* gain_stops, const SdrCurve& curve) {
  const Mat3 to_bt709 = rgb_to_rgb(kBt2020, kBt709);
  change_pixels(row, count, [&](size_t i, Vec3 nits) {
    const Vec3 limited{std::min(nits.x, kPqPeakNits), std::min(nits.y, kPqPeakNits),
                       std::min(nits.z, kPqPeakNits)};
    return sdr_from_nits(curve, gain_stops[i], into_gamut(to_bt709 * limited, kBt709Luma));
  });
}

void undo_sdr(RgbRow row, size_t count, const float* gain_stops, const SdrCurve& curve) {
  change_pixels(row, count, [&](size_t i, Vec3 shown) {
    return nits_from_sdr(curve, gain_stops[i], shown * (1 / kReferenceWhiteNits));
  });
}

constexpr Kernels kTable{replace_non_finite, transform,          apply_curve,       light_codes,
                         encode_pq,          quantise<uint16_t>, quantise<uint8_t>, dequantise,
                         subsample_chroma,   max_signal,         max_signal_steps,  filter_rows,
                         eighth_power,       sum_byte_steps,     join_halves,       decode_pq,
                         encode_srgb,        upsample_chroma,    map_to_sdr,        undo_sdr};

}  // namespace
}  // namespace plain

const Kernels& scalar_kernels() { return plain::kTable; }

}  // namespace vdmeta
