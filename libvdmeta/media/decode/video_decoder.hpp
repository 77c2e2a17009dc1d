#pragma once

#include <deque>
#include <functional>
#include <map>

#include "demux/ordered_packets.hpp"

namespace vdmeta {

struct DecodedFrame {
  FramePtr picture;
  int64_t frame = 0;
  int64_t ticks = 0;  ///< in VideoDecoder::clock()'s time base
  /// Rows that the conformance window hides at the bottom. They are still in the frame's buffers.
  int hidden_rows = 0;

  /// Brings those rows back, if the sequence has exposures in them.
  void reveal(const v1::Sequence& sequence) {
    if (sequence.packing().hidden()) picture->height += std::exchange(hidden_rows, 0);
  }
};

/// A device of the machine that may decode this codec, or null.
BufferPtr open_hardware_decoder(AVCodecID codec);

/// Whether a decoder for such a device goes on in software if the device refuses the stream.
bool falls_back_to_software(AVCodecID codec);

/// What to do about a picture that does not decode cleanly.
enum class OnDamage { fail, warn };

/// The frames of a video in any codec, in display order, numbered as the metadata is.
class VideoDecoder {
 public:
  /// With a `hardware` device, FFmpeg decodes on it what it can, and the rest in software.
  VideoDecoder(Demuxer& demuxer, OnDamage on_damage, AVBufferRef* hardware = nullptr);

  /// Earlier frames are not returned from now on, and are decoded only where others need them.
  void skip_to(int64_t frame);

  /// Only the first picture is decoded, and carelessly: for its tags and its size.
  void peek_only();
  /// Sees each packet of a codec that can carry metadata, whether or not it is decoded.
  std::function<void(const OrderedPacket&)> on_packet;

  [[nodiscard]] const FrameClock& clock() const { return ordered_ ? ordered_->clock() : clock_; }
  /// All that the container and the first key frame say about the layout, once a frame has come.
  [[nodiscard]] Statements stated_layout() const;
  /// After the end, the number of frames in the video.
  [[nodiscard]] int64_t frames_seen() const { return frames_seen_; }
  std::optional<DecodedFrame> next();
  /// The same in two steps, so that a frame that turns out not to be wanted stays on its device.
  std::optional<DecodedFrame> next_in_place();
  void fetch(DecodedFrame& frame);
  /// Frames then come as they would from a hardware decoder.
  void imitate_hardware() { imitates_hardware_ = true; }

  /// Forgets every picture, for a demuxer that has moved or been opened again. False if a new
  /// decoder is needed instead.
  bool restart();
  /// Shows the rest of the packets to on_packet, and decodes no more.
  void read_to_end();

 private:
  struct Place {
    int64_t frame;
    int64_t ticks;
  };
  PacketPtr next_ordered_packet();
  PacketPtr place_intra_packet(PacketPtr packet);
  PacketPtr next_packet();
  std::optional<DecodedFrame> place(FramePtr picture);
  void report_lost_before(int64_t slot);
  void damaged(int64_t frame, std::string_view how);

  Demuxer& demuxer_;
  int64_t first_frame_ = 0;
  OnDamage on_damage_;
  CodecContextPtr context_;
  std::optional<OrderedPackets> ordered_;
  FrameClock clock_;
  std::map<int64_t, Place> wanted_;  ///< by slot, which stands in for the timestamp
  std::deque<PacketPtr> held_;       ///< since the last entry point, while skipping
  Statements key_frame_says_;
  bool imitates_hardware_ = false;
  bool has_new_config_ = false;
  size_t held_bytes_ = 0;
  bool is_intra_only_ = false;
  bool peeks_ = false;
  bool has_peeked_ = false;
  bool skipping_ = true;
  /// Then an entry point without parameter sets of its own may need ones that were skipped.
  bool has_late_parameter_sets_ = false;
  bool warned_ = false;
  int64_t frames_seen_ = 0;
};

}  // namespace vdmeta
