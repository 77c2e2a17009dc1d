#pragma once

#include "package/package.hpp"

namespace vdmeta {

struct JobPlan;

/// All that differs between a job that encodes one file and one that makes a package.
class JobKind {
 public:
  virtual ~JobKind() = default;

  /// What messages call such work.
  [[nodiscard]] virtual const char* noun() const = 0;
  /// A usage error for options that cannot go together.
  virtual void check(const PackageJob& job) const = 0;
  /// Each chunk but the last has a multiple of this many frames.
  [[nodiscard]] virtual int64_t chunk_unit(const PackageJob& job) const = 0;
  [[nodiscard]] virtual Path chunk_path(const JobPlan& plan, int chunk) const = 0;
  /// Whether something is in the way of an output that is itself absent.
  [[nodiscard]] virtual bool has_stray_parts(const Path& output) const = 0;

  /// `job` has the chunk's frames.
  virtual void encode_chunk(const JobPlan& plan, PackageJob job, int chunk) const = 0;
  /// Joins the chunks within the plan's folder, and returns what is to become the output.
  [[nodiscard]] virtual Path join(const JobPlan& plan) const = 0;
  virtual void move_into_place(const Path& result, const Path& output) const = 0;
};

/// A package's output is its HLS manifest, and its other files lie beside that.
const JobKind& kind_of_output(const Path& output);

/// "film.mp4" and "film" both stand for the folder "film".
Path package_output(Path output);

}  // namespace vdmeta
