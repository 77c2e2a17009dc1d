#pragma once

#include <optional>
#include <string>

#include "nal/access_unit.hpp"
#include "stream/record_tracker.hpp"

namespace vdmeta {

/// An SDR mapping belongs to the pixels (spec 11). So when a video is given new records, each
/// picture keeps the mapping that it had, and an HDR picture gets none.
class MappingKeeper {
 public:
  MappingKeeper(std::string video_name, bool is_hdr)
      : video_name_(std::move(video_name)), is_hdr_(is_hdr) {}

  /// Amends the new record of a picture, in decoding order. Returns whether it has changed.
  bool keep(const AccessUnit& picture, v1::Record& record, const v1::Sequence& sequence);

 private:
  void follow(const AccessUnit& picture);

  std::string video_name_;
  bool is_hdr_;
  bool has_told_ = false;
  /// Of the last good record in the video, which stands in for any that is damaged.
  std::optional<v1::SdrMapping> own_;
  std::optional<v1::Sequence> own_sequence_;
};

/// The same for a player: a sidecar's metadata, with any mapping that the film's `own` has.
std::shared_ptr<const FrameMetadata> with_own_mapping(std::shared_ptr<const FrameMetadata> given,
                                                      const FrameMetadata* own,
                                                      const std::string& video_name);

/// Fails unless a mapping that was laid over a picture by `own` lies in the same way by `other`.
void require_mapped_layout(const std::string& video_name, const v1::Sequence& own,
                           const v1::Sequence& other);

}  // namespace vdmeta
