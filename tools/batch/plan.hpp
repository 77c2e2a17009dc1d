#pragma once

#include <optional>

#include "batch/job_kind.hpp"
#include "batch/job_list.hpp"
#include "cli/program.hpp"

// One job of a batch, and its state on disk. Every step ends in an atomic rename, so the files that
// exist are the whole truth about what has been done, however the last run ended.

namespace vdmeta {

/// Within the output folder.
inline constexpr const char* kStateFolder = ".vdmeta-batch";

/// The flags of a job. Returns a function that says, after the parse, whether it is a package.
std::function<bool()> add_batch_job_flags(Flags& flags, PackageJob& job);

struct JobPlan {
  Path input;
  Path output;
  Arguments arguments;
  /// Changes with the options, and with the size or time of any file that the job reads.
  std::string fingerprint;
  /// The first frame of each chunk, and then the end.
  std::vector<int64_t> edges;
  /// Holds the plan and the chunks until the job is done.
  Path folder;

  /// It opens the input, and writes nothing. A job that is finished gets no edges.
  static JobPlan make(const Path& input, const Path& output, Arguments arguments, const Path& state,
                      int64_t chunk_frames);
  static JobPlan load(const Path& folder);
  /// Clears away what was done under any other fingerprint.
  void save() const;

  [[nodiscard]] const JobKind& kind() const { return kind_of_output(output); }
  [[nodiscard]] PackageJob job() const;
  [[nodiscard]] int chunks() const { return static_cast<int>(edges.size()) - 1; }
  [[nodiscard]] std::vector<Path> chunk_paths() const;
  [[nodiscard]] std::vector<int> missing_chunks() const;
  /// A step is a chunk, or chunks() for the join.
  [[nodiscard]] Path log_path(int step) const;

  enum class Output { absent, finished, outdated, foreign };
  [[nodiscard]] Output state_of_output() const;

  /// Encodes a chunk; or joins, validates, and moves the result to its name.
  void run_step(int step) const;

 private:
  [[nodiscard]] Path record_path() const;
  void publish() const;
};

/// Makes the folder for a batch's state, and keeps other batches out of it for as long as the
/// result is open, in this process or in any that it starts.
File lock_batch(const Path& state);

}  // namespace vdmeta
