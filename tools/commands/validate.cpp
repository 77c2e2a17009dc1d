#include "validation/validate.hpp"

#include "base/report.hpp"
#include "base/text.hpp"
#include "cli/common_flags.hpp"
#include "commands/commands.hpp"
#include "commands/validate_report.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {
namespace {

struct ValidateCommand {
  std::vector<Path> files;
  ValidateOptions options;
  Policy policy;
  int64_t most_kept = 5;
  bool json = false;
  bool list_rules = false;
  std::optional<Path> junit;
  bool overwrite = false;
};

/// A report is made anew by every run of a CI job, so an old report needs no -y.
Destination junit_destination(const ValidateCommand& command) {
  const Path& path = *command.junit;
  std::error_code ignored;
  const bool is_report =
      std::filesystem::is_regular_file(path, ignored) &&
      as_text(read_head(path, 128)).find("<testsuites name=\"vdmeta") != std::string_view::npos;
  return {path, is_report || command.overwrite, command.files};
}

int run_validate(const ValidateCommand& command) {
  if (command.list_rules) {
    print(rules_text());
    return 0;
  }
  if (command.files.empty()) fail_usage("name the files to check; see `vdmeta validate --help`");
  std::optional<OutputFile> junit;
  if (command.junit) junit.emplace(junit_destination(command));
  const bool prints_text = !command.json && !(command.junit && is_pipe(*command.junit));

  int status = 0;
  std::vector<FileReport> reports;
  for (const Path& path : command.files) {
    FileReport& report = reports.emplace_back(FileReport{path.string(),
                                                         0,
                                                         Findings(command.most_kept),
                                                         command.options.deep,
                                                         {},
                                                         command.options.target != nullptr,
                                                         manifest_path(path, {}).has_value()});
    try {
      report.frames = validate(path, command.options, report.findings);
      if (!report.passes(command.policy)) status = std::max(status, 1);
    } catch (const Error& error) {
      report.unreadable = error.what();
      report_error(error.what());
      status = static_cast<int>(Fault::input);
    }
    if (prints_text) print(report_text(report, command.policy));
  }
  if (command.json) print(report_json(reports, command.policy));
  if (junit) {
    junit->file().write(report_junit(reports, command.policy));
    junit->commit();
  }
  return status;
}

}  // namespace

Action define_validate(Flags& flags) {
  const auto command = std::make_shared<ValidateCommand>();
  flags.arguments("FILE", command->files, "Videos, sidecars, and packages or their manifests");
  add_target_flag(flags, command->options.target, "Also check that this device would play it");
  flags.flag("--deep", command->options.deep,
             "Decode, and check that the metadata describes these pixels");
  flags.flag("--strict", command->policy.strict, "Warnings fail too");
  flags.option("--waive", "RULE,RULE", "These rules never fail",
               [&policy = command->policy](const std::string& text) {
                 for (const std::string_view id : split(text, ',')) {
                   const std::optional<Rule> rule = rule_named(trim(id));
                   if (!rule)
                     fail_usage("--waive {} is not a rule; see `vdmeta validate --list-rules`", id);
                   policy.waived.insert(*rule);
                 }
               });
  flags.flag("--list-rules", command->list_rules, "Print each rule's id, severity and clause");
  flags.group("Output");
  flags.flag("--json", command->json, "Print JSON");
  flags.text("--junit", "FILE", command->junit, "Also write a JUnit XML report");
  flags.flag("-y,--overwrite", command->overwrite,
             "Let it replace a file that is not an earlier report");
  flags.number<int64_t>("--max-findings", "N", command->most_kept, 1, kLastFrame,
                        "List this many for each rule and file, and count the rest (default 5)");
  flags.group("Input");
  add_demux_flags(flags, command->options.demux);
  add_colour_flags(flags, command->options.colour);
  return [command] { return run_validate(*command); };
}

}  // namespace vdmeta
