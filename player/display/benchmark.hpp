// Times each stage of playing a film in a headset, without needing one.
#pragma once

#include "files/json.hpp"
#include "grading/exposure.hpp"
#include "reading/media_reader.hpp"

namespace vdmeta {

struct BenchJob {
  Path input;
  ReaderOptions reader;
  ViewerSettings viewer;
  /// A Quest 3's.
  Size eye_size{2064, 2208};
  int frames = 60;
};

/// docs/playing.md describes the result.
Json run_benchmark(const BenchJob& job);

}  // namespace vdmeta
