#pragma once

#include <deque>
#include <map>

#include "demux/media_payloads.hpp"
#include "demux/ordered_packets.hpp"

namespace vdmeta {

/// Takes packets in the file's order and gives their payloads in display order.
class PayloadCollector {
 public:
  void add(const OrderedPacket& packet);
  /// The next frame's, once its packet has been added.
  std::optional<FramePayload> pop();

 private:
  struct Slot {
    bool shown;
    FramePayload entry;
  };
  std::map<int64_t, Slot> slots_;
  int64_t next_slot_ = 0;
  /// From a hidden picture, for the next frame that is shown.
  std::optional<v1::Sequence> carried_;
};

/// The payloads in a video, read without decoding it.
class VideoPayloads final : public MediaPayloads {
 public:
  VideoPayloads(const Path& path, const DemuxOptions& options)
      : demuxer_(path, options), packets_(demuxer_) {
    demuxer_.ignore_other_tracks();
  }

  [[nodiscard]] PictureFacts facts() const override;
  [[nodiscard]] std::string name() const override { return demuxer_.name(); }
  std::optional<FramePayload> next() override;
  [[nodiscard]] double fraction() const override { return demuxer_.fraction(); }

 private:
  Demuxer demuxer_;
  OrderedPackets packets_;
  PayloadCollector collector_;
};

}  // namespace vdmeta
