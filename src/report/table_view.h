#pragma once

#include <optional>

#include "study/study.h"

namespace mmsm::report {

/// A table's columns as numbers or as text, whatever their own type.
class TableView {
 public:
  explicit TableView(const Table& table) : table_(&table) {}

  [[nodiscard]] Index rows() const { return table_->rows(); }
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] bool has(const std::string& column) const;
  [[nodiscard]] std::vector<double> reals(const std::string& column) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& column) const;
  /// A cell of the first row.
  [[nodiscard]] double real(const std::string& column) const { return reals(column).at(0); }
  [[nodiscard]] std::string text(const std::string& column) const { return texts(column).at(0); }

 private:
  const Table* table_;
};

inline TableView view(const Study& study, std::string_view name) {
  return TableView(study.table(name));
}

/// Nothing if the study left that table out.
std::optional<TableView> find(const Study& study, std::string_view name);

}  // namespace mmsm::report
