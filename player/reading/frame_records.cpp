#include "reading/frame_records.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "light/settings.hpp"
#include "measure/authors_tone.hpp"
#include "picture/frame_picture.hpp"
#include "picture/hdr10.hpp"

namespace vdmeta {

SidecarIndex::SidecarIndex(PayloadSource& source)
    : file_(File::scratch(std::filesystem::temp_directory_path())) {
  LenientTracker tracker(source.name());
  size_t leading_gap = 0;
  while (const std::optional<FramePayload> entry = source.next()) {
    if (tracker.take(*entry)) {
      v1::Record record = tracker.current()->record;
      record.clear_sequence();
      const std::string bytes = record.SerializeAsString();
      entries_.insert(entries_.end(), 1 + std::exchange(leading_gap, 0),
                      {file_.position(), bytes.size(), record.time(), tracker.current()->sequence});
      file_.write(bytes);
    } else if (entries_.empty()) {
      ++leading_gap;
    } else {
      entries_.push_back(entries_.back());
    }
  }
  (void)tracker.require();
}

std::shared_ptr<const FrameMetadata> SidecarIndex::at(int64_t frame) {
  const int64_t index = std::clamp<int64_t>(frame, 0, std::ssize(entries_) - 1);
  const Entry& entry = entries_[index];
  Bytes bytes(entry.size);
  file_.seek(entry.offset);
  file_.read(bytes);
  auto metadata = std::make_shared<FrameMetadata>(FrameMetadata{entry.sequence});
  if (!metadata->record.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
    fail("{} was damaged", file_.name());
  // A record that stands in for another starts no scene.
  if (index != frame || (index > 0 && entries_[index - 1].offset == entry.offset))
    metadata->record.clear_scene_cut();
  return metadata;
}

int64_t SidecarIndex::frame_after(double seconds) const {
  const auto apart = [&](const Entry& entry) {
    return std::abs(entry.time - entries_.front().time - seconds);
  };
  return std::ranges::min_element(entries_, {}, apart) - entries_.begin();
}

LiveMeter::LiveMeter(const std::string& name, const InputLayout& layout, const PlanarFrame& first) {
  v1::Sequence sequence;
  layout.fill_in(sequence);
  note("{}: there is no vdmeta metadata, so it is metered as it plays", name);
  describe_light({}, sequence);
  SourceInfo source;
  source.tags = {
      {}, read_mastering(*first.frame), first.transfer, read_content_light(*first.frame)};
  *sequence.mutable_tone() = suited_tone(source);
  sequence_ = std::make_shared<SequenceModel>(sequence);
}

std::shared_ptr<const FrameMetadata> LiveMeter::measure(const PlanarFrame& frame, double seconds) {
  // Adaptation is slower than this, and the decoder needs the time.
  constexpr double kIntervalSeconds = 0.1;
  if (frame.size() != size_) {
    size_ = frame.size();
    if (std::min(size_.width, size_.height) < 2) fail("the picture is too small to be a panorama");
    analyser_.emplace(sequence_->description, size_);
  }
  if (!measured_seconds_ || std::abs(seconds - *measured_seconds_) >= kIntervalSeconds) {
    measured_seconds_ = seconds;
    FrameLight measured = analyser_->measure(measure_light(FramePicture(frame)));
    light_ = std::move(measured.light);
    light_.set_percentile_nits(static_cast<float>(nits_from_code(measured.percentiles.back())));
    measured.percentiles.pop_back();
    for (const float code : measured.percentiles)
      light_.mutable_tile_percentiles()->push_back(static_cast<char>(nearest_code(code)));
  }
  auto metadata = std::make_shared<FrameMetadata>(FrameMetadata{sequence_});
  metadata->record.set_time(std::max(seconds, 0.0));
  *metadata->record.mutable_light() = light_;
  return metadata;
}

}  // namespace vdmeta
