#pragma once

#include <deque>
#include <memory>
#include <set>
#include <vector>

#include "demux/frame_clock.hpp"
#include "nal/access_unit.hpp"

namespace vdmeta {

struct OrderedPacket {
  PacketPtr av;
  /// Set for the packets of the video track.
  std::optional<AccessUnit> unit;
  /// The picture's place in display order, or -1 where there is no picture that can be decoded.
  int64_t slot = -1;
  /// False where an edit list hides the picture, too.
  bool shown = false;
  /// The frame's number. For a hidden picture, that of the next one that is shown.
  int64_t frame = 0;
  /// The frame's time, in OrderedPackets::time_base().
  int64_t ticks = 0;
  /// Decoding can start here and give whole pictures at once.
  bool is_entry_point = false;
  /// One field of a frame, in a packet of its own.
  bool is_field = false;
};

/// The packets of a file whose video can carry metadata, in the file's order, each picture with its
/// place in display order. That comes from picture order counts, so it is right in raw streams and
/// in files whose timestamps ignore reordering.
class OrderedPackets {
 public:
  explicit OrderedPackets(Demuxer& demuxer);

  [[nodiscard]] const FrameClock& clock() const { return clock_; }
  /// Null at the end.
  std::unique_ptr<OrderedPacket> next();

 private:
  struct Waiting {
    int order_count;
    OrderedPacket* packet;
  };
  void read_one();
  void parse_headers(const AccessUnit& unit);
  bool is_decodable(const OrderedPacket& packet, int order_count);
  void add_picture(OrderedPacket& packet);
  [[nodiscard]] bool is_earliest_due(const AVPacket& latest) const;
  void place_earliest();
  void place_all();

  Demuxer& demuxer_;
  NalFormat format_;
  Bytes parser_input_;
  ParserPtr parser_;
  CodecContextPtr parser_context_;
  FrameClock clock_;

  std::deque<std::unique_ptr<OrderedPacket>> queue_;
  std::vector<Waiting> waiting_;
  std::multiset<int64_t> timestamps_;  ///< of the waiting pictures that are shown
  std::optional<int> last_placed_;
  /// The order count of a random-access picture whose leading pictures have lost their references.
  std::optional<int> broken_link_;
  bool started_ = false;
  bool after_end_of_sequence_ = false;
  bool ended_ = false;
  std::exception_ptr read_error_;
  int64_t slots_ = 0;
  int64_t frames_ = 0;
};

}  // namespace vdmeta
