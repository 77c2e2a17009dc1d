#include "demux/ordered_packets.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace vdmeta {
namespace {

/// No picture of any codec is shown before more than this many that were decoded before it.
constexpr size_t kMostReordered = 16;
/// Enough of a slice for its header's order count and reference marking.
constexpr size_t kSliceHeadBytes = 1024;
/// Bounds the memory for other tracks when the video pauses or ends early.
constexpr size_t kMostQueued = 1 << 16;

}  // namespace

OrderedPackets::OrderedPackets(Demuxer& demuxer)
    : demuxer_(demuxer),
      format_(demuxer.require_config("reading metadata").format),
      parser_input_(demuxer.require_config("reading metadata").annex_b),
      parser_(allocated(av_parser_init(demuxer.video().codecpar->codec_id))),
      parser_context_(allocated(avcodec_alloc_context3(nullptr))),
      clock_(demuxer) {
  parser_->flags |= PARSER_FLAG_COMPLETE_FRAMES;
  parser_context_->codec_id = demuxer.video().codecpar->codec_id;
}

/// FFmpeg's parser unescapes all that it is given, so it is given only the headers.
void OrderedPackets::parse_headers(const AccessUnit& unit) {
  if (syntax_of(format_.codec).is_in_display_order) {
    parser_input_.clear();
    return;
  }
  bool has_slice = false;
  for (const Nal& nal : unit.nals()) {
    if (nal.kind == NalKind::parameter_set) append_nal(parser_input_, nal.bytes, {});
    const bool is_prefix = syntax_of(format_.codec).slice_prefix.has(nal.type);
    if (nal.kind == NalKind::slice && nal.layer == 0 && !is_prefix && !has_slice) {
      append_nal(parser_input_, nal.bytes.first(std::min(nal.bytes.size(), kSliceHeadBytes)), {});
      has_slice = true;
    }
  }
  if (parser_input_.empty()) return;
  const auto size = static_cast<int>(parser_input_.size());
  parser_input_.resize(size + AV_INPUT_BUFFER_PADDING_SIZE);
  uint8_t* unused = nullptr;
  int unused_size = 0;
  av_parser_parse2(parser_.get(), parser_context_.get(), &unused, &unused_size,
                   parser_input_.data(), size, AV_NOPTS_VALUE, AV_NOPTS_VALUE, 0);
  parser_input_.clear();
}

bool OrderedPackets::is_decodable(const OrderedPacket& packet, int order_count) {
  const AccessUnit& unit = *packet.unit;
  const NalTypes leading = syntax_of(format_.codec).skipped_leading;
  const bool marks_leading = leading.low <= leading.high;
  const bool is_key = unit.is_random_access() || (packet.av->flags & AV_PKT_FLAG_KEY) != 0;
  if (unit.is_random_access() || (is_key && !started_)) {
    const bool is_idr = !marks_leading && unit.resets_order();
    const bool fresh = (!started_ || after_end_of_sequence_ || unit.resets_order()) && !is_idr;
    broken_link_ = fresh ? std::optional(order_count) : std::nullopt;
    started_ = true;
    return true;
  }
  if (!started_) return false;
  if (syntax_of(format_.codec).is_in_display_order) return true;
  if (marks_leading) return !(broken_link_ && unit.is_skipped_leading());
  if (broken_link_ && order_count > *broken_link_) broken_link_.reset();
  return !broken_link_;
}

void OrderedPackets::add_picture(OrderedPacket& packet) {
  const AccessUnit& unit = *packet.unit;
  const bool is_in_order = syntax_of(format_.codec).is_in_display_order;
  const int count = is_in_order ? 0 : parser_->output_picture_number;
  packet.frame = frames_;
  if (!is_decodable(packet, count)) return;
  packet.is_entry_point =
      unit.is_random_access() && (is_in_order || parser_->pict_type == AV_PICTURE_TYPE_I);
  packet.is_field = syntax_of(format_.codec).pairs_fields &&
                    parser_->picture_structure != AV_PICTURE_STRUCTURE_FRAME &&
                    parser_->picture_structure != AV_PICTURE_STRUCTURE_UNKNOWN;

  // Counts also restart unannounced: where streams were joined, or H.264 resets its references.
  const auto clashes = [&](const Waiting& other) {
    return other.order_count == count || (unit.is_random_access() && other.order_count > count);
  };
  if (unit.resets_order() || after_end_of_sequence_ || (last_placed_ && count <= *last_placed_) ||
      std::ranges::any_of(waiting_, clashes)) {
    place_all();
  }
  after_end_of_sequence_ = false;
  packet.shown = (packet.av->flags & AV_PKT_FLAG_DISCARD) == 0;
  if (packet.shown && packet.av->pts != AV_NOPTS_VALUE) timestamps_.insert(packet.av->pts);
  waiting_.push_back({count, &packet});
  while (waiting_.size() > (is_in_order ? 0 : kMostReordered) || is_earliest_due(*packet.av))
    place_earliest();
}

/// A live stream cannot wait for the most that the codec allows. Its headers and its timestamps
/// each say when no earlier picture can come, and either may be untrue, so both must agree.
bool OrderedPackets::is_earliest_due(const AVPacket& latest) const {
  if (!demuxer_.options().is_live || std::ssize(waiting_) <= demuxer_.video().codecpar->video_delay)
    return false;
  const int64_t shown = std::ranges::min(waiting_, {}, &Waiting::order_count).packet->av->pts;
  return shown != AV_NOPTS_VALUE && latest.dts != AV_NOPTS_VALUE && shown <= latest.dts;
}

void OrderedPackets::place_earliest() {
  const auto earliest = std::ranges::min_element(waiting_, {}, &Waiting::order_count);
  OrderedPacket& packet = *earliest->packet;
  last_placed_ = earliest->order_count;
  waiting_.erase(earliest);
  packet.slot = slots_++;
  packet.frame = frames_;
  if (!packet.shown) return;
  ++frames_;
  const bool timed = packet.av->pts != AV_NOPTS_VALUE;
  packet.ticks =
      clock_.next(timed ? timestamps_.extract(timestamps_.begin()).value() : AV_NOPTS_VALUE);
}

void OrderedPackets::place_all() {
  while (!waiting_.empty()) place_earliest();
  last_placed_.reset();
}

void OrderedPackets::read_one() {
  auto packet = std::make_unique<OrderedPacket>();
  try {
    packet->av = demuxer_.read();
  } catch (const Error&) {
    read_error_ = std::current_exception();  // raised after the packets before it
  }
  if (!packet->av) {
    ended_ = true;
    place_all();
    return;
  }
  if (packet->av->stream_index == demuxer_.video().index) {
    size_t size = 0;
    if (const uint8_t* data =
            av_packet_get_side_data(packet->av.get(), AV_PKT_DATA_NEW_EXTRADATA, &size)) {
      const DecoderConfig config = parse_decoder_config(format_.codec, {data, size});
      format_ = config.format;
      append(parser_input_, config.annex_b);
    }
    const AccessUnit& unit = packet->unit.emplace(data_of(*packet->av), format_);
    parse_headers(unit);
    if (unit.first_slice() != nullptr) add_picture(*packet);
    if (unit.has(NalKind::end)) after_end_of_sequence_ = true;
  }
  queue_.push_back(std::move(packet));
  if (queue_.size() > kMostQueued) place_all();
}

std::unique_ptr<OrderedPacket> OrderedPackets::next() {
  const auto head_waits = [&] {
    return std::ranges::find(waiting_, queue_.front().get(), &Waiting::packet) != waiting_.end();
  };
  while (!ended_ && (queue_.empty() || head_waits())) read_one();
  if (queue_.empty()) {
    if (read_error_) std::rethrow_exception(read_error_);
    return nullptr;
  }
  std::unique_ptr<OrderedPacket> packet = std::move(queue_.front());
  queue_.pop_front();
  return packet;
}

}  // namespace vdmeta
