// The library's tables, matrices and distributions as R vectors.
#include "glue.h"

/// Whole numbers become doubles, as steps can pass the range of R's integers.
static SEXP column_of(struct call* call, const mmsm_table* table, const char* name, mmsm_index type,
                      mmsm_index rows) {
  SEXP column = PROTECT(Rf_allocVector(type == MMSM_COLUMN_TEXT ? STRSXP : REALSXP, rows));
  if (type == MMSM_COLUMN_REAL)
    call->status = mmsm_table_reals(call->context, table, name, REAL(column), rows);
  if (type == MMSM_COLUMN_INTEGER) {
    mmsm_index* values = (mmsm_index*)R_alloc(rows + 1, sizeof(mmsm_index));
    call->status = mmsm_table_integers(call->context, table, name, values, rows);
    for (mmsm_index row = 0; row < rows && call->status == MMSM_OK; ++row)
      REAL(column)[row] = (double)values[row];
  }
  for (mmsm_index row = 0; type == MMSM_COLUMN_TEXT && row < rows && call->status == MMSM_OK;
       ++row) {
    const char* text = "";
    call->status = mmsm_table_text(call->context, table, name, row, &text);
    SET_STRING_ELT(column, row, Rf_mkCharCE(text, CE_UTF8));
  }
  UNPROTECT(1);
  return column;
}

SEXP r_table_columns(SEXP list) {
  const mmsm_table* table = as_handle(list, "table", "mmsm_table");
  struct call call = begin_call(list);
  mmsm_index rows = 0;
  mmsm_index count = 0;
  call.status = mmsm_table_shape(call.context, table, &rows, &count);
  SEXP columns = PROTECT(Rf_allocVector(VECSXP, count));
  SEXP names = PROTECT(Rf_allocVector(STRSXP, count));
  for (mmsm_index i = 0; i < count && call.status == MMSM_OK; ++i) {
    const char* name = "";
    mmsm_index type = 0;
    call.status = mmsm_table_column(call.context, table, i, &name, &type);
    SET_STRING_ELT(names, i, Rf_mkCharCE(name, CE_UTF8));
    if (call.status == MMSM_OK)
      SET_VECTOR_ELT(columns, i, column_of(&call, table, name, type, rows));
  }
  Rf_namesgets(columns, names);
  UNPROTECT(2);
  return end_call(&call, columns);
}

SEXP r_matrix_columns(SEXP list) {
  const mmsm_matrix* matrix = as_handle(list, "matrix", "mmsm_matrix");
  struct call call = begin_call(list);
  mmsm_index size = 0;
  mmsm_index count = 0;
  call.status = mmsm_matrix_shape(call.context, matrix, &size, &count);
  SEXP parts = PROTECT(Rf_mkNamed(VECSXP, (const char*[]){"from", "to", "value", "size", ""}));
  for (int k = 0; k < 3; ++k) SET_VECTOR_ELT(parts, k, Rf_allocVector(REALSXP, count));
  SET_VECTOR_ELT(parts, 3, Rf_ScalarReal((double)size));
  mmsm_index* places = (mmsm_index*)R_alloc(2 * count + 1, sizeof(mmsm_index));
  if (call.status == MMSM_OK) {
    call.status = mmsm_matrix_entries(call.context, matrix, places, places + count,
                                      REAL(VECTOR_ELT(parts, 2)), count);
  }
  for (mmsm_index i = 0; i < 2 * count && call.status == MMSM_OK; ++i) {
    REAL(VECTOR_ELT(parts, i / count))[i % count] = (double)places[i] + 1;
  }
  UNPROTECT(1);
  return end_call(&call, parts);
}

SEXP r_solution_distribution(SEXP list) {
  const mmsm_solution* solution = as_handle(list, "solution", "mmsm_solution");
  const mmsm_index step = as_whole(list, "step", 0);
  const mmsm_index states = as_whole(list, "states", 0);
  struct call call = begin_call(list);
  SEXP mass = PROTECT(Rf_allocVector(REALSXP, states));
  call.status = mmsm_solution_distribution(call.context, solution, step, REAL(mass), states);
  UNPROTECT(1);
  return end_call(&call, mass);
}

SEXP r_about(SEXP list __attribute__((unused))) {
  SEXP about = PROTECT(Rf_mkNamed(VECSXP, (const char*[]){"version", "kernel", ""}));
  SET_VECTOR_ELT(about, 0, new_text(mmsm_version()));
  SET_VECTOR_ELT(about, 1, new_text(mmsm_kernel_name()));
  UNPROTECT(1);
  return about;
}
