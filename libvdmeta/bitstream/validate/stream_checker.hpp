#pragma once

#include <functional>
#include <map>

#include "layout/layout.hpp"
#include "math/primaries.hpp"
#include "nal/access_unit.hpp"
#include "records/payload_stream.hpp"
#include "validate/findings.hpp"

namespace vdmeta {

struct PacketPlace {
  /// In display order, or -1 for a packet without a picture that can be decoded.
  int64_t slot = 0;
  bool shown = true;
  int64_t frame = 0;
  /// Where the packet's data starts in the file.
  std::optional<int64_t> byte;
  /// Whether the data lies there in one piece, so that places within it can be given.
  bool contiguous = true;
};

/// Every rule that needs neither a container nor a decoder. `vdmeta validate` and the fuzzers
/// both come through here.
class StreamChecker {
 public:
  /// What the first random-access picture says, for the checks that need more than the stream.
  struct Opening {
    std::shared_ptr<const SequenceModel> sequence;
    std::optional<MasteringDisplay> mastering;
    std::optional<ContentLight> content_light;
    Place place;
  };

  explicit StreamChecker(Findings& findings) : findings_(findings) {}

  /// Sees each frame that has a good record, in display order.
  std::function<void(const Place&, const std::shared_ptr<const FrameMetadata>&)> on_record;

  /// Packets come in the file's order.
  void check_packet(const AccessUnit& unit, const PacketPlace& place);
  /// Reads a sidecar to its end. Damage is a finding.
  void check_sidecar(PayloadSource& sidecar);
  void finish();

  [[nodiscard]] const Opening& opening() const { return opening_; }
  [[nodiscard]] int64_t frames() const { return frames_; }

 private:
  struct Picture {
    Place place;
    bool shown = true;
    Bytes payload;
    bool is_random_access = false;
    bool needs_sequence = false;
    LayoutHints standard;
    bool may_have_standard = false;
  };
  void check_position(const AccessUnit& unit, const PacketPlace& place);
  void note_hdr10(const AccessUnit& unit, const Place& place);
  void check_picture(const Picture& picture);
  void check_standard_messages(const Picture& picture, const v1::Sequence& sequence);

  Findings& findings_;
  RecordTracker tracker_;
  std::map<int64_t, Picture> waiting_;  ///< by slot
  int64_t next_slot_ = 0;
  int64_t frames_ = 0;
  Opening opening_;
  bool has_opened_ = false;
  std::optional<ContentLight> stated_light_;
};

}  // namespace vdmeta
