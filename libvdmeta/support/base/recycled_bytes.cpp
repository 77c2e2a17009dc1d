#include "base/recycled_bytes.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <new>
#include <utility>

namespace vdmeta {
namespace {

/// The allocator reuses smaller blocks by itself.
constexpr size_t kLeastRecycledBytes = size_t{1} << 20;

struct SpareBlock {
  uint8_t* bytes = nullptr;
  size_t size = 0;
};

/// It has no destructor, so a thread may still give a block back while the program ends.
struct SpareBlocks {
  std::mutex mutex;
  /// Both have the newest first.
  std::array<SpareBlock, 6> blocks;
  std::array<size_t, 16> asked_sizes{};
};
constinit SpareBlocks spares;

}  // namespace

void Recycler::operator()(uint8_t* bytes) const noexcept {
  if (size >= kLeastRecycledBytes) {
    const std::lock_guard lock(spares.mutex);
    // The steps of a large still have a size or two each, and would only add to its peak.
    if (std::ranges::count(spares.asked_sizes, size) > 2) {
      SpareBlock given{bytes, size};
      for (SpareBlock& place : spares.blocks) {
        if (given.bytes != nullptr) std::swap(given, place);
      }
      bytes = given.bytes;
    }
  }
  ::operator delete(bytes, std::align_val_t{kRecycledAlignment});
}

RecycledBytes take_recycled_bytes(size_t size) {
  if (size >= kLeastRecycledBytes) {
    const std::lock_guard lock(spares.mutex);
    std::shift_right(spares.asked_sizes.begin(), spares.asked_sizes.end(), 1);
    spares.asked_sizes.front() = size;
    for (SpareBlock& place : spares.blocks) {
      if (place.size == size) return {std::exchange(place, {}).bytes, Recycler{size}};
    }
  }
  return {static_cast<uint8_t*>(::operator new(size, std::align_val_t{kRecycledAlignment})),
          Recycler{size}};
}

}  // namespace vdmeta
