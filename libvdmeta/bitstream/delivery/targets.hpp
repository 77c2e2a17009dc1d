// What each device or service plays. docs/delivery.md gives the source of each figure.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "math/size.hpp"
#include "nal/nal.hpp"

namespace vdmeta {

/// The most that a target takes in one codec. Sizes are coded sizes, with any hidden rows.
struct CodecLimits {
  Codec codec;
  int depth;
  int longest_side;
  double samples;
  double samples_per_second;
  double level;
  /// Over any kRateWindowSeconds.
  double bits_per_second;

  [[nodiscard]] bool holds(Size size, double frames_per_second) const;
};

/// How a target learns that a video is a panorama.
enum class SphereTags {
  /// From our metadata, from the file's name or from the viewer.
  optional,
  /// Spherical Video V1 or V2, or Matroska's own.
  spherical,
  /// Apple's `vexu` box.
  apple
};

struct DeliveryTarget {
  const char* name;
  const char* title;
  /// The first is the default.
  std::vector<CodecLimits> codecs;
  /// As --codec takes them: those of a package.
  const char* package_codecs;
  /// The containers that it plays, as FFmpeg names their readers.
  std::vector<std::string_view> containers;
  /// What `encode` writes, and the most that `validate` lets pass.
  double key_seconds;
  double longest_key_seconds;
  SphereTags tags;

  /// Null for a codec that it does not play.
  [[nodiscard]] const CodecLimits* limits_for(Codec codec) const;
};

std::span<const DeliveryTarget> all_targets();
/// The one for browsers, which a package is for unless it is told otherwise.
const DeliveryTarget& web_target();

}  // namespace vdmeta
