#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files/file.hpp"
#include "files/text_reader.hpp"

namespace vdmeta {

/// A CSV file as spreadsheets save it: any encoding that TextReader knows, any of three
/// separators, title lines above the header, blank rows, and columns in any order or case.
class CsvTable {
 public:
  /// The header is the first line that has every one of `required`, which are in lower case.
  CsvTable(File file, const std::vector<std::string_view>& required);

  /// A file with no header, and one value to a line.
  static CsvTable one_column(File file, std::string name);

  [[nodiscard]] size_t rows() const { return rows_.size(); }
  /// The columns' names, in lower case.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] bool has_column(std::string_view column) const;
  [[nodiscard]] const std::string& text(size_t row, std::string_view column) const;
  /// The cell as a number from `low` to `high`. A decimal comma is understood.
  [[nodiscard]] double number(size_t row, std::string_view column, double low, double high) const;
  /// "file: line N", for messages.
  [[nodiscard]] std::string place(size_t row) const;

 private:
  struct Row {
    int64_t line;
    std::vector<std::string> cells;
  };
  CsvTable() = default;
  bool take_header(std::string_view line, const std::vector<std::string_view>& required);
  void take_row(std::string_view line, int64_t number);

  std::string name_;
  char separator_ = ',';
  std::vector<std::string> columns_;
  std::vector<Row> rows_;
};

}  // namespace vdmeta
