#include "records/mapping_keeper.hpp"

#include <utility>

#include "base/error.hpp"
#include "base/report.hpp"
#include "payload/fields.hpp"
#include "payload/payload.hpp"

namespace vdmeta {

void MappingKeeper::follow(const AccessUnit& picture) {
  const AccessUnit::Message* const message = picture.find_ours();
  v1::Record record;
  if (message == nullptr || open_payload(message->sei.payload, record)) return;
  own_ = record.has_sdr() ? std::optional(record.sdr()) : std::nullopt;
  if (own_ && record.has_sequence()) own_sequence_ = record.sequence();
}

bool MappingKeeper::keep(const AccessUnit& picture, v1::Record& record,
                         const v1::Sequence& sequence) {
  if (is_hdr_) {
    if (!record.has_sdr()) return false;
    if (!std::exchange(has_told_, true))
      note("{}: it is HDR, so the metadata's SDR mapping is left out", video_name_);
    record.clear_sdr();
    return true;
  }
  follow(picture);
  if (!own_) return false;
  require_mapped_layout(video_name_, own_sequence_.value_or(sequence), sequence);
  if (!std::exchange(has_told_, true))
    note(
        "{}: its SDR pictures stay as they were encoded, so new settings and trims show only in "
        "our "
        "players",
        video_name_);
  if (record.has_sdr() && same_message(record.sdr(), *own_)) return false;
  *record.mutable_sdr() = *own_;
  return true;
}

std::shared_ptr<const FrameMetadata> with_own_mapping(std::shared_ptr<const FrameMetadata> given,
                                                      const FrameMetadata* own,
                                                      const std::string& video_name) {
  if (own == nullptr || !own->record.has_sdr()) return given;
  require_mapped_layout(video_name, own->sequence->description, given->sequence->description);
  auto mapped = std::make_shared<FrameMetadata>(*given);
  *mapped->record.mutable_sdr() = own->record.sdr();
  return mapped;
}

void require_mapped_layout(const std::string& video_name, const v1::Sequence& own,
                           const v1::Sequence& other) {
  if (other.has_packing())
    fail("{}: it is one SDR picture, and the metadata is for packed exposures", video_name);
  if (own.projection() == other.projection() && own.stereo() == other.stereo()) return;
  fail("{}: its SDR picture was exposed as {}, {}; use `vdmeta encode` to make it {}, {}",
       video_name, spelling(own.projection()), spelling(own.stereo()), spelling(other.projection()),
       spelling(other.stereo()));
}

}  // namespace vdmeta
