#pragma once

#include <map>

#include "files/file.hpp"

namespace vdmeta {

/// An editor's list of shots.
struct CutList {
  /// The first frame of each shot, counted from the film's first, and its name, if it has one.
  std::map<int64_t, std::string> shots;
  std::string file_name;

  /// Makes each cut this much later.
  void shift(int64_t frames);
  /// Warns of any shot that would start after a film of this length.
  void check_length(int64_t frames) const;
};

/// A CSV file of frame numbers or timecodes, or a CMX 3600 EDL. `first_timecode` is that of the
/// film's first frame, or "".
CutList read_cut_list(File file, double frames_per_second, const std::string& first_timecode);

}  // namespace vdmeta
