#pragma once

#include <map>
#include <set>

#include "nal/parameter_sets.hpp"
#include "remux/remux.hpp"

namespace vdmeta {

/// Keeps the parameter sets of a video that is being copied true: their colour tags, their level,
/// and whether the samples hold them.
class HeaderEditor {
 public:
  /// It reads the input once more, unless that is a pipe.
  HeaderEditor(const Demuxer& input, Container container, const VideoEdit& edit);

  /// Whether the samples hold parameter sets, as far as is known so far.
  [[nodiscard]] bool leaves_sets_in_samples() const { return leaves_sets_; }
  /// Whether the input's sample entry allows that.
  [[nodiscard]] bool entry_allows_sets() const { return entry_allows_sets_; }

  Bytes edit_config(ByteView extradata);
  /// `packet` is what the VideoEdit made of `unit`.
  Bytes edit_packet(const AccessUnit& unit, Bytes packet);

 private:
  void survey(const Demuxer& input);
  void leave_room_in_level(const Demuxer& input);
  void read_packets(Demuxer& again,
                    const std::function<void(size_t bytes, bool is_key)>& on_picture,
                    bool needs_all);
  [[nodiscard]] StreamClaims true_claims(StreamClaims claims) const;
  Bytes edit_set(const Nal& nal);

  const VideoEdit& edit_;
  Codec codec_;
  bool keeps_all_ = false;
  bool entry_allows_sets_;
  /// Every set in the samples is a copy of one in the configuration record, and can go.
  bool removes_sets_ = false;
  bool leaves_sets_ = false;
  std::optional<StreamClaims> stated_;
  std::optional<StreamClaims> wanted_;
  std::optional<StreamClaims> former_;
  std::map<Bytes, Bytes> edited_;
};

/// Parameter sets in Annex B form, after FFmpeg's metadata filter for the codec with these options.
Bytes filter_parameter_sets(Codec codec, ByteView annex_b,
                            const std::vector<std::pair<const char*, int>>& options);

}  // namespace vdmeta
