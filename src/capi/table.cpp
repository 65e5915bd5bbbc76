#include "capi/boundary.h"
#include "capi/handles.h"
#include "io/file.h"
#include "io/tables/export.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

const Table::Values& column_of(const mmsm_table* table, const char* column) {
  return required(table, "table").table.column(text(column, "column"));
}

template <class Values>
const Values& typed(const mmsm_table* table, const char* column, const char* wanted) {
  const auto* const values = std::get_if<Values>(&column_of(table, column));
  if (values == nullptr)
    fail(Fault::bad_argument, "the column '{}' does not hold {}", column, wanted);
  return *values;
}

/// The next `rows` of `values`, which lose them.
template <class T>
std::vector<T> take_rows(std::span<const T>& values, std::size_t rows, const std::string& column) {
  if (values.size() < rows) {
    fail(Fault::bad_argument, "the column '{}' has {} values, but it must have {}", column,
         values.size(), rows);
  }
  const std::span<const T> cells = values.first(rows);
  values = values.subspan(rows);
  return {cells.begin(), cells.end()};
}

}  // namespace

mmsm_status mmsm_table_from_columns(mmsm_context* context, const char* const* names,
                                    const mmsm_index* column_types, mmsm_index column_count,
                                    const mmsm_index* integers, mmsm_index integer_count,
                                    const double* reals, mmsm_index real_count,
                                    const char* const* texts, mmsm_index text_count,
                                    mmsm_table** table) {
  return creating(context, table, [&](const Context&) {
    require_between(column_count, 1, std::numeric_limits<Index>::max(), "the number of columns");
    const std::vector<std::string> headings = capi::texts(names, column_count, "names");
    const std::span types = array(column_types, column_count, "column_types");
    const std::vector<std::string> words = capi::texts(texts, text_count, "texts");
    std::span integers_left = array(integers, integer_count, "integers");
    std::span reals_left = array(reals, real_count, "reals");
    std::span texts_left(words);
    const std::size_t cells = integers_left.size() + reals_left.size() + words.size();
    if (cells % types.size() != 0) {
      fail(Fault::bad_argument, "{} values cannot fill {} columns of equal length", cells,
           column_count);
    }
    const std::size_t rows = cells / types.size();
    Table made;
    for (std::size_t k = 0; k < types.size(); ++k) {
      require_between(types[k], MMSM_COLUMN_INTEGER, MMSM_COLUMN_TEXT, "a column's type");
      const std::string& name = headings[k];
      if (types[k] == MMSM_COLUMN_INTEGER)
        made.add_column(name, take_rows(integers_left, rows, name));
      if (types[k] == MMSM_COLUMN_REAL) made.add_column(name, take_rows(reals_left, rows, name));
      if (types[k] == MMSM_COLUMN_TEXT) made.add_column(name, take_rows(texts_left, rows, name));
    }
    return made;
  });
}

void mmsm_table_free(mmsm_table* table) { delete table; }

mmsm_status mmsm_table_shape(mmsm_context* context, const mmsm_table* table, mmsm_index* rows,
                             mmsm_index* columns) {
  return guarded(context, [&](const Context&) {
    const Table& source = required(table, "table").table;
    std::tie(required(rows, "rows"), required(columns, "columns")) =
        std::pair(source.rows(), std::ssize(source.columns()));
  });
}

mmsm_status mmsm_table_column(mmsm_context* context, const mmsm_table* table, mmsm_index index,
                              const char** name, mmsm_index* type) {
  return guarded(context, [&](const Context&) {
    const std::vector<Table::Column>& columns = required(table, "table").table.columns();
    require_between(index, 0, std::ssize(columns) - 1, "the column index");
    std::tie(required(name, "name"), required(type, "type")) =
        std::pair(columns[index].name.c_str(), static_cast<Index>(columns[index].values.index()));
  });
}

mmsm_status mmsm_table_reals(mmsm_context* context, const mmsm_table* table, const char* column,
                             double* values, mmsm_index capacity) {
  return guarded(context, [&](const Context&) {
    if (const auto* const whole = std::get_if<Table::Integers>(&column_of(table, column))) {
      copy_out(*whole, values, capacity, "values");
    } else {
      copy_out(typed<Table::Reals>(table, column, "numbers"), values, capacity, "values");
    }
  });
}

mmsm_status mmsm_table_integers(mmsm_context* context, const mmsm_table* table, const char* column,
                                mmsm_index* values, mmsm_index capacity) {
  return guarded(context, [&](const Context&) {
    copy_out(typed<Table::Integers>(table, column, "integers"), values, capacity, "values");
  });
}

mmsm_status mmsm_table_text(mmsm_context* context, const mmsm_table* table, const char* column,
                            mmsm_index row, const char** text) {
  return guarded(context, [&](const Context&) {
    const auto& cells = typed<Table::Texts>(table, column, "text");
    require_between(row, 0, std::ssize(cells) - 1, "the row");
    required(text, "text") = cells[row].c_str();
  });
}

mmsm_status mmsm_table_csv(mmsm_context* context, const mmsm_table* table, const char** text) {
  return guarded(context, [&](const Context&) {
    const std::lock_guard lock(required(table, "table").csv_mutex);
    if (table->csv.empty()) table->csv = to_csv(table->table);
    required(text, "text") = table->csv.c_str();
  });
}

mmsm_status mmsm_table_save(mmsm_context* context, const mmsm_table* table, const char* path) {
  return guarded(context, [&](const Context&) {
    write_atomically(text(path, "path"), to_csv(required(table, "table").table));
  });
}
