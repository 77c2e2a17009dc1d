#include "kernels/kernels.hpp"

#include <hwy/targets.h>

#include "math/transfer.hpp"
#include "support/check.hpp"
#include "tone/sdr.hpp"

namespace vdmeta::test {
namespace {

using Floats = std::vector<float>;

/// Runs `compare(vector kernels, length, random)` on every instruction set that this machine has.
template <typename Compare>
void on_every_target(const Compare& compare) {
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const std::string name = hwy::TargetName(target);
    Random random(7);
    for (const size_t count : {0, 1, 3, 15, 16, 17, 63, 250, 1001}) {
      INFO(name, ", length ", count);
      compare(kernels(), count, random);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

Floats random_floats(Random& random, size_t count, double low, double high) {
  Floats values(count);
  for (float& value : values) value = static_cast<float>(random.real(low, high));
  return values;
}

Floats random_nits(Random& random, size_t count) {
  Floats values = random_floats(random, count, -30, 16);
  for (float& value : values) value = value < -28 ? 0 : std::exp2(value);
  return values;
}

std::vector<uint16_t> random_samples(Random& random, size_t count) {
  std::vector<uint16_t> samples(count);
  for (uint16_t& sample : samples) sample = static_cast<uint16_t>(random.integer(0, 1023));
  return samples;
}

template <typename T>
double worst(const std::vector<T>& a, const std::vector<T>& b) {
  double most = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    const double difference = std::abs(static_cast<double>(a[i]) - b[i]);
    if (!(difference <= most)) most = difference;
  }
  return most;
}

RgbRow thirds(Floats& values) {
  const size_t count = values.size() / 3;
  return {values.data(), values.data() + count, values.data() + 2 * count};
}

TEST_CASE("vector PQ is within a tenth of a 10-bit code of the exact curve") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    Floats a = random_nits(random, count);
    Floats b = a;
    fast.encode_pq(a.data(), count);
    scalar_kernels().encode_pq(b.data(), count);
    CHECK(worst(a, b) * 876 < 0.1);
  });
}

/// In stops. Light under `floor` counts for less.
double worst_ratio(Floats a, Floats b, float floor) {
  for (Floats* values : {&a, &b}) {
    for (float& value : *values) value = std::log2(value + floor);
  }
  return worst(a, b);
}

TEST_CASE("the polynomials for PQ and sRGB follow the exact curves") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    const Floats given = random_floats(random, count, -0.1, 1.1);
    Floats a = given;
    Floats b = given;
    fast.decode_pq(a.data(), count);
    scalar_kernels().decode_pq(b.data(), count);
    CHECK(worst_ratio(a, b, 0.1F) < 1e-3);
    a = given;
    for (float& value : a) value *= value * value;
    b = a;
    fast.encode_srgb(a.data(), count);
    scalar_kernels().encode_srgb(b.data(), count);
    CHECK(worst(a, b) * 876 < 0.1);
  });
}

TEST_CASE("the vector SDR mapping equals the scalar one, both ways") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    const SdrCurve curve{random.real(0, 6.3), random.real(0.5, 2.5), random.real(0, 3)};
    const Floats gains = random_floats(random, count, -8, 8);
    Floats a = random_nits(random, 3 * count);
    Floats b = a;
    fast.map_to_sdr(thirds(a), count, gains.data(), curve);
    scalar_kernels().map_to_sdr(thirds(b), count, gains.data(), curve);
    CHECK(worst_ratio(a, b, 1e-3F) < 3e-3);
    for (float& value : b) value *= kReferenceWhiteNits;
    a = b;
    fast.undo_sdr(thirds(a), count, gains.data(), curve);
    scalar_kernels().undo_sdr(thirds(b), count, gains.data(), curve);
    CHECK(worst_ratio(a, b, 1e-3F) < 1e-3);
  });
}

TEST_CASE("vector light codes equal the scalar ones, but for ties") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    Floats nits = random_nits(random, 3 * count);
    Bytes a(count + 1, 0);
    Bytes b = a;
    const RowLight vector = fast.light_codes(thirds(nits), count, a.data());
    const RowLight scalar = scalar_kernels().light_codes(thirds(nits), count, b.data());
    CHECK(worst(a, b) <= 1);
    CHECK(std::inner_product(a.begin(), a.end(), b.begin(), 0, std::plus(), std::not_equal_to()) <=
          2);
    CHECK(a.back() == 0);
    CHECK(vector.peak_nits == scalar.peak_nits);
    CHECK(vector.total_nits == doctest::Approx(scalar.total_nits).epsilon(1e-4));
  });
}

TEST_CASE("vector kernels replace NaN and infinity, and count them") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    Floats a = random_floats(random, count, -5, 5);
    const std::array bad{NAN, INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i += 5) a[i] = bad[i % 3];
    Floats b = a;
    CHECK(fast.replace_non_finite(a.data(), count) == (count + 4) / 5);
    CHECK(scalar_kernels().replace_non_finite(b.data(), count) == (count + 4) / 5);
    CHECK(a == b);
  });
}

TEST_CASE("vector matrices and curves equal the scalar ones") {
  CurveTable table{};
  for (size_t i = 0; i < table.size(); ++i) table[i] = std::sin(static_cast<float>(i) / 300);
  on_every_target([&](const Kernels& fast, size_t count, Random& random) {
    const std::array matrix{0.6F, 0.3F, 0.1F, -0.5F, 1.2F, 0.3F, 0.F, -0.1F, 1.1F};
    Floats a = random_floats(random, 3 * count, -0.2, 1.2);
    Floats b = a;
    fast.transform(thirds(a), count, matrix, -0.1F);
    scalar_kernels().transform(thirds(b), count, matrix, -0.1F);
    CHECK(worst(a, b) < 1e-6);
    a = b;
    fast.apply_curve(a.data(), a.size(), table);
    scalar_kernels().apply_curve(b.data(), b.size(), table);
    CHECK(worst(a, b) < 1e-6);
  });
}

TEST_CASE("vector sample conversions equal the scalar ones") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    const std::vector<uint16_t> samples = random_samples(random, count);
    Floats a(count);
    Floats b(count);
    fast.dequantise(samples.data(), count, 1 / 876.F, -64 / 876.F, a.data());
    scalar_kernels().dequantise(samples.data(), count, 1 / 876.F, -64 / 876.F, b.data());
    CHECK(worst(a, b) < 1e-6);
    for (const Kernels* kind : {&fast, &scalar_kernels()}) {
      std::vector<uint16_t> again(count);
      kind->quantise(a.data(), count, 876, 64, again.data());
      CHECK(again == samples);
      Bytes narrow(count);
      Bytes wanted;
      for (const uint16_t sample : samples) wanted.push_back(sample / 4);
      kind->quantise_bytes(a.data(), count, 219, 15.625, narrow.data());
      CHECK(narrow == wanted);
    }
  });
}

TEST_CASE("vector chroma kernels equal the scalar ones") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    const Floats top = random_floats(random, 2 * count + 1, -0.5, 0.5);
    const Floats bottom = random_floats(random, 2 * count + 1, -0.5, 0.5);
    Floats a(2 * count);
    Floats b(2 * count);
    fast.subsample_chroma(top.data() + 1, bottom.data() + 1, count, a.data());
    scalar_kernels().subsample_chroma(top.data() + 1, bottom.data() + 1, count, b.data());
    CHECK(worst(a, b) < 1e-6);

    const Floats line = random_floats(random, count + 2, -0.5, 0.5);
    const auto siting = static_cast<float>(random.real(0, 1));
    fast.upsample_chroma(line.data() + 1, count, siting, a.data());
    scalar_kernels().upsample_chroma(line.data() + 1, count, siting, b.data());
    CHECK(worst(a, b) < 1e-6);

    const auto y = random_samples(random, 2 * count);
    const auto cb = random_samples(random, count);
    const auto cr = random_samples(random, count);
    fast.max_signal(y.data(), cb.data(), cr.data(), count, a.data());
    scalar_kernels().max_signal(y.data(), cb.data(), cr.data(), count, b.data());
    CHECK(worst(a, b) < 1e-6);

    std::vector<int16_t> steps(2 * count);
    std::vector<int16_t> plain(2 * count);
    CHECK(fast.max_signal_steps(y.data(), cb.data(), cr.data(), count, steps.data()) ==
          scalar_kernels().max_signal_steps(y.data(), cb.data(), cr.data(), count, plain.data()));
    CHECK(steps == plain);
    for (size_t i = 0; i < steps.size(); ++i) a[i] = static_cast<float>(steps[i]) / kSignalSteps;
    for (float& value : b) value = std::clamp(value, 0.F, 1.F);
    CHECK(worst(a, b) < 3.0 / kSignalSteps);
  });
}

TEST_CASE("rows are filtered, and raised to a power, as by the scalar twin") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    Floats samples(3 * count);
    for (float& sample : samples) sample = static_cast<float>(random.real(0, 1));
    const std::array<const float*, 3> rows{samples.data(), samples.data() + count,
                                           samples.data() + 2 * count};
    const std::array weights{-0.5F, 1.25F, 0.25F};
    Floats filtered(count);
    Floats wanted(count);
    fast.filter_rows(rows.data(), weights.data(), 3, count, filtered.data());
    scalar_kernels().filter_rows(rows.data(), weights.data(), 3, count, wanted.data());
    CHECK(worst(filtered, wanted) < 1e-6);
    Floats plain = samples;
    const bool is_inverse = count % 2 == 0;
    fast.eighth_power(samples.data(), samples.size(), is_inverse);
    scalar_kernels().eighth_power(plain.data(), plain.size(), is_inverse);
    CHECK(worst(samples, plain) < 1e-6);
  });
}

TEST_CASE("OpenEXR's predictor and half floats are read as by the scalar twin") {
  on_every_target([](const Kernels& fast, size_t count, Random& random) {
    Bytes summed = random.bytes(static_cast<int>(count));
    Bytes plain = summed;
    fast.sum_byte_steps(summed.data(), count);
    scalar_kernels().sum_byte_steps(plain.data(), count);
    CHECK(summed == plain);
    const Bytes low = random.bytes(static_cast<int>(count));
    Floats joined(count);
    Floats wanted(count);
    fast.join_halves(low.data(), plain.data(), count, joined.data());
    scalar_kernels().join_halves(low.data(), plain.data(), count, wanted.data());
    CHECK(std::ranges::equal(joined, wanted, [](float a, float b) {
      return a == b || (std::isnan(a) && std::isnan(b));
    }));
  });
}

}  // namespace
}  // namespace vdmeta::test
