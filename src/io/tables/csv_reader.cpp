#include "io/tables/csv_reader.h"

#include <algorithm>
#include <array>

#include "core/error.h"
#include "core/limits.h"
#include "core/text.h"

namespace mmsm {
namespace {

constexpr Index most_title_lines = 100;

std::string column_name(std::string_view field) {
  if (field.starts_with('#')) field = trimmed(field.substr(1));  // numpy.savetxt's header
  std::string name = lower_case(field);
  std::replace(name.begin(), name.end(), ' ', '_');
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

/// What pandas, R and people call a column of row numbers.
bool names_row_numbers(const std::string& name, bool first) {
  return name.starts_with("unnamed:") || name == "index" || name == "...1" ||
         (first && (name == "row" || name == "row_number" || name == "x" || name == "no" ||
                    name == "no." || name == "level_0"));
}

/// A spreadsheet's error values also start with '#', and their rows must not vanish.
bool is_comment(std::string_view line) {
  constexpr std::array errors{"#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"};
  return line == "\x1A" || (line.starts_with('#') &&
                            std::none_of(errors.begin(), errors.end(), [&](const char* error) {
                              return line.starts_with(error);
                            }));
}

}  // namespace

bool may_be_grouped(std::string_view text, char mark) {
  const std::size_t at = text.find(mark);
  return at != std::string_view::npos && at >= 1 && at <= 3 && text.size() == at + 4 &&
         text.front() != '0' && text.find_first_of("eE") == std::string_view::npos;
}

bool is_remark_column(std::string_view name) {
  std::string word = lower_case(name);
  if (word.ends_with('s')) word.pop_back();
  return word == "remark" || word == "note" || word == "comment" || word == "description" ||
         word == "label";
}

CsvReader::CsvReader(const std::string& path, const std::vector<std::string>& required)
    : CsvReader(path, [&](const CsvReader& csv) {
        // A sentence that mentions the one required word is no header, and paths may hold spaces.
        return (csv.separator_ != ' ' || required.size() != 1) &&
               std::ranges::all_of(required,
                                   [&](const std::string& name) { return csv.column(name) >= 0; });
      }) {
  require_distinct_names();
}

CsvReader::CsvReader(const std::string& path, const std::function<bool(const CsvReader&)>& suits)
    : lines_(path) {
  while (lines_.line_number() < most_title_lines) {
    const std::optional<std::string_view> line = lines_.next();
    if (!line) break;
    for (const char separator : {',', ';', '\t', '|', ' '}) {
      separator_ = separator;
      take_header(*line);
      if (suits(*this)) return;
    }
  }
  names_.clear();
}

void CsvReader::take_header(std::string_view line) {
  split_fields(trimmed(line).starts_with("# ") ? trimmed(line).substr(2) : line);
  header_fields_.assign(fields_.begin(), fields_.end());
  names_.clear();
  for (const std::string_view field : fields_) {
    const std::string name = column_name(field);
    names_.push_back(names_row_numbers(name, names_.empty()) ? "" : name);
  }
}

void CsvReader::require_distinct_names() const {
  for (const std::string& name : names_) {
    if (!name.empty() && std::count(names_.begin(), names_.end(), name) > 1) {
      fail(Fault::bad_input, "line {}: the header has the column {} twice", lines_.line_number(),
           excerpt(name));
    }
  }
}

Index CsvReader::column(std::string_view name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  return found == names_.end() ? -1 : found - names_.begin();
}

bool CsvReader::split_fields(std::string_view line) {
  fields_.clear();
  unquoted_.clear();
  unquoted_.reserve(line.size());  // Views into it must stay valid.
  if (separator_ == ' ') line = trimmed(line);
  const auto separates = [&](char c) {
    return c == separator_ || (separator_ == ' ' && c == '\t');
  };
  for (std::size_t at = 0; at <= line.size(); ++at) {
    while (at < line.size() && (line[at] == ' ' || (separator_ == ' ' && line[at] == '\t'))) ++at;
    const std::size_t start = at;
    const bool in_quotes = at < line.size() && line[at] == '"';
    if (in_quotes) {
      const std::size_t from = unquoted_.size();
      for (++at;; ++at) {
        if (at == line.size()) return false;
        if (line[at] == '"' && (++at == line.size() || line[at] != '"')) break;
        unquoted_ += line[at];
      }
      fields_.push_back(trimmed(std::string_view(unquoted_).substr(from)));
    }
    while (at < line.size() && !separates(line[at])) ++at;
    if (!in_quotes) fields_.push_back(trimmed(line.substr(start, at - start)));
  }
  return true;
}

void CsvReader::split_record(std::string_view line) {
  if (split_fields(line)) return;
  const Index first_line = lines_.line_number();
  joined_ = line;
  for (bool closed = false; !closed;) {
    const std::optional<std::string_view> more = lines_.next();
    if (!more || std::ssize(joined_) > limits::line_bytes / 16) {
      fail(Fault::bad_input, "line {} opens a quote that is never closed", first_line);
    }
    joined_.append("\n").append(*more);
    closed = more->find('"') != std::string_view::npos && split_fields(joined_);
  }
}

bool CsvReader::next() {
  while (const std::optional<std::string_view> line = lines_.next()) {
    if (is_comment(*line)) continue;
    split_record(*line);
    const bool blank = std::all_of(fields_.begin(), fields_.end(),
                                   [](std::string_view field) { return field.empty(); });
    // Concatenated files repeat their header.
    if (blank ||
        std::equal(fields_.begin(), fields_.end(), header_fields_.begin(), header_fields_.end())) {
      continue;
    }
    fit_to_header();
    ++rows_;
    return true;
  }
  return false;
}

void CsvReader::fit_to_header() {
  if (rows_ == 0 && fields_.size() == names_.size() + 1 && !fields_.back().empty() &&
      fields_.front() == "1") {
    unnamed_row_numbers_ = true;
  }
  if (unnamed_row_numbers_ && parse_whole(fields_.front()) == rows_ + 1) {
    fields_.erase(fields_.begin());
  }
  while (fields_.size() > names_.size() && fields_.back().empty()) fields_.pop_back();
  if (fields_.size() > names_.size()) {
    fail(Fault::bad_input,
         "line {} has {} fields, but the header has {}; quote any value that holds a '{}'",
         lines_.line_number(), fields_.size(), names_.size(), separator_);
  }
  short_row_ = std::any_of(names_.begin() + std::ssize(fields_), names_.end(),
                           [](const std::string& name) { return !name.empty(); });
  fields_.resize(names_.size());
}

std::string_view CsvReader::text(Index column) const {
  return column < 0 ? std::string_view() : fields_[column];
}

std::string CsvReader::with_decimal_point(Index column) const {
  std::string number(text(column));
  // Semicolons come from locales that group with points.
  if (may_be_grouped(number, ',') || (separator_ == ';' && may_be_grouped(number, '.'))) {
    refuse(column,
           "which may hold a decimal mark or a thousands separator; write it without the "
           "separator, or with another number of decimals");
  }
  std::replace(number.begin(), number.end(), ',', '.');
  return number;
}

Index CsvReader::whole(Index column) const {
  const std::string_view cell = text(column);
  const bool marked =
      std::any_of(cell.begin(), cell.end(), [](char c) { return c == ',' || c == '.'; });
  const std::optional<Index> value = parse_whole(marked ? with_decimal_point(column) : cell);
  if (!value) refuse(column, "but it must be a whole number");
  return *value;
}

std::optional<double> CsvReader::real(Index column) const {
  if (text(column).empty() || text(column) == "NA") return std::nullopt;
  const std::optional<double> value = parse_real(with_decimal_point(column));
  if (!value) refuse(column, "but it must be a finite number");
  return value;
}

void CsvReader::refuse(Index column, std::string_view why) const {
  fail(Fault::bad_input, "line {}: {} is {}, {}", lines_.line_number(), names_[column],
       text(column).empty() ? "empty" : excerpt(text(column)), why);
}

}  // namespace mmsm
