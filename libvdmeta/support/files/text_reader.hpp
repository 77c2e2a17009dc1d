#pragma once

#include <optional>
#include <string>

#include "files/file.hpp"

namespace vdmeta {

/// Streams a file as UTF-8. It drops a byte-order mark and converts UTF-16.
class TextReader {
 public:
  explicit TextReader(File file);

  [[nodiscard]] const std::string& name() const { return file_.name(); }
  [[nodiscard]] double fraction_read() const { return file_.fraction_read(); }
  /// The line of the next byte, from 1.
  [[nodiscard]] int64_t line() const { return line_; }
  /// How many bytes of the file have been decoded.
  [[nodiscard]] int64_t position() const {
    return position_ - std::ssize(undecoded_) - std::ssize(decoded_);
  }
  /// The next byte, or EOF.
  int get();
  /// Gives the next byte, and leaves it unread.
  int peek();
  /// The next line without its end, which may be LF, CRLF or CR.
  std::optional<std::string> get_line();

 private:
  enum class Encoding { utf8, utf16_little, utf16_big };
  int get_raw();
  int get_utf16_unit();
  void decode_next();

  File file_;
  Encoding encoding_ = Encoding::utf8;
  std::string undecoded_;  // both are stacks: the next byte is last
  std::string decoded_;
  int64_t line_ = 1;
  int64_t position_ = 0;
};

}  // namespace vdmeta
