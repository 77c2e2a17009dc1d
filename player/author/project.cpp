#include "author/project.hpp"

#include "authoring/solved_effects.hpp"
#include "base/error.hpp"
#include "base/report.hpp"
#include "solver/solver.hpp"

namespace vdmeta {
namespace {

/// The least time, for a file that is not there.
std::filesystem::file_time_type written_at(const Path& path) {
  std::error_code ignored;
  return std::filesystem::last_write_time(path, ignored);
}

bool is_there(const Path& path) {
  return written_at(path) != std::filesystem::file_time_type::min();
}

}  // namespace

Project::Project(ProjectFiles files, const v1::Effects& embedded)
    : files_(std::move(files)),
      journal_(files_.effects.string() + ".journal"),
      document_({}),
      recovered_(journal_.recover()),
      saved_time_(written_at(files_.effects)),
      solved_(std::make_shared<EffectSet>(
          is_there(files_.effects) ? read_effects(File::open(files_.effects)) : embedded)) {
  document_ = Document(solved_->description());
  saved_ = document_.content().SerializeAsString();
  if (recovered_ && recovered_->content().SerializeAsString() != saved_) {
    question_ = Question::recover;
  } else {
    journal_.clear();
  }
}

Project::~Project() {
  if (exporting_.is_busy()) note("waiting for the export to end");
  exporting_.wait();
  attempt([&] { exporting_.take(); });
  if (!has_unsaved_work_ && question_ != Question::recover) attempt([&] { journal_.clear(); });
  if (has_unsaved_work_)
    note("{}: the unsaved work is kept here, and will be offered back", journal_.path().string());
}

std::string Project::question_text() const {
  const std::string effects = files_.effects.filename().string();
  switch (question_) {
    case Question::recover:
      return fmt::format("The last run left unsaved work on {}. Recover it?", effects);
    case Question::save_before_quitting:
      return fmt::format("Save {} before quitting?", effects);
    case Question::replace_effects:
      return fmt::format("Another program has changed {}. Replace it?", effects);
    case Question::replace_export:
      return fmt::format("{} exists. Replace it?",
                         files_.exporting.output.path.filename().string());
    default:
      return "";
  }
}

bool Project::attempt(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    message_ = error.what();
    warn("{}", message_);
    return false;
  }
}

void Project::after_step(Journal::Step step) {
  is_stale_ = true;
  has_unsaved_work_ = document_.content().SerializeAsString() != saved_;
  message_.clear();
  attempt([&] { journal_.record(document_, step); });
}

bool Project::edit(const std::function<Change()>& make) {
  if (question_ != Question::none || !attempt([&] { document_.commit(make()); })) return false;
  after_step(Journal::Step::commit);
  return true;
}

void Project::undo() {
  if (question_ == Question::none && document_.undo()) after_step(Journal::Step::undo);
}

void Project::redo() {
  if (question_ == Question::none && document_.redo()) after_step(Journal::Step::redo);
}

void Project::save() {
  if (question_ != Question::none) return;
  wants_save_ = written_at(files_.effects) == saved_time_ || !is_there(files_.effects);
  if (!wants_save_) question_ = Question::replace_effects;
}

void Project::export_video() {
  if (question_ != Question::none || exporting_.is_busy()) return;
  wants_export_ = files_.exporting.output.overwrite || !is_there(files_.exporting.output.path);
  if (!wants_export_) question_ = Question::replace_export;
}

void Project::ask_to_quit() {
  wants_quit_ = !has_unsaved_work_ || wants_save_ || question_ == Question::save_before_quitting;
  if (!wants_quit_) question_ = Question::save_before_quitting;
}

void Project::answer(Answer reply) {
  const Question asked = std::exchange(question_, Question::none);
  const bool is_yes = reply == Answer::yes;
  if (asked == Question::recover && reply == Answer::cancel) {
    question_ = asked;
    wants_quit_ = true;
  } else if (asked == Question::recover && is_yes) {
    document_ = std::move(recovered_.value());
    is_stale_ = has_unsaved_work_ = true;
    if (document_.position() > 0) {
      const Change& last = document_.history()[document_.position() - 1];
      resumed_ = last.where ? last.where : last.after.keyframe;
    }
    message_ = "Recovered, with its history";
  } else if (asked == Question::save_before_quitting && is_yes) {
    save();
    wants_quit_ = wants_save_;
  } else if (reply == Answer::no &&
             (asked == Question::recover || asked == Question::save_before_quitting)) {
    attempt([&] { journal_.clear(); });
    has_unsaved_work_ = false;
    wants_quit_ = asked == Question::save_before_quitting;
  } else if (asked == Question::replace_effects) {
    wants_save_ = is_yes;
  } else if (asked == Question::replace_export) {
    wants_export_ = files_.exporting.output.overwrite = is_yes;
  }
}

void Project::write_effects() {
  if (!obstacle_.empty()) fail("not saved: {}", obstacle_);
  OutputFile output({files_.effects, true, {files_.exporting.input}});
  output.file().write(format_effects(document_.content()));
  output.commit();
  saved_ = document_.content().SerializeAsString();
  saved_time_ = written_at(files_.effects);
  has_unsaved_work_ = false;
  journal_.clear();
  message_ = "Saved " + files_.effects.filename().string();
  report("wrote", files_.effects.string());
}

void Project::start_export() {
  if (!obstacle_.empty()) fail("not exported: {}", obstacle_);
  message_ = "Exporting...";
  exporting_.start([job = files_.exporting, effects = solved_]() mutable {
    job.effects = effects->description();
    const int64_t frames = inject(job);
    report("wrote", job.output.path.string());
    return frames;
  });
}

void Project::poll() {
  journal_.sync();
  try {
    if (auto fresh = solving_.take()) {
      solved_ = std::move(*fresh);
      obstacle_.clear();
    }
  } catch (const Error& error) {
    obstacle_ = error.what();
    if (!is_stale_) message_ = "Undo this: " + obstacle_;
  }
  if (!solving_.is_busy() && std::exchange(is_stale_, false)) {
    solving_.start([effects = document_.content(), earlier = solved_]() mutable {
      solve_effects(effects, earlier->description());
      return std::make_shared<const EffectSet>(std::move(effects));
    });
  }
  const bool went_well = attempt([&] {
    if (exporting_.take()) {
      files_.exporting.output.overwrite = true;
      message_ = "Exported " + files_.exporting.output.path.filename().string();
    }
    if (!is_solving() && std::exchange(wants_save_, false)) write_effects();
    if (!is_solving() && std::exchange(wants_export_, false)) start_export();
  });
  if (!went_well) wants_quit_ = false;
}

}  // namespace vdmeta
