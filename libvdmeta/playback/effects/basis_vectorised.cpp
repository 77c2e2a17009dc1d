// Plain loops over blocks of keyframes, which compilers vectorise. A SIMD library would be one more
// thing for another player to link.
#include <array>
#include <bit>
#include <cstdint>

#include "effects/basis.hpp"

// Where the loader can choose among them, each function is compiled for wider vectors too. It
// chooses before ThreadSanitizer has started, so that build has no choice.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(VDMETA_THREAD_SANITIZER)
#define VDMETA_CLONED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VDMETA_CLONED
#endif

namespace vdmeta {
namespace {

// Doubles: keyframes that are close together get large weights of opposite signs.
using Block = std::array<double, Basis::kPadding>;

/// Adding this leaves a small whole number in the low bits of a double, and taking it away reads
/// one.
constexpr double kRounder = 0x1.8p52;

/// Raises each value, which is positive and normal, to a power under 1, to about 1e-14.
VDMETA_CLONED void raise(Block& values, double power) {
  constexpr auto kRootHalf = std::bit_cast<uint64_t>(std::numbers::sqrt2 / 2);
  constexpr auto kOne = std::bit_cast<uint64_t>(1.0);
  for (double& value : values) {
    // The value is m * 2^e, with m within a factor of sqrt(2) from 1. Then ln m = 2 atanh s.
    const uint64_t shifted = std::bit_cast<uint64_t>(value) + (kOne - kRootHalf);
    const double e = std::bit_cast<double>(std::bit_cast<uint64_t>(kRounder) + (shifted >> 52)) -
                     (kRounder + 1023);
    const auto m = std::bit_cast<double>((shifted & ((uint64_t{1} << 52) - 1)) + kRootHalf);
    const double s = (m - 1) / (m + 1);
    double atanh = 0;
#pragma GCC unroll 16
    for (int n = 17; n > 0; n -= 2) atanh = atanh * (s * s) + 1.0 / n;
    const double stops = power * (e + 2 * std::numbers::log2e * s * atanh);

    const double whole = stops + kRounder;
    const double rest = (stops - (whole - kRounder)) * std::numbers::ln2;
    double exponential = 1;
#pragma GCC unroll 16
    for (int n = 11; n > 0; --n) exponential = 1 + exponential * (rest * (1.0 / n));
    value = std::bit_cast<double>(std::bit_cast<uint64_t>(exponential) +
                                  (std::bit_cast<uint64_t>(whole) << 52));
  }
}

VDMETA_CLONED void sum_chord_kernels(const Basis& basis, const EffectPlace& at,
                                     const double* weights, double* sums, size_t parameters) {
  std::array<Block, 3> lanes{};
  for (size_t first = 0; first < basis.count; first += Basis::kPadding) {
    Block squares;
    Block kernels;
    for (size_t i = 0; i < squares.size(); ++i) {
      const double x = basis.x[first + i] - at.direction.x;
      const double y = basis.y[first + i] - at.direction.y;
      const double z = basis.z[first + i] - at.direction.z;
      const double time = basis.time[first + i] - at.time;
      squares[i] = x * x + y * y + z * z + time * time;
      kernels[i] = squares[i] < kSamePlaceSquared ? 1 : squares[i];
    }
    if (basis.alpha == 1) {
      for (double& kernel : kernels) kernel = std::sqrt(kernel);
    } else {
      raise(kernels, basis.alpha / 2);
    }
    for (size_t i = 0; i < squares.size(); ++i)
      kernels[i] = squares[i] < kSamePlaceSquared ? 0 : kernels[i];
    for (size_t parameter = 0; parameter < parameters; ++parameter) {
      const double* run = weights + parameter * basis.x.size() + first;
      for (size_t i = 0; i < kernels.size(); ++i) lanes[parameter][i] += kernels[i] * run[i];
    }
  }
  for (size_t parameter = 0; parameter < parameters; ++parameter) {
    sums[parameter] = 0;
    for (const double lane : lanes[parameter]) sums[parameter] += lane;
  }
}

}  // namespace

void weighted_kernels(const Basis& basis, const EffectPlace& at, const double* weights,
                      std::span<double> sums) {
  if (basis.is_geodesic) {
    scalar_weighted_kernels(basis, at, weights, sums);
  } else {
    sum_chord_kernels(basis, at, weights, sums.data(), sums.size());
  }
}

}  // namespace vdmeta
