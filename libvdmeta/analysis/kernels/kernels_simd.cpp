// Highway compiles this file once for each instruction set, and picks one at run time.
#include "kernels/kernels.hpp"
#include "kernels/polynomial.hpp"
#include "math/primaries.hpp"
#include "math/transfer.hpp"
#include "tone/sdr.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/kernels_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace vdmeta::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Wide = hn::ScalableTag<float>;
using Single = hn::CappedTag<float, 1>;

/// Calls `body(tag, index)` on whole vectors, then on each value that is left.
template <typename Body>
HWY_INLINE void for_each_vector(size_t count, const Body& body) {
  const size_t lanes = hn::Lanes(Wide());
  size_t i = 0;
  for (; i + lanes <= count; i += lanes) body(Wide(), i);
  for (; i < count; ++i) body(Single(), i);
}

template <typename D, size_t Terms>
HWY_INLINE auto horner(D d, hn::Vec<D> x, const std::array<float, Terms>& terms) {
  auto sum = hn::Set(d, terms[Terms - 1]);
#pragma GCC unroll 16
  for (size_t i = Terms - 1; i > 0; --i) sum = hn::MulAdd(sum, x, hn::Set(d, terms[i - 1]));
  return sum;
}

template <typename D>
HWY_INLINE auto clamp(D d, hn::Vec<D> x, float low, float high) {
  return hn::Min(hn::Max(x, hn::Set(d, low)), hn::Set(d, high));
}

using LogTerms = std::array<float, 6>;

/// log2 over one octave, [1, 2] taken to [-1, 1]. It is within 2e-5.
LogTerms log_terms() {
  static const auto terms = chebyshev_fit<6>([](double t) { return std::log2(1.5 + t / 2); });
  return terms;
}

/// For positive, normal values.
template <typename D>
HWY_INLINE auto fast_log2(D d, hn::Vec<D> x, const LogTerms& terms) {
  const hn::RebindToSigned<D> di;
  const auto bits = hn::BitCast(di, x);
  const auto exponent = hn::ConvertTo(d, hn::Sub(hn::ShiftRight<23>(bits), hn::Set(di, 127)));
  const auto two_to_four = hn::Or(hn::And(bits, hn::Set(di, 0x7fffff)), hn::Set(di, 0x40000000));
  return hn::Add(exponent, horner(d, hn::Sub(hn::BitCast(d, two_to_four), hn::Set(d, 3)), terms));
}

/// For positive, normal values. It takes a fraction of the time of a true root.
template <typename D>
HWY_INLINE auto fast_inverse_root(D d, hn::Vec<D> x) {
  const auto guess = hn::ApproximateReciprocalSqrt(x);
  return hn::Mul(
      guess, hn::NegMulAdd(hn::Mul(x, hn::Set(d, 0.5F)), hn::Mul(guess, guess), hn::Set(d, 1.5F)));
}

using ExpTerms = std::array<float, 5>;

/// exp2 over [-1/2, 1/2] taken to [-1, 1]. It is within 4e-6.
ExpTerms exp_terms() {
  static const auto terms = chebyshev_fit<5>([](double t) { return std::exp2(t / 2); });
  return terms;
}

/// Powers under -30 are taken as that, so that the result is a normal float.
template <typename D>
HWY_INLINE auto fast_exp2(D d, hn::Vec<D> x, const ExpTerms& terms) {
  const hn::RebindToSigned<D> di;
  const auto power = hn::Max(x, hn::Set(d, -30));
  const auto whole = hn::NearestInt(power);
  const auto rest = hn::Sub(power, hn::ConvertTo(d, whole));
  return hn::BitCast(
      d, hn::Add(hn::BitCast(di, horner(d, hn::Add(rest, rest), terms)), hn::ShiftLeft<23>(whole)));
}

template <typename D>
HWY_INLINE auto load_samples(D d, const uint16_t* samples) {
  const auto narrow = hn::LoadU(hn::Rebind<uint16_t, D>(), samples);
  return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), narrow));
}

size_t replace_non_finite(float* values, size_t count) {
  size_t replaced = 0;
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto x = hn::LoadU(d, values + i);
    replaced += hn::Lanes(d) - hn::CountTrue(d, hn::IsFinite(x));
    const auto number = hn::IfThenZeroElse(hn::IsNaN(x), x);
    hn::StoreU(clamp(d, number, -kBrightestSample, kBrightestSample), d, values + i);
  });
  return replaced;
}

void transform(RgbRow row, size_t count, const std::array<float, 9>& matrix, float floor) {
  const std::array<float, 9> m = matrix;  // a copy cannot alias the row, so it stays in registers
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto r = hn::LoadU(d, row.r + i);
    const auto g = hn::LoadU(d, row.g + i);
    const auto b = hn::LoadU(d, row.b + i);
    const auto mix = [&](size_t at) HWY_ATTR {
      const auto rest = hn::MulAdd(g, hn::Set(d, m[at + 1]), hn::Mul(b, hn::Set(d, m[at + 2])));
      return hn::Max(hn::MulAdd(r, hn::Set(d, m[at]), rest), hn::Set(d, floor));
    };
    hn::StoreU(mix(0), d, row.r + i);
    hn::StoreU(mix(3), d, row.g + i);
    hn::StoreU(mix(6), d, row.b + i);
  });
}

void apply_curve(float* values, size_t count, const CurveTable& table) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto position =
        hn::Mul(clamp(d, hn::LoadU(d, values + i), 0, 1), hn::Set(d, kCurveSteps));
    const auto step = hn::ConvertTo(hn::RebindToSigned<decltype(d)>(), position);
    const auto low = hn::GatherIndex(d, table.data(), step);
    const auto high = hn::GatherIndex(d, table.data() + 1, step);
    const auto share = hn::Sub(position, hn::ConvertTo(d, step));
    hn::StoreU(hn::MulAdd(hn::Sub(high, low), share, low), d, values + i);
  });
}

RowLight light_codes(RgbRow row, size_t count, uint8_t* codes) {
  const LogTerms terms = log_terms();
  const auto darkest = static_cast<float>(nits_from_code(kLowestCode));
  const auto code_of_one_nit = static_cast<float>(code_from_nits(1));
  const auto measure = [&](auto d, size_t i) HWY_ATTR {
    const auto most =
        hn::Max(hn::Max(hn::LoadU(d, row.r + i), hn::LoadU(d, row.g + i)), hn::LoadU(d, row.b + i));
    const auto nits = hn::Min(most, hn::Set(d, kPqPeakNits));
    const auto code = hn::MulAdd(fast_log2(d, hn::Max(nits, hn::Set(d, darkest)), terms),
                                 hn::Set(d, kCodesPerStop), hn::Set(d, code_of_one_nit));
    const hn::Rebind<uint8_t, decltype(d)> d8;
    hn::StoreU(hn::DemoteTo(d8, hn::NearestInt(code)), d8, codes + i);
    return nits;
  };
  const Wide d;
  auto peak = hn::Zero(d);
  auto total = hn::Zero(d);
  size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    const auto nits = measure(d, i);
    peak = hn::Max(peak, nits);
    total = hn::Add(total, nits);
  }
  RowLight light{hn::GetLane(hn::MaxOfLanes(d, peak)), hn::GetLane(hn::SumOfLanes(d, total))};
  for (; i < count; ++i) {
    const float nits = hn::GetLane(measure(Single(), i));
    light.peak_nits = std::max(light.peak_nits, nits);
    light.total_nits += nits;
  }
  return light;
}

void encode_pq(float* values, size_t count) {
  // PQ is nearly straight against log light, so a short polynomial follows it to a hundredth of a
  // 10-bit code. At the bottom of these stops the signal is under a tenth of a code.
  constexpr double kHalfStops = 18;
  static const auto fitted = chebyshev_fit<13>(
      [](double t) { return pq_from_nits(kPqPeakNits * std::exp2((t - 1) * kHalfStops)); });
  const auto pq_terms = fitted;
  const LogTerms terms = log_terms();
  const auto darkest = static_cast<float>(kPqPeakNits * std::exp2(-2 * kHalfStops));
  const auto offset = static_cast<float>(1 - std::log2(kPqPeakNits) / kHalfStops);
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto stops =
        fast_log2(d, clamp(d, hn::LoadU(d, values + i), darkest, kPqPeakNits), terms);
    const auto t = hn::MulAdd(stops, hn::Set(d, 1 / kHalfStops), hn::Set(d, offset));
    hn::StoreU(horner(d, t, pq_terms), d, values + i);
  });
}

template <typename Sample>
void quantise(const float* values, size_t count, float scale, float offset, Sample* out) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto code = hn::MulAdd(hn::LoadU(d, values + i), hn::Set(d, scale), hn::Set(d, offset));
    const hn::Rebind<Sample, decltype(d)> narrow;
    hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(code)), narrow, out + i);
  });
}

void dequantise(const uint16_t* samples, size_t count, float scale, float offset, float* out) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto value = load_samples(d, samples + i);
    hn::StoreU(hn::MulAdd(value, hn::Set(d, scale), hn::Set(d, offset)), d, out + i);
  });
}

void subsample_chroma(const float* top, const float* bottom, size_t count, float* out) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto filter = [&](const float* at) HWY_ATTR {
      auto left = hn::Zero(d);
      auto centre = hn::Zero(d);
      auto right = hn::Zero(d);
      hn::LoadInterleaved2(d, at - 1, left, centre);
      hn::LoadInterleaved2(d, at, centre, right);
      return hn::MulAdd(centre, hn::Set(d, 2), hn::Add(left, right));
    };
    const auto sum = hn::Add(filter(top + 2 * i), filter(bottom + 2 * i));
    hn::StoreU(hn::Mul(sum, hn::Set(d, 0.125F)), d, out + i);
  });
}

void max_signal(const uint16_t* y, const uint16_t* cb, const uint16_t* cr, size_t pairs,
                float* out) {
  const std::array<float, 9> m = to_floats(ycbcr_to_rgb(kBt2020Luma) * (1 / 896.0));
  for_each_vector(pairs, [&](auto d, size_t i) HWY_ATTR {
    const auto u = hn::Sub(load_samples(d, cb + i), hn::Set(d, 512));
    const auto v = hn::Sub(load_samples(d, cr + i), hn::Set(d, 512));
    const auto green = hn::MulAdd(u, hn::Set(d, m[4]), hn::Mul(v, hn::Set(d, m[5])));
    const auto most =
        hn::Max(green, hn::Max(hn::Mul(v, hn::Set(d, m[2])), hn::Mul(u, hn::Set(d, m[7]))));
    const auto rest = hn::Sub(most, hn::Set(d, 64 / 876.F));
    hn::StoreInterleaved2(rest, rest, d, out + 2 * i);
  });
  for_each_vector(2 * pairs, [&](auto d, size_t i) HWY_ATTR {
    const auto rest = hn::LoadU(d, out + i);
    hn::StoreU(hn::MulAdd(load_samples(d, y + i), hn::Set(d, 1 / 876.F), rest), d, out + i);
  });
}

int max_signal_steps(const uint16_t* y, const uint16_t* cb, const uint16_t* cr, size_t pairs,
                     int16_t* out) {
  const hn::ScalableTag<int16_t> d;
  const hn::ScalableTag<uint16_t> du;
  const auto code = [&](auto samples)
                        HWY_ATTR { return hn::BitCast(d, hn::Min(samples, hn::Set(du, 1023))); };
  auto peak = hn::Zero(d);
  size_t i = 0;
  for (; i + hn::Lanes(d) <= pairs; i += hn::Lanes(d)) {
    const auto part = [&](const uint16_t* chroma, size_t which) HWY_ATTR {
      return hn::MulHigh(
          hn::ShiftLeft<6>(hn::Sub(code(hn::LoadU(du, chroma + i)), hn::Set(d, 512))),
          hn::Set(d, kChromaSteps[which]));
    };
    const auto rest =
        hn::Sub(hn::Max(hn::Max(part(cr, 0), part(cb, 3)), hn::Add(part(cb, 1), part(cr, 2))),
                hn::Set(d, 8 * 64));
    const auto steps = [&](auto luma) HWY_ATTR {
      return hn::Min(hn::Max(hn::Add(hn::ShiftLeft<3>(code(luma)), rest), hn::Zero(d)),
                     hn::Set(d, kSignalSteps));
    };
    auto even = hn::Zero(du);
    auto odd = hn::Zero(du);
    hn::LoadInterleaved2(du, y + 2 * i, even, odd);
    hn::StoreInterleaved2(steps(even), steps(odd), d, out + 2 * i);
    peak = hn::Max(peak, hn::Max(steps(even), steps(odd)));
  }
  return std::max<int>(
      hn::GetLane(hn::MaxOfLanes(d, peak)),
      scalar_kernels().max_signal_steps(y + 2 * i, cb + i, cr + i, pairs - i, out + 2 * i));
}

void sum_byte_steps(uint8_t* bytes, size_t count) {
  size_t i = 0;
  uint8_t last = 128;
#if HWY_TARGET != HWY_SCALAR
  const hn::Full128<uint8_t> d;
  auto carry = hn::Set(d, last);
  for (; i + 16 <= count; i += 16) {
    auto sum = hn::Xor(hn::LoadU(d, bytes + i), hn::Set(d, 128));
    sum = hn::Add(sum, hn::ShiftLeftBytes<1>(d, sum));
    sum = hn::Add(sum, hn::ShiftLeftBytes<2>(d, sum));
    sum = hn::Add(sum, hn::ShiftLeftBytes<4>(d, sum));
    sum = hn::Add(sum, hn::ShiftLeftBytes<8>(d, sum));
    hn::StoreU(hn::Add(sum, carry), d, bytes + i);
    carry = hn::Add(carry, hn::TableLookupBytes(sum, hn::Set(d, 15)));
  }
  last = hn::GetLane(carry);
#endif
  for (; i < count; ++i) last = bytes[i] = static_cast<uint8_t>(last + bytes[i] - 128);
}

// By arithmetic, since Highway's own conversion loses infinity and NaN on some targets.
void join_halves(const uint8_t* low, const uint8_t* high, size_t count, float* out) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const hn::RebindToSigned<decltype(d)> di;
    const hn::Rebind<uint8_t, decltype(d)> d8;
    const auto bits = hn::Or(hn::PromoteTo(di, hn::LoadU(d8, low + i)),
                             hn::ShiftLeft<8>(hn::PromoteTo(di, hn::LoadU(d8, high + i))));
    const auto size = hn::And(bits, hn::Set(di, 0x7fff));
    const auto bias = hn::IfThenElse(hn::Gt(size, hn::Set(di, 0x7bff)), hn::Set(di, 224 << 23),
                                     hn::Set(di, 112 << 23));
    const auto tiny = hn::BitCast(di, hn::Mul(hn::ConvertTo(d, size), hn::Set(d, 0x1p-24F)));
    const auto value = hn::IfThenElse(hn::Lt(size, hn::Set(di, 0x400)), tiny,
                                      hn::Add(hn::ShiftLeft<13>(size), bias));
    hn::StoreU(hn::BitCast(d, hn::Or(value, hn::ShiftLeft<16>(hn::Xor(bits, size)))), d, out + i);
  });
}

void filter_rows(const float* const* rows, const float* weights, size_t taps, size_t count,
                 float* out) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    auto least = hn::LoadU(d, rows[0] + i);
    auto sum = hn::Mul(least, hn::Set(d, weights[0]));
    for (size_t tap = 1; tap < taps; ++tap) {
      const auto value = hn::LoadU(d, rows[tap] + i);
      sum = hn::MulAdd(value, hn::Set(d, weights[tap]), sum);
      least = hn::Min(least, value);
    }
    hn::StoreU(hn::Max(sum, least), d, out + i);
  });
}

void eighth_power(float* values, size_t count, bool is_inverse) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    auto value = hn::LoadU(d, values + i);
    for (int step = 0; step < 3; ++step)
      value = is_inverse ? hn::Sqrt(value) : hn::Mul(value, value);
    hn::StoreU(value, d, values + i);
  });
}

// A table would need gathers, which cost several times as much as these polynomials.

void decode_pq(float* values, size_t count) {
  // The eighth root of the light is nearly straight against the signal's square root.
  static const auto fitted = chebyshev_fit<12>(
      [](double t) { return std::pow(nits_from_pq(std::pow(0.55 + 0.45 * t, 2)), 0.125); });
  const auto terms = fitted;
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto signal = clamp(d, hn::LoadU(d, values + i), 0, 1);
    // Below this, which is 0.002 nits, a parabola takes the light to 0.
    const auto fitted_signal = hn::Max(signal, hn::Set(d, 0.01F));
    const auto root = hn::Mul(fitted_signal, fast_inverse_root(d, fitted_signal));
    const auto t = hn::MulAdd(root, hn::Set(d, 1 / 0.45F), hn::Set(d, -0.55F / 0.45F));
    auto nits = horner(d, t, terms);
    for (int step = 0; step < 3; ++step) nits = hn::Mul(nits, nits);
    const auto share = hn::Min(hn::Mul(signal, hn::Set(d, 100)), hn::Set(d, 1));
    const auto toe = hn::Mul(share, hn::MulAdd(share, hn::Set(d, 0.875F), hn::Set(d, 0.125F)));
    hn::StoreU(hn::Min(hn::Mul(nits, toe), hn::Set(d, kPqPeakNits)), d, values + i);
  });
}

void encode_srgb(float* values, size_t count) {
  constexpr float kToe = 0.0031308F;
  // Against the fourth root of the light, from that of the toe, which is 0.2365.
  static const auto fitted = chebyshev_fit<5>(
      [](double t) { return 1.055 * std::pow(0.618 + 0.382 * t, 4 / 2.4) - 0.055; });
  const auto terms = fitted;
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto light = clamp(d, hn::LoadU(d, values + i), 0, 1);
    const auto root = fast_inverse_root(d, fast_inverse_root(d, hn::Max(light, hn::Set(d, kToe))));
    const auto t = hn::MulAdd(root, hn::Set(d, 1 / 0.382F), hn::Set(d, -0.618F / 0.382F));
    hn::StoreU(hn::IfThenElse(hn::Lt(light, hn::Set(d, kToe)), hn::Mul(light, hn::Set(d, 12.92F)),
                              horner(d, t, terms)),
               d, values + i);
  });
}

void upsample_chroma(const float* line, size_t count, float siting, float* out) {
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto own = hn::LoadU(d, line + i);
    const auto toward = [&](const float* other, float share) HWY_ATTR {
      return hn::MulAdd(hn::Sub(hn::LoadU(d, other), own), hn::Set(d, share), own);
    };
    hn::StoreInterleaved2(toward(line + i - 1, siting / 2), toward(line + i + 1, (1 - siting) / 2),
                          d, out + 2 * i);
  });
}

/// A curve's values as floats, with what both ways through it share.
struct SdrFloats {
  explicit SdrFloats(const SdrCurve& curve)
      : white(static_cast<float>(curve.white_stops)),
        contrast(static_cast<float>(curve.contrast)),
        shoulder(static_cast<float>(curve.shoulder_stops)) {}

  float white;
  float contrast;
  float shoulder;
  LogTerms logs = log_terms();
  ExpTerms powers = exp_terms();
};

/// The stops that the shoulder's two parts take from a level whose 1.5th power is `rise`.
template <typename D>
HWY_INLINE void shoulder_losses(D d, const SdrFloats& curve, hn::Vec<D> gain, hn::Vec<D> rise,
                                hn::Vec<D>& gentle, hn::Vec<D>& steep) {
  const auto excess = hn::Max(hn::Add(gain, hn::Set(d, curve.contrast * curve.white)), hn::Zero(d));
  const auto long_part = hn::Min(excess, hn::Set(d, curve.shoulder));
  // The floor keeps the next power from being subnormal, which is slow.
  const auto cube = hn::Max(hn::Mul(rise, rise), hn::Set(d, 1e-6F));
  gentle = hn::Mul(long_part, rise);
  steep = hn::Mul(hn::Mul(hn::Sub(excess, long_part), cube), hn::Mul(cube, cube));
}

void convert_to_bt709(RgbRow row, size_t count) {
  const std::array<float, 9> m = to_floats(rgb_to_rgb(kBt2020, kBt709));
  const std::array luma{static_cast<float>(kBt709Luma.x), static_cast<float>(kBt709Luma.y),
                        static_cast<float>(kBt709Luma.z)};
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto load = [&](const float* values) HWY_ATTR {
      return hn::Min(hn::LoadU(d, values + i), hn::Set(d, kPqPeakNits));
    };
    const auto mix = [&](auto r, auto g, auto b, const float* by) HWY_ATTR {
      return hn::MulAdd(r, hn::Set(d, by[0]),
                        hn::MulAdd(g, hn::Set(d, by[1]), hn::Mul(b, hn::Set(d, by[2]))));
    };
    const auto r = mix(load(row.r), load(row.g), load(row.b), &m[0]);
    const auto g = mix(load(row.r), load(row.g), load(row.b), &m[3]);
    const auto b = mix(load(row.r), load(row.g), load(row.b), &m[6]);
    // As into_gamut().
    const auto lowest = hn::Min(hn::Min(r, g), hn::Min(b, hn::Zero(d)));
    const auto grey = hn::Max(mix(r, g, b, luma.data()), hn::Set(d, 1e-20F));
    const auto scale = hn::Div(grey, hn::Sub(grey, lowest));
    hn::StoreU(hn::Mul(hn::Sub(r, lowest), scale), d, row.r + i);
    hn::StoreU(hn::Mul(hn::Sub(g, lowest), scale), d, row.g + i);
    hn::StoreU(hn::Mul(hn::Sub(b, lowest), scale), d, row.b + i);
  });
}

template <typename D>
HWY_INLINE auto largest_component(D d, RgbRow row, size_t i, float least) {
  return hn::Max(hn::Max(hn::LoadU(d, row.r + i), hn::LoadU(d, row.g + i)),
                 hn::Max(hn::LoadU(d, row.b + i), hn::Set(d, least)));
}

template <typename D>
HWY_INLINE void scale_pixels(D d, RgbRow row, size_t i, hn::Vec<D> scale) {
  for (float* values : {row.r, row.g, row.b})
    hn::StoreU(hn::Mul(hn::LoadU(d, values + i), scale), d, values + i);
}

void map_to_sdr(RgbRow row, size_t count, const float* gain_stops, const SdrCurve& given) {
  // Each step is a long chain, so a block takes it for all its pixels, and the chains overlap.
  constexpr size_t kBlock = 256;
  constexpr int kSteps = 3;  // enough for 0.002 stop
  constexpr auto kRate = static_cast<float>(1.5 * std::numbers::ln2);
  const SdrFloats curve(given);
  const auto white_log = static_cast<float>(std::log2(kReferenceWhiteNits));
  convert_to_bt709(row, count);
  std::array<float, kBlock> exposed{};
  std::array<float, kBlock> shown{};  // log2 of the level
  for (size_t first = 0; first < count; first += kBlock) {
    const size_t length = std::min(kBlock, count - first);
    for_each_vector(length, [&](auto d, size_t i) HWY_ATTR {
      const auto most = largest_component(d, row, first + i, 1e-6F);
      const auto stops = hn::Min(hn::Sub(fast_log2(d, most, curve.logs), hn::Set(d, white_log)),
                                 hn::Set(d, curve.white));
      const auto wanted =
          hn::MulAdd(stops, hn::Set(d, curve.contrast), hn::LoadU(d, gain_stops + first + i));
      hn::StoreU(wanted, d, &exposed[i]);
      hn::StoreU(hn::Min(wanted, hn::Zero(d)), d, &shown[i]);
    });
    // Halley's method, from above the root.
    for (int step = 0; step < kSteps; ++step) {
      for_each_vector(length, [&](auto d, size_t i) HWY_ATTR {
        auto gentle = hn::Zero(d);
        auto steep = hn::Zero(d);
        const auto at = hn::LoadU(d, &shown[i]);
        const auto rise = fast_exp2(d, hn::Mul(at, hn::Set(d, 1.5F)), curve.powers);
        shoulder_losses(d, curve, hn::LoadU(d, gain_stops + first + i), rise, gentle, steep);
        const auto error = hn::Add(hn::Sub(at, hn::LoadU(d, &exposed[i])), hn::Add(gentle, steep));
        const auto slope =
            hn::MulAdd(hn::MulAdd(steep, hn::Set(d, 6), gentle), hn::Set(d, kRate), hn::Set(d, 1));
        const auto bend =
            hn::Mul(hn::MulAdd(steep, hn::Set(d, 36), gentle), hn::Set(d, kRate * kRate / 2));
        // The limit keeps the divisor positive far from the root.
        const auto square = hn::Mul(slope, slope);
        const auto divisor =
            hn::Max(hn::NegMulAdd(error, bend, square), hn::Mul(square, hn::Set(d, 0.25F)));
        hn::StoreU(hn::NegMulAdd(hn::Mul(error, slope), hn::ApproximateReciprocal(divisor), at), d,
                   &shown[i]);
      });
    }
    for_each_vector(length, [&](auto d, size_t i) HWY_ATTR {
      const auto level = fast_exp2(d, hn::Min(hn::LoadU(d, &shown[i]), hn::Zero(d)), curve.powers);
      scale_pixels(d, row, first + i, hn::Div(level, largest_component(d, row, first + i, 1e-6F)));
    });
  }
}

void undo_sdr(RgbRow row, size_t count, const float* gain_stops, const SdrCurve& given) {
  const SdrFloats curve(given);
  for_each_vector(count, [&](auto d, size_t i) HWY_ATTR {
    const auto gain = hn::LoadU(d, gain_stops + i);
    auto gentle = hn::Zero(d);
    auto steep = hn::Zero(d);
    const auto level = hn::Mul(largest_component(d, row, i, 1e-6 * kReferenceWhiteNits),
                               hn::Set(d, 1 / kReferenceWhiteNits));
    shoulder_losses(d, curve, gain, hn::Mul(level, hn::Sqrt(level)), gentle, steep);
    const auto exposed = hn::Add(fast_log2(d, level, curve.logs), hn::Add(gentle, steep));
    const auto stops = hn::Min(hn::Mul(hn::Sub(exposed, gain), hn::Set(d, 1 / curve.contrast)),
                               hn::Set(d, curve.white));
    scale_pixels(d, row, i, hn::Div(fast_exp2(d, stops, curve.powers), level));
  });
}

const Kernels* kernel_table() {
  static constexpr Kernels kTable{
      replace_non_finite, transform,         apply_curve,     light_codes,      encode_pq,
      quantise<uint16_t>, quantise<uint8_t>, dequantise,      subsample_chroma, max_signal,
      max_signal_steps,   filter_rows,       eighth_power,    sum_byte_steps,   join_halves,
      decode_pq,          encode_srgb,       upsample_chroma, map_to_sdr,       undo_sdr};
  return &kTable;
}

}  // namespace
}  // namespace vdmeta::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace vdmeta {

HWY_EXPORT(kernel_table);

const Kernels& kernels() { return *HWY_DYNAMIC_DISPATCH(kernel_table)(); }

}  // namespace vdmeta
#endif
