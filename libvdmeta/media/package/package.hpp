// A ladder of bit rates, for HLS and DASH. It is made in two steps: stretches of the source are
// encoded at every rung, in any order and anywhere, and are then joined and cut into segments.
#pragma once

#include "encode/encode.hpp"

namespace vdmeta {

struct LadderStep {
  Size size;
  /// Bits a second, with the metadata.
  double bitrate = 0;
};

struct CodecChoice {
  Codec codec = Codec::hevc;
  /// A pipeline for this codec, in place of the job's.
  std::optional<Pipeline> pipeline;
  bool operator==(const CodecChoice&) const = default;
};
/// As in "hevc,h264:sdr". Anything else is a usage error.
std::vector<CodecChoice> parse_codecs(std::string_view text);

struct PackageOptions {
  /// Without them, these come from the source and the target.
  std::vector<LadderStep> ladder;
  std::vector<CodecChoice> codecs;
  std::optional<double> segment_seconds;
};

struct PackageJob {
  /// What every rung has in common. Its output is not used.
  EncodeJob encode;
  PackageOptions options;
};

struct Rung {
  /// It is also the name of the rung's folder in the package.
  std::string name;
  /// A player switches freely among the rungs that share this.
  std::string family;
  /// With its own size, codec, rates and pipeline.
  EncodeJob job;
};

/// A usage error for options that cannot go together.
void check_package_job(const PackageJob& job);
/// By family, and in each from the highest.
std::vector<Rung> plan_rungs(const PackageJob& job, const SourceInfo& source,
                             const v1::Sequence& sequence);
/// Opens the source to find out.
std::vector<Rung> plan_rungs(const PackageJob& job);

/// Encodes the job's frames into `folder`, as an MP4 file for each rung. Its first frame must start
/// a segment.
void encode_rungs(const PackageJob& job, const Path& folder);

/// Makes a whole package in the empty `folder`, from the folders of such stretches, in order.
void write_package(const PackageJob& job, const std::vector<Path>& stretches, const Path& folder);

}  // namespace vdmeta
