#include <math.h>
#include <string.h>

#include "glue.h"

static SEXP item(SEXP list, const char* name) {
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); ++i) {
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
  }
  return R_NilValue;
}

int has(SEXP list, const char* name) { return item(list, name) != R_NilValue; }

void expect_length(SEXP list, const char* name, mmsm_index expected) {
  if (has(list, name) && Rf_xlength(item(list, name)) != expected) {
    Rf_error("'%s' has %.0f values, but it must have %.0f", name,
             (double)Rf_xlength(item(list, name)), (double)expected);
  }
}

static void expect_one(SEXP list, const char* name) {
  if (!has(list, name)) Rf_error("'%s' is NULL", name);
  expect_length(list, name, 1);
}

mmsm_index common_length(SEXP list, const char* const* names) {
  mmsm_index length = -1;
  for (; *names != NULL; ++names) {
    if (length < 0 && has(list, *names)) length = Rf_xlength(item(list, *names));
    expect_length(list, *names, length);
  }
  return length < 0 ? 0 : length;
}

const double* as_reals(SEXP list, const char* name) {
  SEXP given = item(list, name);
  if (given == R_NilValue) return NULL;
  if (!Rf_isNumeric(given)) Rf_error("'%s' must be numeric", name);
  double* values = (double*)R_alloc(Rf_xlength(given) + 1, sizeof(double));
  memcpy(values, REAL(Rf_coerceVector(given, REALSXP)), Rf_xlength(given) * sizeof(double));
  return values;
}

const mmsm_index* as_wholes(SEXP list, const char* name, int shift) {
  const double* given = as_reals(list, name);
  if (given == NULL) return NULL;
  const R_xlen_t length = Rf_xlength(item(list, name));
  mmsm_index* values = (mmsm_index*)R_alloc(length + 1, sizeof(mmsm_index));
  for (R_xlen_t i = 0; i < length; ++i) {
    if (!(fabs(given[i]) <= 0x1p53) || given[i] != floor(given[i]))
      Rf_error("'%s' must hold whole numbers", name);
    values[i] = (mmsm_index)given[i] + shift;
  }
  return values;
}

const char* const* as_texts(SEXP list, const char* name) {
  SEXP given = item(list, name);
  if (given == R_NilValue) return NULL;
  if (!Rf_isString(given)) Rf_error("'%s' must be text", name);
  const char** texts = (const char**)R_alloc(Rf_xlength(given) + 1, sizeof(char*));
  for (R_xlen_t i = 0; i < Rf_xlength(given); ++i) {
    if (STRING_ELT(given, i) == NA_STRING) Rf_error("'%s' holds NA", name);
    // A native string is passed as it is: file names are bytes, whatever the locale.
    SEXP text = STRING_ELT(given, i);
    texts[i] = Rf_getCharCE(text) == CE_LATIN1 ? Rf_translateCharUTF8(text) : CHAR(text);
  }
  return texts;
}

double as_real(SEXP list, const char* name) {
  expect_one(list, name);
  return as_reals(list, name)[0];
}

mmsm_index as_whole(SEXP list, const char* name, int shift) {
  expect_one(list, name);
  return as_wholes(list, name, shift)[0];
}

const char* as_text(SEXP list, const char* name) {
  expect_length(list, name, 1);
  return has(list, name) ? as_texts(list, name)[0] : NULL;
}

mmsm_index as_choice(SEXP list, const char* name, const char* const* choices) {
  expect_one(list, name);
  char known[256] = "";
  for (mmsm_index i = 0; choices[i] != NULL; ++i) {
    if (strcmp(choices[i], as_text(list, name)) == 0) return i;
    snprintf(known + strlen(known), sizeof known - strlen(known), " \"%s\"", choices[i]);
  }
  Rf_error("'%s' must be one of%s", name, known);
}

void* as_handle(SEXP list, const char* name, const char* type) {
  SEXP given = item(list, name);
  if (given == R_NilValue) return NULL;
  if (TYPEOF(given) != EXTPTRSXP || R_ExternalPtrTag(given) != Rf_install(type))
    Rf_error("'%s' must be an %s", name, type);
  if (R_ExternalPtrAddr(given) == NULL) {
    Rf_error(
        "'%s' came from another process; pass histories and models through their own save "
        "functions",
        name);
  }
  return R_ExternalPtrAddr(given);
}
