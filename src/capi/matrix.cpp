#include "capi/boundary.h"
#include "capi/handles.h"
#include "core/limits.h"
#include "io/file.h"
#include "io/tables/export.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_matrix_from_entries(mmsm_context* context, mmsm_index order,
                                     const mmsm_index* rows, const mmsm_index* columns,
                                     const double* values, mmsm_index entry_count,
                                     mmsm_matrix** matrix) {
  return creating(context, matrix, [&](const Context&) {
    require_between(order, 0, limits::states, "the order of the matrix");
    const std::span from = array(rows, entry_count, "rows");
    const std::span to = array(columns, entry_count, "columns");
    std::vector<Triplet> entries;
    for (const double value : array(values, entry_count, "values")) {
      const std::size_t i = entries.size();
      require_between(from[i], 0, order - 1, "an entry's row");
      require_between(to[i], 0, order - 1, "an entry's column");
      entries.push_back({static_cast<Id>(from[i]), static_cast<Id>(to[i]), value});
    }
    return SparseMatrix(static_cast<Id>(order), entries);
  });
}

void mmsm_matrix_free(mmsm_matrix* matrix) { delete matrix; }

mmsm_status mmsm_matrix_shape(mmsm_context* context, const mmsm_matrix* matrix, mmsm_index* size,
                              mmsm_index* nonzeros) {
  return guarded(context, [&](const Context&) {
    const SparseMatrix& sparse_matrix = required(matrix, "matrix").matrix;
    std::tie(required(size, "size"), required(nonzeros, "nonzeros")) =
        std::pair(sparse_matrix.size(), std::ssize(sparse_matrix.triplets()));
  });
}

mmsm_status mmsm_matrix_entries(mmsm_context* context, const mmsm_matrix* matrix, mmsm_index* rows,
                                mmsm_index* columns, double* values, mmsm_index capacity) {
  return guarded(context, [&](const Context&) {
    const std::vector<Triplet> entries = required(matrix, "matrix").matrix.triplets();
    require_capacity(rows, capacity, std::ssize(entries), "rows");
    require_capacity(columns, capacity, std::ssize(entries), "columns");
    require_capacity(values, capacity, std::ssize(entries), "values");
    for (std::size_t i = 0; i < entries.size(); ++i) {
      rows[i] = entries[i].row;
      columns[i] = entries[i].column;
      values[i] = entries[i].value;
    }
  });
}

mmsm_status mmsm_matrix_save(mmsm_context* context, const mmsm_matrix* matrix, const char* path) {
  return guarded(context, [&](const Context&) {
    write_atomically(text(path, "path"), to_matrix_market(required(matrix, "matrix").matrix));
  });
}
