#pragma once

#include "author/document.hpp"
#include "files/file.hpp"
#include "tasks/idle_task.hpp"

namespace vdmeta {

/// Unsaved work on disk, as lines of JSON: a document's origin, and then each step. It is also the
/// lock that keeps a second editor off the same effects. An empty one is removed on closing.
class Journal {
 public:
  enum class Step { commit, undo, redo };

  explicit Journal(Path path);
  ~Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  [[nodiscard]] const Path& path() const { return path_; }
  /// What an earlier run left, with its history. A last line that was cut short is dropped.
  std::optional<Document> recover();
  /// Notes the step that the document has just taken. It is in the kernel's hands on return.
  void record(const Document& document, Step step);
  void clear();
  /// Brings what was recorded to the disk itself, without waiting.
  void sync();
  [[nodiscard]] bool needs_sync() const { return needs_sync_; }

 private:
  void append(const std::string& lines);

  Path path_;
  File file_;
  /// The length of the file's complete lines.
  int64_t bytes_ = 0;
  /// Whether those lines end at the document's last step but one.
  bool is_in_step_ = false;
  bool needs_sync_ = false;
  IdleTask<int> syncing_;
};

}  // namespace vdmeta
