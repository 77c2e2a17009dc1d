#include "cuts/cut_list.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <sstream>
#include <utility>

#include "base/error.hpp"
#include "base/report.hpp"
#include "base/text.hpp"
#include "cuts/timecode.hpp"
#include "files/csv.hpp"
#include "files/text_reader.hpp"

namespace vdmeta {

namespace {

using Lines = std::vector<std::string>;

/// Shots by timecode, before it is known which timecode the film starts at.
struct TimedShots {
  double rate = 0;
  std::map<int64_t, std::string> starts;
  /// The frame of the timecode that the film starts at, unless it says otherwise.
  int64_t usual_origin = 0;
  bool drops = false;
  int highest_frame_field = 0;

  int64_t frame_of(Timecode code) {
    drops = code.drops = code.drops || drops;
    highest_frame_field = std::max(highest_frame_field, code.frames);
    return code.frame(rate);
  }
};

Lines words_of(const std::string& line) {
  std::istringstream stream(line);
  return {std::istream_iterator<std::string>(stream), {}};
}

/// A number, a reel, tracks, a transition, perhaps its length, and four timecodes.
bool is_event(const Lines& words) {
  constexpr size_t kLeastWords = 8;
  return words.size() >= kLeastWords && parse_integer(words[0]) &&
         std::all_of(words.end() - 4, words.end(),
                     [](const std::string& word) { return Timecode::parse(word).has_value(); });
}

/// Not sound alone, nor a title that is keyed over a picture.
bool is_picture_event(const Lines& words) {
  auto transition = words.end() - 5;
  if (parse_integer(*transition)) --transition;
  const bool is_background = lower_case(*transition) == "b" && lower_case(transition[-1]) == "k";
  if (is_background || lower_case(*transition) == "o") --transition;
  const std::string tracks = lower_case(transition[-1]);
  return (tracks == "b" || tracks.find('v') != std::string::npos) &&
         (is_background || !lower_case(*transition).starts_with('k') ||
          lower_case(*transition) == "kb");
}

/// Takes a comment's text as the name of a shot. A clip's name wins over any other.
void take_comment(std::string_view line, std::string& name) {
  const std::string_view text = trim(line.substr(1));
  const size_t label = lower_case(text).find("clip name:");
  if (label != std::string::npos) {
    name = trim(text.substr(text.find(':', label) + 1));
  } else if (name.empty()) {
    name = text;
  }
}

void read_edl(const Lines& lines, const std::string& name, TimedShots& shots) {
  std::string* last_name = nullptr;
  std::vector<int64_t> ends;
  for (size_t index = 0; index < lines.size(); ++index) {
    const std::string_view line = trim(lines[index]);
    const Lines words = words_of(lines[index]);
    const std::string lower = lower_case(line);
    const std::string place = fmt::format("{}: line {}", name, index + 1);
    // Any later one is about a source's timecode.
    if (lower.starts_with("fcm:") && ends.empty())
      shots.drops = lower.find("non") == std::string::npos;
    if (line.starts_with('*') && last_name != nullptr) take_comment(line, *last_name);
    if (words.empty() || !parse_integer(words[0])) continue;
    if (!is_event(words)) fail("{}: an event must end in four timecodes", place);
    last_name = nullptr;
    if (!is_picture_event(words)) continue;
    const auto frame_at = [&](ptrdiff_t from_end) {
      return within(
          place, [&] { return shots.frame_of(Timecode::parse(words.end()[-from_end]).value()); });
    };
    const int64_t start = frame_at(2);
    ends.push_back(frame_at(1));
    if (ends.back() < start) fail("{}: the event ends before it starts", place);
    last_name = &shots.starts[start];
  }
  if (ends.empty()) fail("{}: it has no video events", name);
  // A gap between events is a shot of black.
  const int64_t last = std::ranges::max(ends);
  for (const int64_t end : ends) {
    if (end < last) shots.starts.try_emplace(end);
  }
  shots.usual_origin = shots.starts.begin()->first;
}

/// The column that holds the cuts, or "" for a bare list.
std::string find_cut_column(const Lines& lines) {
  for (std::string line : lines) {
    std::ranges::replace_if(line, [](char c) { return c == ';' || c == '\t' || c == '"'; }, ',');
    Lines cells;
    for (const std::string_view cell : split(line, ',')) cells.push_back(lower_case(trim(cell)));
    for (const char* column : {"frame", "timecode"}) {
      if (std::ranges::find(cells, column) != cells.end()) return column;
    }
  }
  return "";
}

void read_csv(const Lines& lines, CutList& list, TimedShots& timed) {
  std::string column = find_cut_column(lines);
  std::string text = fmt::format("{}\n", fmt::join(lines, "\n"));
  const bool is_bare = column.empty();
  if (is_bare) column = "frame";
  const CsvTable table =
      is_bare ? CsvTable::one_column(File::in_memory(as_bytes(text), list.file_name), column)
              : CsvTable(File::in_memory(as_bytes(text), list.file_name), {column});
  std::optional<Timecode> earliest;
  for (size_t row = 0; row < table.rows(); ++row) {
    const std::string& cell = table.text(row, column);
    const std::string name = table.has_column("name") ? table.text(row, "name") : "";
    if (const std::optional<Timecode> code = Timecode::parse(cell)) {
      timed.starts[within(table.place(row), [&] { return timed.frame_of(*code); })] = name;
      if (!earliest || code->hours < earliest->hours) earliest = code;
      continue;
    }
    if (column != "frame" || (is_bare && !parse_number(cell)))
      fail(
          "{}: \"{}\" is not a {}timecode such as 01:00:12:05; a header, if there is one, must "
          "name the column frame or timecode",
          table.place(row), cell, column == "frame" ? "frame number or a " : "");
    const double frame = table.number(row, column, 0, 1e12);
    if (frame != std::floor(frame))
      fail("{}: the frame {} is not a whole number", table.place(row), cell);
    list.shots[static_cast<int64_t>(frame)] = name;
  }
  if (earliest) timed.usual_origin = timed.frame_of({earliest->hours});
}

void place_on_film(TimedShots& timed, const std::string& first_timecode, CutList& list) {
  constexpr double kLongestFirstShotSeconds = 1800;
  constexpr size_t kEnoughToTell = 12;
  int64_t origin = timed.usual_origin;
  const std::optional<Timecode> own = Timecode::parse(first_timecode);
  const std::optional<int64_t> start =
      own ? std::optional(within("the film's timecode", [&] { return timed.frame_of(*own); }))
          : std::nullopt;
  if (start && *start <= timed.starts.rbegin()->first &&
      static_cast<double>(timed.starts.begin()->first - *start) <
          kLongestFirstShotSeconds * timed.rate) {
    origin = *start;
  } else if (start) {
    warn(
        "{}: the film's timecode, {}, is far from this list's, so the film is taken to start where "
        "the list does",
        list.file_name, first_timecode);
  } else if (origin != 0) {
    note("{}: the film has no timecode, so it is taken to start where the list does",
         list.file_name);
  }
  if (timed.rate > 40 && timed.starts.size() >= kEnoughToTell &&
      timed.highest_frame_field < timed.rate / 2)
    warn(
        "{}: its timecodes seem to count half of the film's {:.5g} frames a second; export it at "
        "the film's rate",
        list.file_name, timed.rate);
  for (const auto& [frame, name] : timed.starts)
    list.shots[std::max<int64_t>(frame - origin, 0)] = name;
}

}  // namespace

void CutList::shift(int64_t frames) {
  for (auto& [frame, name] : std::exchange(shots, {})) shots[frame + frames] = std::move(name);
}

void CutList::check_length(int64_t frames) const {
  const auto late = shots.lower_bound(frames);
  if (late == shots.end()) return;
  warn("{}: {} from frame {} on would be past the film's {}; check that the list is for this film",
       file_name, counted(std::distance(late, shots.end()), "cut"), late->first,
       counted(frames, "frame"));
}

CutList read_cut_list(File file, double frames_per_second, const std::string& first_timecode) {
  constexpr int64_t kMostBytes = 64 << 20;
  CutList list{{}, file.name()};
  TextReader reader(std::move(file));
  Lines lines;
  while (std::optional<std::string> line = reader.get_line()) {
    if (reader.position() > kMostBytes)
      fail("{}: it is too large to be a list of cuts", list.file_name);
    lines.push_back(std::move(*line));
  }
  TimedShots timed{frames_per_second};
  const auto is_of_edl = [](const std::string& line) {
    return lower_case(trim(line)).starts_with("fcm:") || is_event(words_of(line));
  };
  if (extension_of(list.file_name) == ".edl" || std::ranges::any_of(lines, is_of_edl)) {
    read_edl(lines, list.file_name, timed);
  } else {
    read_csv(lines, list, timed);
  }
  if (!timed.starts.empty()) place_on_film(timed, first_timecode, list);
  return list;
}

}  // namespace vdmeta
