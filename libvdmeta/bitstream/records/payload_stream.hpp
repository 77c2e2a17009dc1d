// Payloads in display order, one entry a frame, wherever they are stored.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "base/bytes.hpp"
#include "stream/record_tracker.hpp"

namespace vdmeta {

struct FramePayload {
  int64_t frame = 0;
  /// Empty where the frame has none. It has not been checked.
  Bytes payload;
  /// Where it starts in a sidecar.
  std::optional<int64_t> byte;
};

class PayloadSource {
 public:
  virtual ~PayloadSource() = default;
  [[nodiscard]] virtual std::string name() const = 0;
  /// Frames count up from 0, without gaps.
  virtual std::optional<FramePayload> next() = 0;
  /// How much has been read, or 0 where that is unknown.
  [[nodiscard]] virtual double fraction() const = 0;
};

class PayloadSink {
 public:
  virtual ~PayloadSink() = default;
  /// The next frame's payload, or nothing where it has none.
  virtual void write(ByteView payload) = 0;
  virtual void finish() = 0;
};

/// A player's way with bad records: the last good one stands in, after one warning (spec 3.2).
class LenientTracker {
 public:
  explicit LenientTracker(std::string file_name) : file_name_(std::move(file_name)) {}

  /// Keeps quiet about damage, for records that are being replaced anyway.
  void never_warn() { warned_ = true; }
  /// Returns whether the frame has a good record of its own.
  bool take(const FramePayload& entry);
  /// Null before the first good record.
  [[nodiscard]] const std::shared_ptr<const FrameMetadata>& current() const {
    return tracker_.current();
  }
  /// The metadata in force, or an error that says why there is none.
  [[nodiscard]] std::shared_ptr<const FrameMetadata> require() const;

 private:
  std::string file_name_;
  RecordTracker tracker_;
  std::string first_problem_;
  bool warned_ = false;
};

/// The metadata in force at a frame, which must not have been read yet.
std::shared_ptr<const FrameMetadata> metadata_at(PayloadSource& source, int64_t frame);

/// Fails if the metadata lacks what a method needs.
void require_metering(Metering method, const FrameMetadata& metadata, std::string_view file_name);

[[noreturn]] void fail_no_metadata(std::string_view file_name);
[[noreturn]] void fail_no_such_frame(std::string_view file_name, int64_t frame, int64_t frames);

}  // namespace vdmeta
