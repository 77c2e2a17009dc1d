#include "base/recycled_bytes.hpp"

#include <random>
#include <vector>

#include "support/check.hpp"

namespace vdmeta::test {
namespace {

constexpr size_t kLarge = size_t{3} << 20;

TEST_CASE("a block of a size that recurs comes back as it was left") {
  for (int round = 0; round < 3; ++round) take_recycled_bytes(kLarge)[kLarge - 1] = 77;
  CHECK(take_recycled_bytes(kLarge)[kLarge - 1] == 77);
}

TEST_CASE("blocks that are held at once are aligned, and never the same") {
  std::mt19937 random(5);
  std::vector<RecycledBytes> held(20);
  for (int step = 0; step < 400; ++step) {
    const size_t index = random() % held.size();
    if (held[index]) CHECK(held[index][held[index].get_deleter().size - 1] == index);
    const size_t size = random() % 4 == 0 ? 100 : kLarge + random() % 2;
    held[index] = random() % 3 == 0 ? nullptr : take_recycled_bytes(size);
    if (!held[index]) continue;
    CHECK(reinterpret_cast<uintptr_t>(held[index].get()) % kRecycledAlignment == 0);
    held[index][size - 1] = static_cast<uint8_t>(index);
  }
}

}  // namespace
}  // namespace vdmeta::test
