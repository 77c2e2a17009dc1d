#pragma once

#include "author/journal.hpp"
#include "effects/field.hpp"
#include "operations/inject.hpp"

namespace vdmeta {

struct ProjectFiles {
  /// It need not exist.
  Path effects;
  /// All but its effects.
  InjectJob exporting;
};

/// What the project waits to be told.
enum class Question { none, recover, save_before_quitting, replace_effects, replace_export };
enum class Answer { yes, no, cancel };

/// A document with its files and its solved weights. Solving and exporting run on other threads.
/// What goes wrong after it is open becomes its message.
class Project {
 public:
  /// `embedded` are the film's own effects, which are the start where there is no file.
  Project(ProjectFiles files, const v1::Effects& embedded);
  ~Project();
  Project(const Project&) = delete;
  Project& operator=(const Project&) = delete;

  [[nodiscard]] const Document& document() const { return document_; }
  /// The newest content that has been solved.
  [[nodiscard]] const std::shared_ptr<const EffectSet>& solved() const { return solved_; }
  [[nodiscard]] bool is_solving() const { return is_stale_ || solving_.is_busy(); }
  [[nodiscard]] bool is_busy() const {
    return is_solving() || wants_save_ || wants_export_ || exporting_.is_busy();
  }
  [[nodiscard]] bool needs_poll() const { return is_busy() || journal_.needs_sync(); }
  [[nodiscard]] bool has_unsaved_work() const { return has_unsaved_work_; }
  [[nodiscard]] bool has_quit() const { return wants_quit_ && !is_busy(); }
  [[nodiscard]] const std::string& message() const { return message_; }
  [[nodiscard]] Question question() const { return question_; }
  [[nodiscard]] std::string question_text() const;

  /// Where the last edit of recovered work was made. It is given once.
  std::optional<v1::Keyframe> take_resumed() { return std::exchange(resumed_, std::nullopt); }
  void say(std::string message) { message_ = std::move(message); }
  /// Commits the change that `make` returns. False if there was none.
  bool edit(const std::function<Change()>& make);
  void undo();
  void redo();
  void save();
  void export_video();
  /// Asked a second time, it quits, and leaves unsaved work in the journal.
  void ask_to_quit();
  void answer(Answer reply);
  /// Starts and ends the work of the other threads.
  void poll();

 private:
  bool attempt(const std::function<void()>& work);
  void after_step(Journal::Step step);
  void write_effects();
  void start_export();

  ProjectFiles files_;
  Journal journal_;
  Document document_;
  std::optional<Document> recovered_;
  std::optional<v1::Keyframe> resumed_;
  std::string saved_;
  std::filesystem::file_time_type saved_time_;
  std::shared_ptr<const EffectSet> solved_;
  bool is_stale_ = false;
  /// Why the content cannot be solved, if it cannot.
  std::string obstacle_;
  bool has_unsaved_work_ = false;
  bool wants_save_ = false;
  bool wants_export_ = false;
  bool wants_quit_ = false;
  Question question_ = Question::none;
  std::string message_;
  IdleTask<std::shared_ptr<const EffectSet>> solving_;
  IdleTask<int64_t> exporting_;
};

}  // namespace vdmeta
