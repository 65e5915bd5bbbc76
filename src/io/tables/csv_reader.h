#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/line_reader.h"

namespace mmsm {

/// Whether a column of this name holds words for the reader, and no data.
bool is_remark_column(std::string_view name);

/// Such as 1.000 or 12,500: one or a thousand, depending on who saved it.
bool may_be_grouped(std::string_view text, char mark);

/// Reads a table as editors, spreadsheets and data-frame libraries save it: with any separator,
/// quotes, title lines, comments, empty rows and a column of row numbers.
class CsvReader {
 public:
  /// Looks for a header that has all the `required` columns. See found().
  CsvReader(const std::string& path, const std::vector<std::string>& required);
  /// Or for the first line that `suits` takes for a header. Its names may repeat.
  CsvReader(const std::string& path, const std::function<bool(const CsvReader&)>& suits);

  void require_distinct_names() const;
  /// ' ' stands for any run of blanks.
  [[nodiscard]] char separator() const { return separator_; }
  /// As the file has it.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_fields_; }
  [[nodiscard]] bool found() const { return !names_.empty(); }
  /// Lower case, with '_' for spaces. Row-number columns have an empty name.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// -1 if there is no such column.
  [[nodiscard]] Index column(std::string_view name) const;

  /// Moves to the next row that holds data.
  bool next();
  /// Whether the row has fewer fields than the header.
  [[nodiscard]] bool short_row() const { return short_row_; }
  /// Empty for column -1.
  [[nodiscard]] std::string_view text(Index column) const;
  [[nodiscard]] Index whole(Index column) const;
  /// Nothing if the cell is empty or NA.
  [[nodiscard]] std::optional<double> real(Index column) const;

  [[nodiscard]] const LineReader& lines() const { return lines_; }

 private:
  /// Returns false if the line ends inside quotes.
  bool split_fields(std::string_view line);
  /// Reads on if a quoted field holds a line end.
  void split_record(std::string_view line);
  void take_header(std::string_view line);
  void fit_to_header();
  [[nodiscard]] std::string with_decimal_point(Index column) const;
  [[noreturn]] void refuse(Index column, std::string_view why) const;

  LineReader lines_;
  char separator_ = ',';
  std::vector<std::string> names_;
  std::vector<std::string> header_fields_;
  std::vector<std::string_view> fields_;
  std::string unquoted_;
  std::string joined_;
  Index rows_ = 0;
  /// R's write.table() gives row names no header field.
  bool unnamed_row_numbers_ = false;
  bool short_row_ = false;
};

}  // namespace mmsm
