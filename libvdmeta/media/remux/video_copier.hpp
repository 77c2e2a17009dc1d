#pragma once

#include "demux/ordered_packets.hpp"
#include "mux/muxer.hpp"

namespace vdmeta {

/// Writes a video track's packets into another container, so that it shows the same frames at the
/// same times. Times that the input lacks are made up, and those that it rounded are restored.
class VideoCopier {
 public:
  VideoCopier(const Demuxer& input, const FrameClock& clock, Muxer& muxer, AVStream& stream);

  /// It is an error if the frame needs a picture that an edit list hides, and the output cannot.
  void add(const OrderedPacket& packet, ByteView data);
  void flush();

 private:
  bool is_kept(const OrderedPacket& packet);
  [[nodiscard]] int64_t restored(int64_t timestamp) const;
  void set_times(const OrderedPacket& packet);

  const Demuxer& input_;
  Muxer& muxer_;
  int index_;
  bool untimed_;
  AVRational time_base_;
  int64_t period_;
  int64_t delay_;
  /// FFmpeg writes an edit list of one part, in a plain MP4 or MOV file.
  bool can_hide_;
  bool hides_end_ = false;
  bool lacks_reference_ = false;
  int64_t shown_end_ = 0;
  PacketPtr held_;
  int64_t count_ = 0;
  int64_t last_dts_ = 0;
};

}  // namespace vdmeta
