// Between R and the library. An R error jumps, so none may be raised while the library is on the
// stack: arguments are converted before a call, and its outcome goes back to R as a list.
#ifndef MULTIMSM_GLUE_H
#define MULTIMSM_GLUE_H

#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <multimsm/multimsm.h>

// Each reads an item of the named list of arguments. Arrays last until the .Call ends.
int has(SEXP list, const char* name);
mmsm_index as_whole(SEXP list, const char* name, int shift);
double as_real(SEXP list, const char* name);
const char* as_text(SEXP list, const char* name);
const mmsm_index* as_wholes(SEXP list, const char* name, int shift);
const double* as_reals(SEXP list, const char* name);
const char* const* as_texts(SEXP list, const char* name);
mmsm_index as_choice(SEXP list, const char* name, const char* const* choices);
void* as_handle(SEXP list, const char* name, const char* type);
mmsm_index common_length(SEXP list, const char* const* names);
void expect_length(SEXP list, const char* name, mmsm_index expected);

struct call {
  mmsm_context* context;
  mmsm_status status;
  /// External pointers that are made first, so that R owns the context and the result even if it
  /// runs out of memory later.
  SEXP owner;
  SEXP result;
};

struct call begin_call(SEXP list);
SEXP adopt(struct call* call, void* handle, const char* type, R_CFinalizer_t finalise);
/// list(value, status, error, warnings)
SEXP end_call(struct call* call, SEXP value);
/// Takes the address out of an external pointer.
void* released(SEXP pointer);
SEXP new_text(const char* text);

SEXP r_solution_distribution(SEXP list);
SEXP r_table_columns(SEXP list);
SEXP r_matrix_columns(SEXP list);
SEXP r_about(SEXP list);

extern const R_CallMethodDef entry_points[];

#endif
