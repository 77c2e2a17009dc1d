#include "records/metadata_size.hpp"
#include "payload/span.hpp"

#include <numeric>

namespace vdmeta {

MetadataSize metadata_size(const v1::Sequence& sequence, const RecordContent& content) {
  // The NAL unit, the UUID, the CRC, the time, the whole frame's light, and each field's key.
  constexpr size_t kFixedBytes = 96;
  constexpr size_t kLightBytes = 17;
  // With our own 46 nodes.
  constexpr size_t kMappingBytes = 128;
  // The standard messages, and the parameter sets where a container repeats them.
  constexpr size_t kKeyFrameBytes = 400;
  const size_t tiles =
      std::reduce(sequence.tiling().columns().begin(), sequence.tiling().columns().end());
  const size_t disparity_bytes = sequence.stereo() == v1::STEREO_MONO ? 0 : 2;
  const size_t record = kFixedBytes + content.most_lights * kLightBytes +
                        (content.has_sdr_mapping ? kMappingBytes : 0) +
                        tiles * (2 + sequence.quantiles_size() + disparity_bytes) +
                        size_t{sequence.view_table().columns()} * sequence.view_table().rows();
  size_t described = sequence.ByteSizeLong();
  if (const v1::Effects& effects = sequence.effects();
      has_spans(effects) && !effects.has_title_effects())
    described = described - effects.ByteSizeLong() + heaviest_load(effects).bytes + kFixedBytes;
  // Zeros in the sequence's numbers may need emulation prevention.
  return {record + kKeyFrameBytes + described * 9 / 8, record};
}

}  // namespace vdmeta
