#include "encode/hdr10_consumer.hpp"

#include "picture/hdr10.hpp"
#include "resample/reduce_hdr10.hpp"

namespace vdmeta {

Hdr10Consumer::Hdr10Consumer(const v1::Sequence& sequence, const std::vector<Size>& sizes,
                             Take take)
    : sequence_(sequence),
      segments_(chroma_segments(sequence, sizes.front())),
      take_(std::move(take)) {
  for (size_t index = 1; index < sizes.size(); ++index) {
    // A picture of twice the width has all the detail that is needed, and is quicker to read.
    size_t parent = 0;
    for (size_t other = 1; other < index; ++other) {
      if (sizes[other].width >= 2 * sizes[index].width &&
          sizes[other].height >= 2 * sizes[index].height)
        parent = other;
    }
    reductions_.emplace_back(parent, sizes[index]);
  }
}

CodedFrames Hdr10Consumer::convert(const SourceFrame& frame, LightPlane& light) const {
  CodedFrames pictures{to_hdr10(*frame.picture, segments_, light)};
  for (const auto& [parent, size] : reductions_)
    pictures.push_back(reduce_hdr10(*pictures[parent], size, sequence_));
  return pictures;
}

void Hdr10Consumer::consume(const CodedFrames& pictures, const SourceFrame& frame) {
  for (const auto& picture : pictures) take_(*picture, frame.ticks);
}

}  // namespace vdmeta
