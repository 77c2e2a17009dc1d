// Memory for pictures. The system gives a large block as fresh pages, and faulting those in for
// every frame costs about as much as converting it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace vdmeta {

inline constexpr size_t kRecycledAlignment = 64;

struct Recycler {
  size_t size = 0;
  void operator()(uint8_t* bytes) const noexcept;
};
using RecycledBytes = std::unique_ptr<uint8_t[], Recycler>;

/// Their values are whatever was left there. A few blocks of the sizes that recur are kept for the
/// next call, from any thread.
RecycledBytes take_recycled_bytes(size_t size);

}  // namespace vdmeta
