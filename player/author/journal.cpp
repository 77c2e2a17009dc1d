#include "author/journal.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include "base/error.hpp"
#include "base/text.hpp"
#include "json/message_json.hpp"
#include "payload/check.hpp"
#include "payload/effect_parameters.hpp"

namespace vdmeta {
namespace {

constexpr int kJournalVersion = 1;

File open_locked(const Path& path) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0)
    fail("{}: cannot keep a journal: {}; name a file in a writable folder with --effects",
         path.string(), system_error_text());
  File file(descriptor, "rb", path.string());
  if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    fail("{}: another editor has these effects open; close it first", path.string());
  return file;
}

Json state_to_json(const Change::State& state) {
  Json json = Json::object();
  if (state.track) json["track"] = to_json(*state.track);
  if (state.keyframe) json["keyframe"] = to_json(*state.keyframe);
  return json;
}

Change::State state_from_json(const Json& json) {
  Change::State state;
  if (json.contains("track")) from_json(json["track"], state.track.emplace());
  if (json.contains("keyframe")) from_json(json["keyframe"], state.keyframe.emplace());
  return state;
}

std::string line_of(const Change& change) {
  Json json{{"step", "commit"},
            {"track", change.at.track},
            {"index", change.at.index},
            {"before", state_to_json(change.before)},
            {"after", state_to_json(change.after)}};
  if (change.rewrite)
    json["rewrite"] = {to_json(change.rewrite->before), to_json(change.rewrite->after)};
  if (change.where) json["where"] = to_json(*change.where);
  return json.dump() + '\n';
}

Change change_from_json(const Json& line) {
  Change change{{line.at("track"), line.at("index")},
                state_from_json(line.at("before")),
                state_from_json(line.at("after"))};
  if (line.contains("rewrite")) {
    Change::Rewrite& rewrite = change.rewrite.emplace();
    from_json(line["rewrite"].at(0), rewrite.before);
    from_json(line["rewrite"].at(1), rewrite.after);
  }
  if (line.contains("where")) from_json(line["where"], change.where.emplace());
  return change;
}

constexpr const char* kUndoLine = "{\"step\":\"undo\"}\n";
constexpr const char* kRedoLine = "{\"step\":\"redo\"}\n";

std::string lines_of(const Document& document) {
  std::string lines =
      Json{{"step", "open"}, {"version", kJournalVersion}, {"effects", to_json(document.origin())}}
          .dump() +
      '\n';
  for (const Change& change : document.history()) lines += line_of(change);
  for (size_t undone = document.position(); undone < document.history().size(); ++undone)
    lines += kUndoLine;
  return lines;
}

void replay(const Json& line, std::optional<Document>& document) {
  const std::string step = line.at("step");
  if (step == "open") {
    if (line.at("version") != kJournalVersion) fail("it is from a later release");
    v1::Effects origin;
    from_json(line.at("effects"), origin);
    if (const auto problem = check_fields(origin)) fail("{}", problem->message);
    if (const auto problem = check_effect_values(origin, false)) fail("{}", problem->message);
    document.emplace(std::move(origin));
  } else if (document && step == "commit") {
    document->commit(change_from_json(line));
  } else if (!document ||
             !((step == "undo" && document->undo()) || (step == "redo" && document->redo()))) {
    fail("the step does not fit those before it");
  }
}

}  // namespace

Journal::Journal(Path path) : path_(std::move(path)), file_(open_locked(path_)) {}

Journal::~Journal() {
  std::error_code ignored;
  if (std::filesystem::file_size(path_, ignored) == 0) std::filesystem::remove(path_, ignored);
}

std::optional<Document> Journal::recover() {
  Bytes bytes(file_.size());
  file_.read(bytes);
  std::vector<std::string_view> lines = split(as_text(bytes), '\n');
  bytes_ = std::ssize(bytes) - std::ssize(lines.back());
  lines.pop_back();
  std::optional<Document> document;
  for (size_t index = 0; index < lines.size(); ++index) {
    try {
      check_json_limits(lines[index], 16, 16);
      replay(Json::parse(lines[index]), document);
    } catch (const std::exception& error) {
      fail("{}: line {}: {}; remove the lines from there on to recover the rest", path_.string(),
           index + 1, error.what());
    }
  }
  is_in_step_ = document.has_value();
  return document;
}

void Journal::append(const std::string& lines) {
  const int descriptor = file_.descriptor();
  if (ftruncate(descriptor, bytes_) != 0 ||
      pwrite(descriptor, lines.data(), lines.size(), bytes_) != std::ssize(lines))
    fail("{}: the edit is made, but cannot be journalled; is the disk full?", path_.string());
  bytes_ += std::ssize(lines);
  needs_sync_ = true;
}

void Journal::record(const Document& document, Step step) {
  // After a failure, the whole document is written again, behind what is still good.
  if (!std::exchange(is_in_step_, false)) {
    append(lines_of(document));
  } else if (step == Step::commit) {
    append(line_of(document.history().back()));
  } else {
    append(step == Step::undo ? kUndoLine : kRedoLine);
  }
  is_in_step_ = true;
}

void Journal::clear() {
  is_in_step_ = false;
  bytes_ = 0;
  append("");
}

void Journal::sync() {
  syncing_.take();
  if (!syncing_.is_busy() && std::exchange(needs_sync_, false))
    syncing_.start([descriptor = file_.descriptor()] { return fdatasync(descriptor); });
}

}  // namespace vdmeta
