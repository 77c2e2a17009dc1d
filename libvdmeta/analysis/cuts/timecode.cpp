#include "cuts/timecode.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace vdmeta {

std::optional<Timecode> Timecode::parse(std::string_view text) {
  std::string plain(trim(text));
  const bool drops = plain.find(';') != std::string::npos;
  std::ranges::replace(plain, ';', ':');
  std::vector<int> fields;
  for (const std::string_view field : split(plain, ':')) {
    if (field.empty() || field.size() > 3 ||
        field.find_first_not_of("0123456789") != std::string_view::npos)
      return std::nullopt;
    fields.push_back(static_cast<int>(parse_integer(field).value()));
  }
  if (fields.size() != 4) return std::nullopt;
  return Timecode{fields[0], fields[1], fields[2], fields[3], drops};
}

int64_t Timecode::frame(double frames_per_second) const {
  const int64_t rate = std::max(1L, std::lround(frames_per_second));
  const bool is_ntsc = rate % 30 == 0 && static_cast<double>(rate) - frames_per_second > 0.01;
  if (drops && !is_ntsc)
    fail("drop-frame timecode is for 29.97 or 59.94 frames a second, and the film has {:.5g}",
         frames_per_second);
  // Two numbers in thirty are left out at the start of each minute, but not of every tenth.
  const int64_t dropped = drops ? rate / 15 : 0;
  if (minutes > 59 || seconds > 59 || frames >= rate ||
      (seconds == 0 && minutes % 10 != 0 && frames < dropped))
    fail("no frame has the timecode {:02}:{:02}:{:02}{}{:02} at {:.5g} frames a second", hours,
         minutes, seconds, drops ? ';' : ':', frames, frames_per_second);
  const int64_t all_minutes = int64_t{60} * hours + minutes;
  return (60 * all_minutes + seconds) * rate + frames - dropped * (all_minutes - all_minutes / 10);
}

}  // namespace vdmeta
