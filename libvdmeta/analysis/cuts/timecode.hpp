#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace vdmeta {

/// SMPTE ST 12, as HH:MM:SS:FF. A semicolon before the frames marks drop-frame counting.
struct Timecode {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int frames = 0;
  bool drops = false;

  /// Nothing for text of another form.
  static std::optional<Timecode> parse(std::string_view text);
  /// The frames since 00:00:00:00. It is an error if no frame at this rate has this timecode.
  [[nodiscard]] int64_t frame(double frames_per_second) const;
};

}  // namespace vdmeta
