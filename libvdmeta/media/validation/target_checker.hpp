#pragma once

#include "delivery/targets.hpp"
#include "demux/ordered_packets.hpp"
#include "nal/bit_rate.hpp"
#include "validate/findings.hpp"

namespace vdmeta {

/// Checks a video against what a device plays (spec 3.9).
class TargetChecker {
 public:
  TargetChecker(const DeliveryTarget& target, const Demuxer& input, Findings& findings);

  /// Packets come in the file's order. `seconds` is how long the picture lasts.
  void check_packet(const OrderedPacket& packet, double seconds, const Place& place);
  /// `coded` includes any hidden rows.
  void finish(Size coded, const Place& place);

 private:
  void add(Rule rule, const std::string& fault, const Place& place);
  void check_format(Size coded, const Place& place);
  void check_tags(const Place& place);

  const DeliveryTarget& target_;
  const Demuxer& input_;
  Findings& findings_;
  Codec codec_;
  const CodecLimits* limits_;
  StreamClaims highest_;
  RateMeter rate_;
  Place peak_place_;
  double since_key_seconds_ = 0;
  double longest_key_seconds_ = 0;
  Place longest_key_place_;
};

}  // namespace vdmeta
