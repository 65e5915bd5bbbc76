#include "io/tables/protocol_table.h"

#include <cmath>

#include "core/error.h"
#include "core/named_values.h"
#include "io/tables/csv_reader.h"

namespace mmsm {

Table read_protocol_table(const std::string& path) {
  return located(path, [&] {
    CsvReader csv(path, [](const CsvReader& header) {
      return header.separator() != ' ' &&
             std::max(header.column("step"), header.column("seconds")) >= 0;
    });
    if (!csv.found()) fail(Fault::bad_input, "a protocol needs a column 'step', or 'seconds'");
    csv.require_distinct_names();
    const Index step_column = csv.column("step");
    Table::Integers steps;
    std::vector<Table::Reals> columns(csv.names().size());
    while (csv.next()) {
      steps.push_back(step_column < 0 ? 0 : csv.whole(step_column));
      for (Index k = 0; k < std::ssize(columns); ++k) {
        if (k == step_column || csv.names()[k].empty() || is_remark_column(csv.names()[k]))
          continue;
        const std::optional<double> value = csv.real(k);
        if (!value) {
          fail(Fault::bad_input, "line {}: there is no value for {}", csv.lines().line_number(),
               csv.names()[k]);
        }
        columns[k].push_back(*value);
      }
    }
    csv.lines().require_complete();
    if (steps.empty()) fail(Fault::bad_input, "the protocol has a header but no rows");
    Table table;
    if (step_column >= 0) table.add_column("step", std::move(steps));
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (!columns[k].empty()) table.add_column(csv.names()[k], std::move(columns[k]));
    }
    return table;
  });
}

Table protocol_table(const std::vector<std::string>& names, std::span<const double> values) {
  if (names.empty() && values.empty()) return {};
  if (names.empty() || values.size() % names.size() != 0) {
    fail(Fault::bad_argument, "the protocol's {} values do not fill rows of {} columns",
         values.size(), names.size());
  }
  Table table;
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string name = parameter_name(names[k]);
    if (table.has_column(name))
      fail(Fault::bad_argument, "the protocol has the column {} twice", name);
    Table::Reals reals;
    Table::Integers steps;
    for (std::size_t place = k; place < values.size(); place += names.size()) {
      const double value = reals.emplace_back(values[place]);
      if (name == "step" ? !(std::abs(value) < 1e18) || value != std::floor(value)
                         : !std::isfinite(value))
        fail(Fault::bad_argument, "the protocol has {} for {}", value, name);
      if (name == "step") steps.push_back(static_cast<Index>(value));
    }
    table.add_column(name, name == "step" ? Table::Values(steps) : Table::Values(reals));
  }
  if (!table.has_column("step") && !table.has_column("seconds"))
    fail(Fault::bad_argument, "a protocol needs a column 'step', or 'seconds'");
  return table;
}

}  // namespace mmsm
