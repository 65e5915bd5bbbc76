#include "io/tables/matrix_market.h"

#include "core/error.h"
#include "core/text.h"
#include "io/text/line_reader.h"

namespace mmsm {
namespace {

/// The numbers on the next line that has any; none at the end of the file.
std::vector<double> next_numbers(LineReader& lines, std::size_t expected) {
  std::vector<double> numbers;
  while (numbers.empty()) {
    const std::optional<std::string_view> line = lines.next();
    if (!line) return numbers;
    if (trimmed(*line).starts_with('%') || *line == "\x1A") continue;
    for (const std::string_view word : words(*line)) {
      const std::optional<double> number = parse_real(word);
      if (!number) {
        fail(Fault::bad_input, "line {}: {} is not a finite number", lines.line_number(),
             excerpt(word));
      }
      numbers.push_back(*number);
    }
  }
  if (numbers.size() != expected) {
    fail(Fault::bad_input, "line {} has {} numbers, but it must have {}", lines.line_number(),
         numbers.size(), expected);
  }
  return numbers;
}

Id index_from(double number, Index size, const LineReader& lines) {
  if (number < 1 || number > static_cast<double>(size) || number != static_cast<Id>(number)) {
    fail(Fault::bad_input, "line {}: the index {} is not from 1 to {}", lines.line_number(), number,
         size);
  }
  return static_cast<Id>(number) - 1;
}

}  // namespace

std::vector<Triplet> read_matrix_market(const std::string& path, Index size) {
  LineReader lines(path);
  std::optional<std::string_view> first = lines.next();
  while (first && trimmed(*first).empty()) first = lines.next();
  const std::string banner = lower_case(first.value_or(""));
  const std::vector<std::string_view> kind = words(banner);
  if (kind.size() != 5 || kind[0] != "%%matrixmarket" ||
      (kind[3] != "real" && kind[3] != "integer") ||
      (kind[4] != "general" && kind[4] != "symmetric")) {
    fail(Fault::bad_input, "it is not a real Matrix Market file: it starts with {}",
         excerpt(banner));
  }
  const bool dense = kind[2] == "array";
  const bool symmetric = kind[4] == "symmetric";
  const std::vector<double> shape = next_numbers(lines, dense ? 2 : 3);
  const auto side = static_cast<double>(size);
  if (shape.empty() || shape[0] != side || shape[1] != side) {
    fail(Fault::bad_input, "the matrix is not {0} x {0}, as it must be for {0} states", size);
  }
  const double stated = !dense ? shape[2] : symmetric ? side * (side + 1) / 2 : side * side;

  std::vector<Triplet> entries;
  Triplet next{0, 0, 0};  // An array goes down each column in turn.
  double found = 0;
  for (std::vector<double> numbers; !(numbers = next_numbers(lines, dense ? 1 : 3)).empty();) {
    if (++found > stated) break;
    if (!dense)
      next = {index_from(numbers[0], size, lines), index_from(numbers[1], size, lines), 0};
    if (numbers.back() != 0) {
      entries.push_back({next.row, next.column, numbers.back()});
      if (symmetric && next.row != next.column)
        entries.push_back({next.column, next.row, numbers.back()});
    }
    if (++next.row == size) next = {symmetric ? next.column + 1 : 0, next.column + 1, 0};
  }
  if (found != stated) {
    fail(Fault::bad_input, "it holds {} than the {} entries that it announces",
         found < stated ? "fewer" : "more", stated);
  }
  return entries;
}

}  // namespace mmsm
