

#include "base/error.hpp"
#include "base/report.hpp"
#include "batch/runners.hpp"
#include "cli/common_flags.hpp"
#include "cli/encode_flags.hpp"
#include "commands/commands.hpp"
#include "json/message_json.hpp"

namespace vdmeta {
namespace {

namespace fs = std::filesystem;
using Status = BatchJob::Status;

constexpr std::array kStatusNames{"pending", "skipped", "submitted", "encoded", "failed"};

struct BatchOptions {
  Path source;
  Path folder;
  bool overwrite = false;
  std::string extension = "mp4";
  int64_t chunk_frames = 1800;
  bool dry_run = false;
  bool json = false;
  std::optional<Path> report;
  bool uses_slurm = false;
  SlurmOptions slurm;
  PackageJob checked;                ///< only so that the flags of `encode` have somewhere to go
  std::function<bool()> is_package;  ///< likewise
  std::function<Arguments()> given;
};

void plan_job(BatchJob& job, const BatchEntry& entry, const BatchOptions& options,
              const Path& state) {
  if (!entry.fault.empty()) fail("{}", entry.fault);
  Arguments arguments;
  for (const Arguments& more : {entry.defaults, options.given(), entry.options})
    arguments.insert(arguments.end(), more.begin(), more.end());
  const Silence silence;  // the steps will say it
  job.plan = JobPlan::make(job.input, job.output, arguments, state, options.chunk_frames);
  job.output = job.plan.output;
  const JobPlan::Output found = job.plan.state_of_output();
  if (found == JobPlan::Output::finished) {
    job.status = Status::skipped;
    if (!options.dry_run) fs::remove_all(job.plan.folder);
    return;
  }
  if (found == JobPlan::Output::foreign && !options.overwrite)
    fail("the file exists, and this batch did not write it; pass -y to replace it");
  job.chunks = job.plan.missing_chunks();
  if (!options.dry_run) job.plan.save();
}

Json batch_report(const std::vector<BatchJob>& jobs) {
  Json json = {{"report", "vdmeta batch"}};
  for (size_t status = 0; status < kStatusNames.size(); ++status)
    json[kStatusNames[status]] =
        std::ranges::count(jobs, static_cast<Status>(status), &BatchJob::status);
  for (const BatchJob& job : jobs) {
    Json& row =
        json["jobs"].emplace_back(Json{{"input", job.input.string()},
                                       {"output", job.output.string()},
                                       {"status", kStatusNames[static_cast<size_t>(job.status)]},
                                       {"options", job.plan.arguments},
                                       {"warnings", job.warnings}});
    if (!job.plan.edges.empty()) {
      row.update({{"frames", job.plan.edges.back() - job.plan.edges.front()},
                  {"chunks", job.plan.chunks()},
                  {"chunks_reused", job.plan.chunks() - std::ssize(job.chunks)}});
    }
    if (job.status == Status::failed) row["error"] = job.error;
  }
  return json;
}

void print_batch(const std::vector<BatchJob>& jobs, const Json& json, bool dry_run) {
  for (const BatchJob& job : dry_run ? std::span(jobs) : std::span<const BatchJob>()) {
    const std::string work = job.status == Status::pending
                                 ? fmt::format(" ({} of {} to encode)", job.chunks.size(),
                                               counted(job.plan.chunks(), "chunk"))
                                 : "";
    print(printable(fmt::format("{:<8} {} -> {}{}", kStatusNames[static_cast<size_t>(job.status)],
                                job.input.string(), job.output.string(), work)) +
          '\n');
  }
  std::vector<std::string> counts;
  for (const char* name : kStatusNames) {
    if (json[name] != 0) counts.push_back(fmt::format("{} {}", json[name].get<int>(), name));
  }
  print(fmt::format("{}\n", fmt::join(counts, ", ")));
}

int run_batch(const BatchOptions& options) {
  if (!options.uses_slurm && (options.slurm.waits || !options.slurm.sbatch_options.empty()))
    fail_usage("--wait and --sbatch need --slurm");
  const Path folder = fs::absolute(options.folder).lexically_normal();
  const Path state = folder / kStateFolder;
  const std::vector<BatchEntry> entries = read_batch(options.source, folder, options.extension);
  std::optional<File> lock;
  if (!options.dry_run) {
    lock = lock_batch(state);
    if (options.slurm.waits) wait_for_slurm(state);
    if (const std::string active = active_slurm_jobs(state); !active.empty()) {
      fail("{}: Slurm still has this batch's jobs ({}); pass --slurm --wait, or cancel them",
           options.folder.string(), active);
    }
  }
  std::optional<OutputFile> report_file;
  if (options.report) {
    const bool is_report =
        fs::is_regular_file(*options.report) &&
        as_text(read_head(*options.report, 64)).find("\"vdmeta batch\"") != std::string_view::npos;
    report_file.emplace(
        Destination{*options.report, is_report || options.overwrite, {options.source}});
  }

  std::vector<BatchJob> jobs;
  std::optional<Progress> progress(std::in_place, "planning", "jobs");
  for (const BatchEntry& entry : entries) {
    progress->update(std::ssize(jobs),
                     static_cast<double>(jobs.size()) / static_cast<double>(entries.size()));
    BatchJob& job = jobs.emplace_back(BatchJob{entry.input, folder / entry.output});
    try {
      plan_job(job, entry, options, state);
    } catch (const std::runtime_error& error) {
      job.fail_with(error.what());
    }
  }
  progress.reset();
  if (!options.dry_run && options.uses_slurm) run_on_slurm(jobs, state, options.slurm);
  if (!options.dry_run && !options.uses_slurm)
    run_locally(jobs, std::max(options.slurm.at_once, 1));

  const Json json = batch_report(jobs);
  if (options.json) {
    print(format_json(json) + '\n');
  } else {
    print_batch(jobs, json, options.dry_run);
  }
  if (report_file) {
    report_file->file().write(format_json(json) + '\n');
    report_file->commit();
  }
  return json["failed"] == 0 ? 0 : static_cast<int>(Fault::input);
}

}  // namespace

Action define_batch(Flags& flags) {
  const auto options = std::make_shared<BatchOptions>();
  flags.argument("MANIFEST|FOLDER", options->source,
                 "A JSON or CSV list of jobs, or a folder of inputs");
  flags.text("-o,--output", "DIR", options->folder, "The folder for the results");
  flags.require("--output");
  flags.flag("-y,--overwrite", options->overwrite, "Replace outputs that this batch did not write");
  flags.choice<std::string>("--extension", options->extension,
                            {{"mp4", "mp4"},
                             {"mov", "mov"},
                             {"mkv", "mkv"},
                             {"webm", "webm"},
                             {"ts", "ts"},
                             {"heic", "heic"},
                             {"jpg", "jpg"}},
                            "For jobs that name no output (default mp4)");
  flags.number("--jobs", "N", options->slurm.at_once, 1, 100'000,
               "Steps at once (default 1, or on Slurm no limit)");
  flags.number<int64_t>("--chunk-frames", "N", options->chunk_frames, 2, kLastFrame,
                        "Encode long titles in chunks of about this many (default 1800)");
  flags.flag("--dry-run", options->dry_run, "Check every job and say what would be done");
  flags.flag("--json", options->json, "Print the report as JSON");
  flags.text("--report", "FILE", options->report, "Also write it to this file");
  flags.group("Slurm");
  flags.flag("--slurm", options->uses_slurm, "Submit the work as job arrays");
  flags.flag("--wait", options->slurm.waits, "And wait for the results");
  flags.option("--sbatch", "OPTION",
               "Passed to sbatch, as in --sbatch=--partition=render; may be repeated",
               [&list = options->slurm.sbatch_options](const std::string& option) {
                 list.push_back(option);
               });
  flags.group("For every job, as in encode and package");
  const auto given =
      flags.record([&] { options->is_package = add_batch_job_flags(flags, options->checked); });
  options->given = [given] { return with_absolute_paths(given()); };
  return [options] { return run_batch(*options); };
}

Action define_batch_step(Flags& flags) {
  const auto chosen = std::make_shared<std::pair<Path, int>>();
  flags.argument("PLAN", chosen->first, "A job's folder in .vdmeta-batch");
  flags.number("--step", "N", chosen->second, 0, 1'000'000'000,
               "A chunk, or one more than the last for the join");
  return [chosen] {
    const JobPlan plan = JobPlan::load(chosen->first);
    if (chosen->second > plan.chunks())
      fail_usage("--step {} is past the join, which is {}", chosen->second, plan.chunks());
    plan.run_step(chosen->second);
    return 0;
  };
}

}  // namespace vdmeta
