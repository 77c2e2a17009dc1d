#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "math/size.hpp"
#include "nal/access_unit.hpp"
#include "records/payload_stream.hpp"

namespace vdmeta {

/// Puts payloads, which come in display order, on pictures, which come in decoding order. It adds
/// what a decoder needs wherever it may start: the sequence and the standard messages.
class RecordInserter {
 public:
  /// `extra` messages go on every random-access picture.
  RecordInserter(PayloadSource& payloads, Size picture, std::vector<SeiMessage> extra = {});

  /// The description of frame 0, or of the first frame that has one.
  const v1::Sequence& first_sequence();
  /// Whether that frame's record has an SDR mapping.
  bool starts_mapped();

  /// It may change a record, which has the sequence that is given, and says whether it did.
  using Amend = std::function<bool(v1::Record&, const v1::Sequence&)>;
  /// The packet with `frame`'s payload in place of any of ours that it had.
  Bytes insert_into(const AccessUnit& unit, int64_t frame, const Amend& amend = {});

 private:
  struct Entry {
    Bytes payload;
    std::shared_ptr<const FrameMetadata> metadata;  ///< in force, so not its own in a gap
  };
  bool fetch();

  PayloadSource& payloads_;
  Size picture_;
  std::vector<SeiMessage> extra_;
  RecordTracker tracker_;
  std::shared_ptr<const FrameMetadata> first_;
  std::deque<Entry> window_;
  int64_t window_start_ = 0;
};

}  // namespace vdmeta
