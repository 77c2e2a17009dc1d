#pragma once

#include <cstddef>

#include "vdmeta/v1/metadata.pb.h"

namespace vdmeta {

/// The most bytes that we add to a picture.
struct MetadataSize {
  size_t key_frame = 0;
  size_t other_frame = 0;

  [[nodiscard]] size_t of(bool is_key) const { return is_key ? key_frame : other_frame; }
};

/// What a record may hold that its sequence does not tell.
struct RecordContent {
  bool has_sdr_mapping = false;
  int most_lights = 2;
};

/// It is known before anything has been measured.
MetadataSize metadata_size(const v1::Sequence& sequence, const RecordContent& content);

}  // namespace vdmeta
