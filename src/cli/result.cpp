#include "cli/result.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace cli {

mmsm_index Result::rows() const {
  mmsm_index count = 0;
  mmsm_index columns = 0;
  session_->call(mmsm_table_shape, table_.get(), &count, &columns);
  return count;
}

std::vector<std::string> Result::names() const {
  mmsm_index unused = 0;
  mmsm_index columns = 0;
  session_->call(mmsm_table_shape, table_.get(), &unused, &columns);
  std::vector<std::string> result;
  for (mmsm_index column = 0; column < columns; ++column) {
    const char* name = "";
    session_->call(mmsm_table_column, table_.get(), column, &name, &unused);
    result.emplace_back(name);
  }
  return result;
}

std::vector<double> Result::reals(const std::string& column) const {
  std::vector<double> values(rows());
  session_->call(mmsm_table_reals, table_.get(), column.c_str(), values.data(), std::ssize(values));
  return values;
}

std::vector<std::string> Result::texts(const std::string& column) const {
  const std::vector<std::string> all = names();
  const char* name = "";
  mmsm_index type = 0;
  session_->call(mmsm_table_column, table_.get(), std::ranges::find(all, column) - all.begin(),
                 &name, &type);
  std::vector<std::string> values;
  if (type != MMSM_COLUMN_TEXT) {
    for (const double value : reals(column))
      values.push_back(std::isnan(value) ? "" : fmt::format("{}", value));
    return values;
  }
  values.resize(rows());
  for (mmsm_index row = 0; row < std::ssize(values); ++row) {
    const char* cell = "";
    session_->call(mmsm_table_text, table_.get(), column.c_str(), row, &cell);
    values[row] = cell;
  }
  return values;
}

void Result::print() const {
  if (names().empty()) return;  // A shard has no result of its own.
  const char* csv = "";
  session_->call(mmsm_table_csv, table_.get(), &csv);
  cli::print(csv);
}

void Result::save(const std::string& path) const {
  session_->call(mmsm_table_save, table_.get(), path.c_str());
}

}  // namespace cli
