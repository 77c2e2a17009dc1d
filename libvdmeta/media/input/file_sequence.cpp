#include "input/file_sequence.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/text.hpp"

namespace vdmeta {
namespace {

namespace fs = std::filesystem;
constexpr std::string_view kDigits = "0123456789";
using Frames = std::map<int64_t, Path>;

std::vector<Path> files_in(const Path& folder) {
  std::error_code error;
  std::vector<Path> files;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    files.push_back(folder / entry.path().filename());
  }
  if (error) fail("{}: cannot list: {}", folder.string(), error.message());
  return files;
}

void add_frame(Frames& frames, int64_t number, const Path& file) {
  const auto [other, added] = frames.emplace(number, file);
  if (!added) {
    fail("{} and {} are both frame {}; remove one", other->second.string(), file.string(), number);
  }
}

Frames match_name(const Path& path, const NumberedName& name) {
  Frames frames;
  for (const Path& file : files_in(path.parent_path())) {
    const std::string text = file.string();
    const size_t fixed = name.prefix.size() + name.suffix.size();
    if (text.size() <= fixed) continue;
    const auto number = parse_integer(text.substr(name.prefix.size(), text.size() - fixed));
    if (!number) continue;
    // Some programs count a minus sign among the digits, and some do not.
    const NumberedName wider{name.prefix, name.digits + (*number < 0 ? 1 : 0), name.suffix};
    if (name.with(*number) == text || wider.with(*number) == text) add_frame(frames, *number, file);
  }
  if (frames.empty()) fail("{}: no file has this name, with or without a number", path.string());
  return frames;
}

Frames match_folder(const Path& folder) {
  std::map<std::string, Frames> sequences;
  for (const Path& file : files_in(folder)) {
    const std::string stem = file.stem().string();
    const size_t last = stem.find_last_of(kDigits);
    if (stem.starts_with('.') || last == std::string::npos) continue;
    size_t first = stem.find_last_not_of(kDigits, last) + 1;
    // In "shot-001" the dash parts the number from the name. In "shot.-001" it is a sign.
    if (first > 0 && stem[first - 1] == '-' &&
        (first == 1 || std::string_view("._- ").find(stem[first - 2]) != std::string_view::npos))
      --first;
    const auto number = parse_integer(stem.substr(first, last + 1 - first));
    if (!number || !has_picture_extension(file)) continue;
    const std::string pattern =
        stem.substr(0, first) + "#" + stem.substr(last + 1) + file.extension().string();
    add_frame(sequences[pattern], *number, file);
  }
  if (sequences.empty()) fail("{}: the folder has no numbered pictures", folder.string());
  if (sequences.size() > 1) {
    fail("{}: the folder has several sequences, such as {} and {}; name one, as in name.####.exr",
         folder.string(), sequences.begin()->first, sequences.rbegin()->first);
  }
  return sequences.begin()->second;
}

}  // namespace

std::optional<NumberedName> NumberedName::parse(const Path& path) {
  const std::string text = path.string();
  const size_t name_start = text.size() - path.filename().string().size();
  // The last place wins, so that a name such as "50%d" or "take#2" may come before it.
  for (size_t end = text.size(); end > name_start; --end) {
    if (text[end - 1] == '#') {
      const size_t begin = text.find_last_not_of('#', end - 1) + 1;
      return NumberedName{text.substr(0, begin), end - begin, text.substr(end)};
    }
    if (text[end - 1] != 'd' || end < 2) continue;
    const size_t percent = text.find_last_not_of(kDigits, end - 2);
    if (percent == std::string::npos || text[percent] != '%' || end - percent > 4) continue;
    const int64_t digits = parse_integer(text.substr(percent + 1, end - percent - 2)).value_or(1);
    return NumberedName{text.substr(0, percent), static_cast<size_t>(digits), text.substr(end)};
  }
  return std::nullopt;
}

std::string NumberedName::with(int64_t number) const {
  return fmt::format("{}{:0{}}{}", prefix, number, digits, suffix);
}

bool has_picture_extension(const Path& path) {
  static const std::set<std::string> pictures = {".exr",  ".hdr",  ".pic",  ".png",  ".tif",
                                                 ".tiff", ".jpg",  ".jpeg", ".heic", ".heif",
                                                 ".hif",  ".avif", ".dpx"};
  return pictures.contains(extension_of(path));
}

bool names_sequence(const Path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  return fs::is_directory(status) || (!fs::exists(status) && NumberedName::parse(path));
}

std::vector<Path> list_sequence(const Path& path) {
  std::error_code ignored;
  const std::optional<NumberedName> name = NumberedName::parse(path);
  const Frames frames =
      name && !fs::is_directory(path, ignored) ? match_name(path, *name) : match_folder(path);
  std::vector<Path> files;
  std::vector<std::string> gaps;
  int64_t expected = frames.begin()->first;
  for (const auto& [number, file] : frames) {
    if (number == expected + 1) gaps.push_back(std::to_string(expected));
    if (number > expected + 1) gaps.push_back(fmt::format("{} to {}", expected, number - 1));
    files.push_back(file);
    expected = number + 1;
  }
  constexpr size_t kMostNamed = 20;
  if (gaps.size() > kMostNamed) {
    gaps[kMostNamed] = fmt::format("and {} more gaps", gaps.size() - kMostNamed);
    gaps.resize(kMostNamed + 1);
  }
  if (!gaps.empty()) {
    fail("{}: the sequence lacks frame {}; supply them, or renumber the files", path.string(),
         fmt::join(gaps, ", "));
  }
  return files;
}

std::optional<NumberedName> numbered_output(const Path& path) {
  const std::optional<NumberedName> name = NumberedName::parse(path);
  const bool is_in_word =
      name && name->digits <= 1 && std::isalnum(static_cast<unsigned char>(name->suffix[0])) != 0;
  return is_in_word ? std::nullopt : name;
}

}  // namespace vdmeta
