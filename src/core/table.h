#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/one_of.h"
#include "core/types.h"

namespace mmsm {

/// Named columns of equal length: the form of every result that leaves the library.
class Table {
 public:
  using Integers = std::vector<Index>;
  using Reals = std::vector<double>;
  using Texts = std::vector<std::string>;
  using Values = OneOf<Integers, Reals, Texts>;
  using Cell = OneOf<Index, double, std::string>;

  struct Column {
    std::string name;
    Values values;
  };

  Table() = default;
  /// Empty columns, to be filled by add_row().
  Table(std::initializer_list<Column> columns) : columns_(columns) {}

  /// A table of one row.
  static Table record(std::initializer_list<std::pair<std::string, Cell>> fields);

  void add_column(std::string name, Values values);
  void add_columns(const Table& other);
  void add_row(std::initializer_list<Cell> cells);
  /// `other` has the same columns, or this table has none yet.
  void add_rows(const Table& other);

  [[nodiscard]] Index rows() const;
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] bool has_column(std::string_view name) const;
  /// Fails with a list of the columns if there is none of this name.
  [[nodiscard]] const Values& column(std::string_view name) const;
  [[nodiscard]] const Reals& reals(std::string_view name) const {
    return std::get<Reals>(column(name));
  }
  [[nodiscard]] const Integers& integers(std::string_view name) const {
    return std::get<Integers>(column(name));
  }

 private:
  std::vector<Column> columns_;
};

/// 0, 1, 2 and so on.
Table::Integers counting_column(Index rows);

}  // namespace mmsm
