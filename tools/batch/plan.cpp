#include "batch/plan.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <thread>

extern "C" {
#include <libavutil/md5.h>
}

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "cli/encode_flags.hpp"
#include "input/file_sequence.hpp"
#include "input/open_source.hpp"
#include "validation/validate.hpp"

namespace vdmeta {
namespace {

namespace fs = std::filesystem;

std::string digest_of(std::string_view text) {
  std::array<uint8_t, 16> digest{};
  av_md5_sum(digest.data(), as_bytes(text).data(), text.size());
  return to_hex(digest);
}

/// A file's size and time, or "".
std::string stamp_of(const Path& path) {
  struct stat status{};
  return stat(path.c_str(), &status) == 0
             ? fmt::format("{} {}.{:09}", status.st_size, status.st_mtim.tv_sec,
                           status.st_mtim.tv_nsec)
             : "";
}

/// The job, and whether it asks for a package.
const std::pair<PackageJob, bool>& parse_job(const Arguments& arguments) {
  // Most jobs of a batch have the same arguments, and making a parser takes longer than all else in
  // planning.
  static std::optional<std::pair<Arguments, std::pair<PackageJob, bool>>> last;
  if (!last || last->first != arguments) {
    PackageJob parsed;
    std::function<bool()> is_package;
    parse_flags([&](Flags& flags) { is_package = add_batch_job_flags(flags, parsed); }, arguments);
    last = {arguments, {parsed, is_package()}};
  }
  return last->second;
}

std::string fingerprint_of(const JobPlan& plan, const EncodeJob& job) {
  std::vector<Path> names = job.analysis.source.high_exposures;
  names.insert(names.end(),
               {plan.input, job.analysis.effects.value_or(""), job.audio.file.value_or("")});
  const StudioColour& studio = job.analysis.source.studio;
  for (const std::optional<Path>& file : {job.analysis.cuts, studio.lut, studio.config}) {
    if (file) names.push_back(*file);
  }
  std::string text = fmt::format("{}", fmt::join(plan.arguments, std::string_view("\0", 1)));
  for (const Path& name : names) {
    for (const Path& file : names_sequence(name) ? list_sequence(name) : std::vector{name})
      text += fmt::format("\n{} {}", file.string(), stamp_of(file));
  }
  return digest_of(text);
}

}  // namespace

File lock_batch(const Path& state) {
  std::error_code error;
  fs::create_directories(state, error);
  if (error) fail("{}: cannot make the folder: {}", state.parent_path().string(), error.message());
  File lock(open((state / "lock").c_str(), O_RDWR | O_CREAT, 0666), "r+b",
            (state / "lock").string());
  for (int tries = 0; flock(lock.descriptor(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
       ++tries) {
    if (tries == 100)
      fail("{}: another batch is writing to this folder; wait for it",
           state.parent_path().string());
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return lock;
}

std::function<bool()> add_batch_job_flags(Flags& flags, PackageJob& job) {
  const auto is_package = std::make_shared<bool>();
  flags.flag("--package", *is_package,
             "Make a package, as `vdmeta package` does, in a folder with the output's name");
  add_package_flags(flags, job);
  return [is_package] { return *is_package; };
}

PackageJob JobPlan::job() const {
  PackageJob result = parse_job(arguments).first;
  result.encode.input = input;
  result.encode.output = {output};
  return result;
}

JobPlan JobPlan::make(const Path& input, const Path& output, Arguments arguments, const Path& state,
                      int64_t chunk_frames) {
  JobPlan plan{input, parse_job(arguments).second ? package_output(output) : output,
               std::move(arguments)};
  plan.folder = state / digest_of(plan.output.lexically_relative(state.parent_path()).string());
  const PackageJob whole = plan.job();
  const EncodeJob& job = whole.encode;
  plan.kind().check(whole);
  if (is_stream(input))
    fail("{}: a {} cannot be made from a pipe, which can be read only once", input.string(),
         plan.kind().noun());
  plan.fingerprint = fingerprint_of(plan, job);
  if (plan.state_of_output() == Output::finished) return plan;
  // Chunks that are done stay useful only under the edges that they were made for.
  if (fs::exists(plan.folder / "plan") && load(plan.folder).fingerprint == plan.fingerprint) {
    plan.edges = load(plan.folder).edges;
    return plan;
  }
  const auto [files, frames] = survey_source(input, job.analysis.source);
  check_destination({plan.output, true, files});
  const int64_t segment = plan.kind().chunk_unit(whole);
  const int64_t first = job.analysis.frames.first;
  const int64_t end = is_still_output(job)
                          ? first + 1
                          : std::max(first + 1, std::min(frames, job.analysis.frames.end));
  const int64_t segments = std::max<int64_t>(1, (end - first) / segment);
  const int64_t count =
      std::clamp<int64_t>((end - first + chunk_frames / 2) / chunk_frames, 1, segments);
  for (int64_t chunk = 0; chunk < count; ++chunk)
    plan.edges.push_back(first + segments * chunk / count * segment);
  plan.edges.push_back(end);
  return plan;
}

// Names are bytes, not always text, so the fields are parted by nulls.
void JobPlan::save() const {
  if (fs::exists(folder / "plan") && load(folder).fingerprint != fingerprint)
    fs::remove_all(folder);
  make_folders(folder);
  std::vector<std::string> fields{input.string(), output.string(), fingerprint,
                                  fmt::format("{}", fmt::join(edges, " "))};
  fields.insert(fields.end(), arguments.begin(), arguments.end());
  const std::string text = fmt::format("{}", fmt::join(fields, std::string_view("\0", 1)));
  if (read_text_file(folder / "plan") != text) write_text_file(folder / "plan", text);
}

JobPlan JobPlan::load(const Path& folder) {
  const std::string text = read_text_file(folder / "plan");
  const std::vector<std::string_view> fields = split(text, '\0');
  if (fields.size() < 4)
    fail("{}: there is no plan of a batch here; remove the folder, and run the batch again",
         folder.string());
  JobPlan plan{fields[0], fields[1], {fields.begin() + 4, fields.end()}, std::string(fields[2]),
               {},        folder};
  for (const std::string_view edge : split(fields[3], ' '))
    plan.edges.push_back(parse_integer(edge).value_or(0));
  return plan;
}

std::vector<Path> JobPlan::chunk_paths() const {
  std::vector<Path> paths(chunks());
  for (int chunk = 0; chunk < chunks(); ++chunk) paths[chunk] = kind().chunk_path(*this, chunk);
  return paths;
}

std::vector<int> JobPlan::missing_chunks() const {
  const bool is_saved = fs::exists(folder / "plan") && load(folder).fingerprint == fingerprint;
  std::vector<int> missing;
  for (int chunk = 0; chunk < chunks(); ++chunk) {
    if (!is_saved || !fs::exists(kind().chunk_path(*this, chunk))) missing.push_back(chunk);
  }
  return missing;
}

Path JobPlan::log_path(int step) const { return folder / fmt::format("{}.log", step); }

Path JobPlan::record_path() const { return folder.string() + ".done"; }

JobPlan::Output JobPlan::state_of_output() const {
  const std::string stamp = stamp_of(output);
  if (stamp.empty()) {
    // A run that was killed while it moved a package into place left its record behind.
    return kind().has_stray_parts(output) && !fs::exists(record_path()) ? Output::foreign
                                                                        : Output::absent;
  }
  const std::string record = read_text_file(record_path());
  if (record.find(fmt::format("{} {}\n", fingerprint, stamp)) != std::string::npos)
    return Output::finished;
  return record.find(fmt::format(" {}\n", stamp)) != std::string::npos ? Output::outdated
                                                                       : Output::foreign;
}

void JobPlan::publish() const {
  const EncodeJob whole = job().encode;
  if (!missing_chunks().empty()) fail("chunk {} was not encoded", missing_chunks().front());
  const Path result = kind().join(*this);
  Findings findings;
  validate(result, {.demux = {whole.analysis.source.demux.max_pixels}, .target = whole.target},
           findings);
  std::string broken;
  for (const Finding& finding : findings.kept()) {
    if (needs_target(finding.problem.rule)) {
      warn("{}: {}", output.string(), finding.problem.message);
    } else if (broken.empty() && info(finding.problem.rule).severity == Severity::error) {
      broken = finding.problem.message;
    }
  }
  if (broken.empty() && fingerprint_of(*this, whole) != fingerprint)
    broken = "an input changed while it was being encoded";
  if (!broken.empty()) {
    for (const Path& chunk : chunk_paths()) fs::remove_all(chunk);
    fail("the result is not valid, and was dropped: {}", broken);
  }
  // The record comes first, and keeps the old output's line, so a crash leaves either one known.
  const std::string old =
      state_of_output() == Output::outdated ? fmt::format("old {}\n", stamp_of(output)) : "";
  write_text_file(record_path(), fmt::format("{}{} {}\n", old, fingerprint, stamp_of(result)));
  make_folders(output.parent_path());
  kind().move_into_place(result, output);
  std::error_code ignored;
  fs::remove_all(folder, ignored);
}

void JobPlan::run_step(int step) const {
  if (step == chunks()) {
    publish();
    return;
  }
  PackageJob stretch = job();
  EncodeJob& part = stretch.encode;
  // The last chunk runs to the job's own end, in case the count was short.
  if (chunks() > 1)
    part.analysis.frames = {edges[step],
                            step + 1 < chunks() ? edges[step + 1] : part.analysis.frames.end};
  kind().encode_chunk(*this, std::move(stretch), step);
}

}  // namespace vdmeta
