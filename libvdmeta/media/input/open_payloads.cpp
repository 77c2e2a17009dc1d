#include "input/open_payloads.hpp"

#include "base/error.hpp"
#include "demux/video_payloads.hpp"
#include "payload/payload.hpp"
#include "photo/jpeg_segments.hpp"
#include "sidecar/sidecar.hpp"
#include "still/coded_still.hpp"
#include "still/heif.hpp"

namespace vdmeta {
namespace {

class StillPayloads final : public MediaPayloads {
 public:
  StillPayloads(const Path& path, PictureFacts facts, Bytes payload)
      : name_(path.string()), facts_(std::move(facts)), entry_({0, std::move(payload)}) {}

  [[nodiscard]] std::string name() const override { return name_; }
  std::optional<FramePayload> next() override { return std::exchange(entry_, std::nullopt); }
  [[nodiscard]] double fraction() const override { return 0; }
  [[nodiscard]] PictureFacts facts() const override { return facts_; }

 private:
  std::string name_;
  PictureFacts facts_;
  std::optional<FramePayload> entry_;
};

std::unique_ptr<PayloadSource> open_heif_payloads(const Path& path) {
  const HeifFile file(path);
  return std::make_unique<StillPayloads>(
      path,
      PictureFacts{"heif", file.size(), fmt::format("{}-bit", file.depth()), 0, file.colour()},
      file.payload());
}

std::unique_ptr<PayloadSource> open_jpeg_payloads(const Path& path) {
  const Bytes head = read_head(path, 2 * kMaxPayloadBytes);
  Bytes payload = read_jpeg_payload(head);
  if (payload.empty()) fail_no_metadata(path.string());
  PictureFacts facts{"jpeg", {}, "8-bit", 0, {AVCOL_PRI_BT709, AVCOL_TRC_IEC61966_2_1}};
  for (const auto& [marker, content] : jpeg_segments(head)) {
    // The header of a baseline, an extended or a progressive frame.
    if (marker >= 0xc0 && marker <= 0xc2 && content.size() >= 5)
      facts.size = {static_cast<int>(read_big_endian(content.subspan(3, 2))),
                    static_cast<int>(read_big_endian(content.subspan(1, 2)))};
  }
  return std::make_unique<StillPayloads>(path, std::move(facts), std::move(payload));
}

}  // namespace

std::unique_ptr<PayloadSource> open_payloads(const Path& path, const DemuxOptions& options) {
  // A look at the path itself would take bytes from the stream.
  if (options.stream) return std::make_unique<VideoPayloads>(path, options);
  if (is_sidecar(path)) return open_sidecar(File::open(path));
  if (is_heif(path)) return within(path.string(), [&] { return open_heif_payloads(path); });
  if (is_jpeg(path)) return open_jpeg_payloads(path);
  if (is_coded_still(path)) fail_no_metadata(path.string());
  return std::make_unique<VideoPayloads>(path, options);
}

}  // namespace vdmeta
