#include "report/table_view.h"

#include <algorithm>
#include <cmath>

namespace mmsm::report {

std::vector<std::string> TableView::names() const {
  std::vector<std::string> all;
  for (const Table::Column& column : table_->columns()) all.push_back(column.name);
  return all;
}

bool TableView::has(const std::string& column) const {
  return std::ranges::count(table_->columns(), column, &Table::Column::name) > 0;
}

std::vector<double> TableView::reals(const std::string& column) const {
  if (const auto* whole = std::get_if<Table::Integers>(&table_->column(column)))
    return {whole->begin(), whole->end()};
  return table_->reals(column);
}

std::vector<std::string> TableView::texts(const std::string& column) const {
  if (const auto* texts = std::get_if<Table::Texts>(&table_->column(column))) return *texts;
  std::vector<std::string> cells;
  for (const double value : reals(column))
    cells.push_back(std::isnan(value) ? "" : fmt::format("{}", value));
  return cells;
}

std::optional<TableView> find(const Study& study, std::string_view name) {
  if (!study.tables.contains(name)) return std::nullopt;
  return view(study, name);
}

}  // namespace mmsm::report
