#include "io/tables/export.h"

#include <fmt/core.h>

#include <cmath>

#include "core/text.h"

namespace mmsm {
namespace {

std::string cell(Index value) { return std::to_string(value); }

std::string cell(double value) {
  // Spelled so that R, Julia and Python all read them.
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  return fmt::format("{}", value == 0 ? 0.0 : value);
}

std::string cell(const std::string& text) {
  // A spreadsheet would run a file name such as "=1+1" as a formula.
  const bool formula = text.find_first_of("=+-@\t\r") == 0 && !parse_real(text);
  if (!formula && text.find_first_of(",\"\n\r") == std::string::npos) return text;
  std::string result = formula ? "\"'" : "\"";
  for (const char c : text) result.append(c == '"' ? 2 : 1, c);
  return result + '"';
}

}  // namespace

std::string to_csv(const Table& table) {
  std::string text;
  for (Index row = -1; row < table.rows(); ++row) {
    for (const Table::Column& column : table.columns()) {
      if (&column != &table.columns().front()) text += ',';
      text += row < 0 ? cell(column.name)
                      : std::visit([row](const auto& values) { return cell(values[row]); },
                                   column.values);
    }
    text += '\n';
  }
  return text;
}

std::string to_matrix_market(const SparseMatrix& matrix) {
  const std::vector<Triplet> entries = matrix.triplets();
  std::string text = fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {1}\n",
                                 matrix.size(), entries.size());
  for (const Triplet& entry : entries) {
    text += fmt::format("{} {} {}\n", entry.row + 1, entry.column + 1, entry.value);
  }
  return text;
}

}  // namespace mmsm
