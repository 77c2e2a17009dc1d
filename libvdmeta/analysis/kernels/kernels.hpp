// The loops that touch every pixel. Each works on one row, of any length and alignment.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace vdmeta {

struct SdrCurve;

struct RgbRow {
  float* r;
  float* g;
  float* b;
};

/// Of max(R, G, B), limited to the PQ range.
struct RowLight {
  float peak_nits = 0;
  float total_nits = 0;
};

/// A function on [0, 1] at even steps. The last value stands twice.
inline constexpr int kCurveSteps = 4096;
using CurveTable = std::array<float, kCurveSteps + 2>;

/// Stands in for infinity: far above any real sun, and far below overflow.
inline constexpr float kBrightestSample = 1e12F;

/// Eight to a code of 10-bit limited-range luma.
inline constexpr int kSignalSteps = 876 * 8;

/// What Cr adds to R', Cb and Cr to G', and Cb to B': in those steps, times 1024, for each code.
inline constexpr std::array<int16_t, 4> kChromaSteps{11810, -1318, -4576, 15068};

struct Kernels {
  /// Replaces NaN by 0 and infinity by kBrightestSample, and returns how many it replaced.
  size_t (*replace_non_finite)(float* values, size_t count);
  /// Multiplies by a row-major matrix, and raises results that are below `floor`.
  void (*transform)(RgbRow row, size_t count, const std::array<float, 9>& matrix, float floor);
  /// Interpolates in the table. Values outside [0, 1] are clamped first.
  void (*apply_curve)(float* values, size_t count, const CurveTable& table);
  /// Writes the light code of each pixel's max(R, G, B), given in nits.
  RowLight (*light_codes)(RgbRow row, size_t count, uint8_t* codes);
  /// Nits to the PQ signal.
  void (*encode_pq)(float* values, size_t count);
  /// out = value * scale + offset, rounded. The result must fit.
  void (*quantise)(const float* values, size_t count, float scale, float offset, uint16_t* out);
  void (*quantise_bytes)(const float* values, size_t count, float scale, float offset,
                         uint8_t* out);
  /// out = sample * scale + offset.
  void (*dequantise)(const uint16_t* samples, size_t count, float scale, float offset, float* out);
  /// Halves two rows in both directions, sited left. It reads `top` and `bottom` from index -1 to
  /// 2 * count - 1.
  void (*subsample_chroma)(const float* top, const float* bottom, size_t count, float* out);
  /// max(R', G', B') of 2 * `pairs` pixels of 10-bit limited-range BT.2020 4:2:0.
  void (*max_signal)(const uint16_t* y, const uint16_t* cb, const uint16_t* cr, size_t pairs,
                     float* out);
  /// The same in whole steps, up to kSignalSteps for 1. Returns the largest.
  int (*max_signal_steps)(const uint16_t* y, const uint16_t* cb, const uint16_t* cr, size_t pairs,
                          int16_t* out);
  /// The weighted sum of `taps` rows, or the least of them where that is more.
  void (*filter_rows)(const float* const* rows, const float* weights, size_t taps, size_t count,
                      float* out);
  /// Raises values that are not negative to the power 8, or to its inverse.
  void (*eighth_power)(float* values, size_t count, bool is_inverse);
  /// Each byte becomes the one before it plus its own value less 128: OpenEXR's predictor, undone.
  void (*sum_byte_steps)(uint8_t* bytes, size_t count);
  /// Half floats, from their low and their high bytes.
  void (*join_halves)(const uint8_t* low, const uint8_t* high, size_t count, float* out);
  /// The PQ signal to nits. Values outside [0, 1] are clamped first, here and in the next.
  void (*decode_pq)(float* values, size_t count);
  /// Linear light to the sRGB signal.
  void (*encode_srgb)(float* values, size_t count);
  /// Doubles a row of chroma whose first sample lies `siting` pixels, from 0 to 1, right of the
  /// first pixel. It reads `line` from index -1 to `count`.
  void (*upsample_chroma)(const float* line, size_t count, float siting, float* out);
  /// BT.2020 nits to the linear BT.709 of an SDR picture, from 0 to 1. Each pixel has its own gain.
  void (*map_to_sdr)(RgbRow row, size_t count, const float* gain_stops, const SdrCurve& curve);
  /// Such a picture, with white at 203 nits, back to the light. The primaries stay as they are.
  void (*undo_sdr)(RgbRow row, size_t count, const float* gain_stops, const SdrCurve& curve);
};

/// The fastest that this processor runs.
const Kernels& kernels();
/// The plain twin, against which the others are tested.
const Kernels& scalar_kernels();

}  // namespace vdmeta
