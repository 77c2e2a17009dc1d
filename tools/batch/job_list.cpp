#include "batch/job_list.hpp"

#include <map>
#include <set>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "batch/plan.hpp"
#include "cli/suggestion.hpp"
#include "files/csv.hpp"
#include "files/json_stream.hpp"
#include "input/file_sequence.hpp"
#include "mux/muxer.hpp"

namespace vdmeta {
namespace {

namespace fs = std::filesystem;

/// The flags of `encode`, without their dashes.
const std::vector<std::string>& setting_names() {
  static const std::vector<std::string> names = [] {
    PackageJob unused;
    std::function<bool()> is_package;
    std::vector<std::string> all =
        long_flag_names([&](Flags& flags) { is_package = add_batch_job_flags(flags, unused); });
    all.insert(all.end(), {"input", "output"});
    return all;
  }();
  return names;
}

/// Takes one of a job's settings. Paths in it start from `base`.
void take_setting(BatchEntry& entry, Arguments& arguments, std::string key, std::string value,
                  const Path& base) {
  key = lower_case(trim(key));
  key.erase(0, key.find_first_not_of('-'));
  std::ranges::replace_if(key, [](char c) { return c == '_' || c == ' '; }, '-');
  if (key.empty() || key == "comment" || key == "$schema") return;
  if (std::ranges::count(setting_names(), key) == 0) {
    const std::string hint = suggestion(key, setting_names());
    const std::string message = fmt::format(
        "the column or key \"{}\" is not known{} The settings are input, output, comment and the "
        "flags of `vdmeta encode` and `vdmeta package`",
        key, hint.empty() ? "." : hint);
    if (value.empty()) report_once("warning", message);
    if (!value.empty()) entry.fault = message;
    return;
  }
  if (value.empty()) return;
  if (value.find('\0') != std::string::npos) fail("{} holds a null character", key);
  if (key == "input") {
    entry.input = base / value;
  } else if (key == "output") {
    entry.output = value;
  } else if (is_path_flag(key)) {
    arguments.push_back(fmt::format("--{}={}", key, (base / value).string()));
  } else {
    std::string pointed = value;
    std::ranges::replace(pointed, ',', '.');
    const bool has_decimal_comma =
        key != "rotation" && key != "lens-circle" && key != "quantiles" && parse_number(pointed);
    arguments.push_back(fmt::format("--{}={}", key, has_decimal_comma ? pointed : value));
  }
}

void take_json_settings(BatchEntry& entry, Arguments& arguments, const Json& object,
                        const Path& base) {
  if (!object.is_object())
    fail("a job and the defaults are objects, such as {{\"input\": \"a.exr\", \"crf\": 18}}");
  const auto text = [](const Json& value) {
    return value.is_string() ? value.get<std::string>() : value.dump();
  };
  for (const auto& item : object.items()) {
    const Json& value = item.value();
    const std::string key = lower_case(item.key());
    if (key == "options") {
      take_json_settings(entry, arguments, value, base);
    } else if (value.is_array()) {
      std::vector<std::string> parts;
      for (const Json& part : value) parts.push_back(text(part));
      if (!key.starts_with("high")) parts = {fmt::format("{}", fmt::join(parts, ","))};
      for (const std::string& part : parts) take_setting(entry, arguments, key, part, base);
    } else if (!value.is_null()) {
      take_setting(entry, arguments, key, text(value), base);
    }
  }
}

std::vector<BatchEntry> read_json_job_list(const Path& path, const Path& base) {
  JsonStream stream(File::open(path));
  const Json document = stream.value();
  stream.expect_end();
  return within(path.string(), [&] {
    Json jobs = document.is_array() ? document : Json();
    BatchEntry shared;
    const Json keys = document.is_object() ? document : Json::object();
    for (const auto& item : keys.items()) {
      const std::string key = lower_case(trim(item.key()));
      if (key == "jobs") {
        jobs = item.value();
      } else if (key == "defaults") {
        take_json_settings(shared, shared.defaults, item.value(), base);
      } else if (key != "comment" && key != "$schema") {
        fail("{} is not a known key; the keys here are defaults and jobs", key);
      }
    }
    if (!jobs.is_array()) fail("there is no \"jobs\" array");
    std::vector<BatchEntry> entries;
    for (const Json& job : jobs) {
      BatchEntry& entry = entries.emplace_back(shared);
      try {
        take_json_settings(entry, entry.options, job.is_string() ? Json{{"input", job}} : job,
                           base);
      } catch (const Error& error) {
        entry.fault = error.what();
      }
    }
    return entries;
  });
}

/// A row whose input is "*" holds defaults for the rows below it.
std::vector<BatchEntry> read_csv_job_list(const Path& path, const Path& base) {
  const CsvTable table(File::open(path), {"input"});
  std::vector<BatchEntry> entries;
  BatchEntry shared;
  for (size_t row = 0; row < table.rows(); ++row) {
    const bool is_defaults = table.text(row, "input") == "*";
    BatchEntry entry = shared;
    for (const std::string& column : table.columns())
      take_setting(entry, is_defaults ? shared.defaults : entry.options, column,
                   table.text(row, column), base);
    if (is_defaults) shared.fault = entry.fault;
    if (!is_defaults) entries.push_back(entry);
  }
  return entries;
}

/// Each video, each still, each sequence named as in "shot.0001.exr", and each folder.
std::vector<BatchEntry> read_folder(const Path& folder, const Path& output_folder) {
  static const std::set<std::string> other_videos = {".mxf", ".avi", ".ivf", ".mpg", ".nut"};
  std::set<Path> inputs;
  std::map<Path, std::vector<Path>> sequences;
  std::error_code error;
  for (const fs::directory_entry& item : fs::directory_iterator(folder, error)) {
    const Path& path = item.path();
    std::error_code ignored;
    if (path.filename().string().starts_with('.') || fs::equivalent(path, output_folder, ignored))
      continue;
    const std::string stem = path.stem().string();
    const size_t digits = stem.size() - (stem.rfind('.') + 1);
    if (has_picture_extension(path) && parse_integer(stem.substr(stem.size() - digits))) {
      sequences[folder / (stem.substr(0, stem.size() - digits) + "#" + path.extension().string())]
          .push_back(path);
    } else if (item.is_directory(ignored) || has_picture_extension(path) || container_named(path) ||
               other_videos.contains(extension_of(path))) {
      inputs.insert(path);
    }
  }
  if (error) fail("{}: cannot list: {}", folder.string(), error.message());
  for (auto [pattern, files] : sequences) {
    // The shortest name has the padding.
    const Path shortest =
        std::ranges::min(files, {}, [](const Path& file) { return file.string().size(); });
    std::string name = pattern.string();
    name.insert(name.rfind('#'), shortest.string().size() - name.size(), '#');
    inputs.insert(files.size() == 1 ? shortest : Path(name));
  }
  std::vector<BatchEntry> entries;
  entries.reserve(inputs.size());
  for (const Path& input : inputs) entries.push_back({input});
  return entries;
}

/// Without its extension, or its place for a number.
std::string title_of(const Path& given) {
  const Path input = given.has_filename() ? given : given.parent_path();
  std::error_code ignored;
  if (fs::is_directory(input, ignored)) return input.filename().string();
  const auto numbered =
      fs::exists(input, ignored) ? std::nullopt : NumberedName::parse(input.filename());
  if (!numbered) return input.stem().string();
  const std::string prefix =
      numbered->prefix.substr(0, numbered->prefix.find_last_not_of("._- ") + 1);
  return prefix.empty() ? input.parent_path().filename().string() : prefix;
}

void name_outputs(std::vector<BatchEntry>& entries, const std::string& extension) {
  std::map<std::string, int> uses;
  for (const BatchEntry& entry : entries)
    uses[title_of(entry.input)] += static_cast<int>(entry.output.empty());
  std::set<Path> taken;
  for (BatchEntry& entry : entries) {
    if (entry.input.empty() && entry.fault.empty()) entry.fault = "the job has no input";
    if (entry.output.empty()) {
      const std::string title = title_of(entry.input);
      entry.output = fmt::format(
          "{}{}.{}", title, uses[title] > 1 ? entry.input.extension().string() : "", extension);
    }
    entry.output = entry.output.lexically_normal();
    if (!entry.fault.empty()) continue;
    if (entry.output.is_absolute() || entry.output.begin()->string().starts_with('.')) {
      entry.fault = "its output must be a name inside the output folder, and not a hidden one";
    } else if (!taken.insert(entry.output).second) {
      entry.fault = "an earlier job has the same output; give it one of its own";
    }
  }
}

}  // namespace

Arguments with_absolute_paths(Arguments arguments) {
  for (std::string& argument : arguments) {
    const size_t value = argument.find('=') + 1;
    if (is_path_flag(std::string_view(argument).substr(2, value - 3)))
      argument.replace(value, std::string::npos, fs::absolute(argument.substr(value)).string());
  }
  return arguments;
}

std::vector<BatchEntry> read_batch(const Path& source, const Path& output_folder,
                                   const std::string& extension) {
  const Path whole = fs::absolute(source).lexically_normal();
  std::error_code ignored;
  std::vector<BatchEntry> entries;
  if (fs::is_directory(whole, ignored)) {
    if (fs::equivalent(whole, output_folder, ignored))
      fail_usage("{}: the outputs would become inputs; choose another folder for them",
                 source.string());
    entries = read_folder(whole, output_folder);
  } else {
    entries = (extension_of(source) == ".json" ? read_json_job_list : read_csv_job_list)(
        source, whole.parent_path());
  }
  if (entries.empty()) fail("{}: there is nothing to encode", source.string());
  name_outputs(entries, extension);
  return entries;
}

}  // namespace vdmeta
