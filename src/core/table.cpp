#include "core/table.h"

#include <algorithm>

#include <numeric>

#include "core/error.h"
#include "core/text.h"

namespace mmsm {
namespace {

Index length(const Table::Values& values) {
  return std::visit([](const auto& items) { return std::ssize(items); }, values);
}

}  // namespace

Table Table::record(std::initializer_list<std::pair<std::string, Cell>> fields) {
  Table table;
  for (const auto& field : fields) {
    std::visit([&](const auto& cell) { table.add_column(field.first, std::vector{cell}); },
               field.second);
  }
  return table;
}

void Table::add_column(std::string name, Values values) {
  if (!columns_.empty() && length(values) != rows()) {
    fail(Fault::internal, "column {} has {} rows, not {}", name, length(values), rows());
  }
  columns_.push_back({std::move(name), std::move(values)});
}

void Table::add_columns(const Table& other) {
  for (const Column& column : other.columns_) add_column(column.name, column.values);
}

void Table::add_row(std::initializer_list<Cell> cells) {
  if (cells.size() != columns_.size()) fail(Fault::internal, "a row does not fit its table");
  auto column = columns_.begin();
  for (const Cell& cell : cells) {
    std::visit(
        [&]<class T>(const T& value) { std::get<std::vector<T>>(column->values).push_back(value); },
        cell);
    ++column;
  }
}

void Table::add_rows(const Table& other) {
  if (columns_.empty()) return add_columns(other);
  for (Column& column : columns_) {
    std::visit(
        [&]<class T>(T& values) {
          const T& more = std::get<T>(other.column(column.name));
          values.insert(values.end(), more.begin(), more.end());
        },
        column.values);
  }
}

Index Table::rows() const { return columns_.empty() ? 0 : length(columns_.front().values); }

bool Table::has_column(std::string_view name) const {
  return std::ranges::find(columns_, name, &Column::name) != columns_.end();
}

const Table::Values& Table::column(std::string_view name) const {
  for (const Column& column : columns_) {
    if (column.name == name) return column.values;
  }
  std::vector<std::string> names;
  names.reserve(columns_.size());
  for (const Column& column : columns_) names.push_back(column.name);
  fail(Fault::bad_argument, "the table has no column {}; it has {}", excerpt(name),
       listed(names, 20));
}

Table::Integers counting_column(Index rows) {
  Table::Integers numbers(rows);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

}  // namespace mmsm
