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
#include "encode/target_fit.hpp"
#include "input/file_sequence.hpp"
#include "input/open_source.hpp"
#include "manifest/manifest_writer.hpp"
#include "operations/concat.hpp"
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

/// "film.mp4" and "film" both stand for the folder "film".
Path package_output(Path output) {
  if (output.filename() == kHlsName) return output;
  if (container_named(output)) output.replace_extension();
  return output / kHlsName;
}

void check_file_job(const PackageJob& job) {
  const PackageOptions& options = job.options;
  if (!options.ladder.empty() || options.segment_seconds || options.codecs.size() > 1 ||
      (!options.codecs.empty() && options.codecs[0].pipeline))
    fail_usage("--ladder, --segment-seconds and a list of codecs need --package");
  check_encode_job(job.encode);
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

bool JobPlan::is_package() const { return output.filename() == kHlsName; }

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
  (plan.is_package() ? check_package_job : check_file_job)(whole);
  if (is_stream(input))
    fail("{}: a {} cannot be made from a pipe, which can be read only once", input.string(),
         plan.is_package() ? "package" : "batch");
  plan.fingerprint = fingerprint_of(plan, job);
  if (plan.state_of_output() == Output::finished) return plan;
  // Chunks that are done stay useful only under the edges that they were made for.
  if (fs::exists(plan.folder / "plan") && load(plan.folder).fingerprint == plan.fingerprint) {
    plan.edges = load(plan.folder).edges;
    return plan;
  }
  const auto [files, frames] = survey_source(input, job.analysis.source);
  check_destination({plan.output, true, files});
  const int64_t segment = plan.is_package() ? plan_rungs(whole).front().job.codec.key_interval : 1;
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

Path JobPlan::chunk_path(int chunk) const {
  if (is_package()) return folder / fmt::format("{}-{}", edges[chunk], edges[chunk + 1]);
  return folder / (chunks() == 1 ? "whole" + output.extension().string()
                                 : fmt::format("{}-{}.mp4", edges[chunk], edges[chunk + 1]));
}

std::vector<int> JobPlan::missing_chunks() const {
  const bool is_saved = fs::exists(folder / "plan") && load(folder).fingerprint == fingerprint;
  std::vector<int> missing;
  for (int chunk = 0; chunk < chunks(); ++chunk) {
    if (!is_saved || !fs::exists(chunk_path(chunk))) missing.push_back(chunk);
  }
  return missing;
}

Path JobPlan::log_path(int step) const { return folder / fmt::format("{}.log", step); }

Path JobPlan::record_path() const { return folder.string() + ".done"; }

JobPlan::Output JobPlan::state_of_output() const {
  const std::string stamp = stamp_of(output);
  if (stamp.empty()) {
    // A run that was killed while it moved a package into place left its record behind.
    const bool has_parts = is_package() && (fs::exists(output.parent_path() / kRenditionsFolder) ||
                                            fs::exists(output.parent_path() / kDashName));
    return has_parts && !fs::exists(record_path()) ? Output::foreign : Output::absent;
  }
  const std::string record = read_text_file(record_path());
  if (record.find(fmt::format("{} {}\n", fingerprint, stamp)) != std::string::npos)
    return Output::finished;
  return record.find(fmt::format(" {}\n", stamp)) != std::string::npos ? Output::outdated
                                                                       : Output::foreign;
}

Path JobPlan::join_file(const EncodeJob& whole) const {
  Path result = folder / ("whole" + output.extension().string());
  if (chunks() == 1) return result;
  ConcatJob join{{}, {result, true}, whole.container};
  for (int chunk = 0; chunk < chunks(); ++chunk) join.parts.push_back(chunk_path(chunk));
  const SourceInfo source = open_source(input, whole.analysis.source)->info();
  if (const auto sound = choose_sound(whole, input, source))
    std::tie(join.sound, join.sound_choices) = *sound;
  if (source.has_other_tracks) join.other_tracks = {input, source.start_seconds};
  concat(join);
  return result;
}

Path JobPlan::join_package(const PackageJob& whole) const {
  const Path result = folder / "whole";
  fs::remove_all(result);
  make_folders(result);
  std::vector<Path> stretches(chunks());
  for (int chunk = 0; chunk < chunks(); ++chunk) stretches[chunk] = chunk_path(chunk);
  write_package(whole, stretches, result);
  return result / kHlsName;
}

/// All but the HLS manifest, whose absence meanwhile says that the package is not whole.
void JobPlan::move_package(const Path& result) const {
  sync_file_system(result);
  fs::remove(output);
  for (const char* name : {kRenditionsFolder, kDashName}) {
    fs::remove_all(output.parent_path() / name);
    fs::rename(result.parent_path() / name, output.parent_path() / name);
  }
}

void JobPlan::publish() const {
  const PackageJob package = job();
  const EncodeJob& whole = package.encode;
  if (!missing_chunks().empty()) fail("chunk {} was not encoded", missing_chunks().front());
  const Path result = is_package() ? join_package(package) : join_file(whole);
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
    for (int chunk = 0; chunk < chunks(); ++chunk) fs::remove_all(chunk_path(chunk));
    fail("the result is not valid, and was dropped: {}", broken);
  }
  // The record comes first, and keeps the old output's line, so a crash leaves either one known.
  const std::string old =
      state_of_output() == Output::outdated ? fmt::format("old {}\n", stamp_of(output)) : "";
  write_text_file(record_path(), fmt::format("{}{} {}\n", old, fingerprint, stamp_of(result)));
  make_folders(output.parent_path());
  if (is_package()) move_package(result);
  fs::rename(result, output);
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
  if (is_package()) {
    const Path unfinished = chunk_path(step).string() + ".part";
    fs::remove_all(unfinished);
    make_folders(unfinished);
    encode_rungs(stretch, unfinished);
    fs::remove_all(chunk_path(step));
    fs::rename(unfinished, chunk_path(step));
    return;
  }
  if (chunks() > 1) {
    // The chunks are MP4, so what the whole's container implies is settled first.
    part.codec.codec = with_delivery_defaults(part).codec.codec;
    part.names_codec = true;
    part.container.reset();
    part.audio = {{}, true};
    part.carries_other_tracks = false;
  }
  part.output = {chunk_path(step), true};
  encode(part);
}

}  // namespace vdmeta
