#include "demux/packet_reader.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "demux/container_tags.hpp"

namespace vdmeta {

double PacketReader::fraction() const {
  if (video_->nb_frames > 0) {
    return static_cast<double>(video_packets_) / static_cast<double>(video_->nb_frames);
  }
  return file_.bytes() > 0 ? static_cast<double>(position_) / static_cast<double>(file_.bytes())
                           : 0;
}

double PacketReader::duration_seconds() const {
  if (file_.format().duration_estimation_method == AVFMT_DURATION_FROM_BITRATE) return 0;
  if (video_->duration > 0)
    return static_cast<double>(video_->duration) * av_q2d(video_->time_base);
  return file_.format().duration > 0 ? static_cast<double>(file_.format().duration) / AV_TIME_BASE
                                     : 0;
}

bool PacketReader::seek(int64_t timestamp) {
  ahead_.clear();
  ended_ = false;
  error_ahead_ = nullptr;
  last_timestamp_.reset();
  has_sought_ = true;
  return av_seek_frame(&file_.format(), video_->index, timestamp, AVSEEK_FLAG_BACKWARD) >= 0;
}

bool PacketReader::read_ahead() {
  constexpr size_t kMostWaiting = 300;
  if (ended_ || ahead_.size() >= kMostWaiting) return false;
  PacketPtr packet;
  try {
    packet = read_any();
  } catch (const Error&) {
    error_ahead_ = std::current_exception();
  }
  ended_ = !packet;
  if (ended_) return false;
  if (on_other_packet && packet->stream_index != video_->index) {
    on_other_packet(*packet);
  } else {
    ahead_.push_back(std::move(packet));
  }
  return true;
}

PacketPtr PacketReader::read() {
  while (ahead_.empty() && read_ahead()) {
  }
  if (ahead_.empty() && error_ahead_) std::rethrow_exception(error_ahead_);
  if (ahead_.empty()) return nullptr;
  PacketPtr packet = std::move(ahead_.front());
  ahead_.pop_front();
  return packet;
}

PacketPtr PacketReader::read_any() {
  PacketPtr packet = make_packet();
  take_av_log();
  const int result = av_read_frame(&file_.format(), packet.get());
  if (result < 0 || (packet->flags & AV_PKT_FLAG_CORRUPT) != 0) file_.rethrow_pipe_error();
  if (result == AVERROR_EOF) {
    const std::string logged = take_av_log();
    if (is_format(file_.format(), "matroska") && !logged.empty()) truncation_ = logged;
    check_end();
    return nullptr;
  }
  // In a transport stream the flag also marks the harmless jump of a counter between segments.
  const bool cut_short = (packet->flags & AV_PKT_FLAG_CORRUPT) != 0 &&
                         !is_format(file_.format(), "mpegts") && !is_format(file_.format(), "hls");
  if (result < 0 || cut_short) {
    av_check(cut_short ? AVERROR_INVALIDDATA : result,
             file_.is_remote() ? file_.name() + ": the connection was lost"
                               : fmt::format("{}: truncated or damaged after {} pictures",
                                             file_.name(), video_packets_));
  }
  position_ = std::max(position_, packet->pos + packet->size);
  if (packet->stream_index == video_->index) {
    ++video_packets_;
    if (packet->pts != AV_NOPTS_VALUE)
      last_timestamp_ = std::max(packet->pts, last_timestamp_.value_or(packet->pts));
  }
  return packet;
}

void PacketReader::check_end() const {
  if (file_.is_remote()) {
    // FFmpeg passes over the segments that it cannot fetch, and then ends as if all were well.
    constexpr double kSlackSeconds = 2;
    const int64_t start = video_->start_time == AV_NOPTS_VALUE ? 0 : video_->start_time;
    const double reached =
        static_cast<double>(last_timestamp_.value_or(start) - start) * av_q2d(video_->time_base);
    if (last_timestamp_ && reached + kSlackSeconds < duration_seconds())
      fail("{}: the connection was lost at {:.1f} s of {:.1f}", file_.name(), reached,
           duration_seconds());
    return;
  }
  std::string reason = truncation_;
  if (is_format(file_.format(), "mov") && !has_sought_ &&
      video_packets_ < avformat_index_get_entries_count(video_)) {
    reason = fmt::format("its index lists {}", avformat_index_get_entries_count(video_));
  }
  if (is_format(file_.format(), "mpegts") && file_.bytes() % 188 != 0 && file_.bytes() % 192 != 0 &&
      file_.bytes() % 204 != 0) {
    reason = "it ends inside a transport packet";
  }
  if (is_format(file_.format(), "yuv4mpegpipe") && video_packets_ > 0 &&
      avio_tell(file_.format().pb) > position_) {
    reason = "it ends inside a picture";
  }
  if (!reason.empty())
    fail("{}: truncated after {} pictures: {}", file_.name(), video_packets_, reason);
}

}  // namespace vdmeta
