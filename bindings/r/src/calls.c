#include "glue.h"

void* released(SEXP pointer) {
  void* address = R_ExternalPtrAddr(pointer);
  R_ClearExternalPtr(pointer);
  return address;
}

static void finalise_context(SEXP pointer) { mmsm_context_free(released(pointer)); }

static void check_interrupt(void* unused __attribute__((unused))) { R_CheckUserInterrupt(); }

/// R_ToplevelExec() catches the jump of Ctrl-C here, so that the library unwinds by itself.
static mmsm_index on_progress(void* user __attribute__((unused)),
                              const char* stage __attribute__((unused)),
                              double fraction __attribute__((unused))) {
  return !R_ToplevelExec(check_interrupt, NULL);
}

static void on_log(void* user __attribute__((unused)), mmsm_index level, const char* message) {
  if (level == MMSM_NOTE) REprintf("%s\n", message);
}

struct call begin_call(SEXP list) {
  const mmsm_index threads = as_whole(list, ".threads", 0);
  const mmsm_index memory_limit = as_whole(list, ".memory_limit", 0);
  struct call call = {NULL, MMSM_OK, NULL, NULL};
  call.owner = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
  call.result = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
  R_RegisterCFinalizer(call.owner, finalise_context);
  if (mmsm_context_create(&call.context) != MMSM_OK) Rf_error("out of memory");
  R_SetExternalPtrAddr(call.owner, call.context);
  if (mmsm_context_set_threads(call.context, threads) ||
      mmsm_context_set_memory_limit(call.context, memory_limit) ||
      mmsm_context_set_progress(call.context, on_progress, NULL) ||
      mmsm_context_set_progress_interval(call.context, 0.05) ||
      mmsm_context_set_log(call.context, on_log, NULL)) {
    Rf_error("%s", mmsm_context_error(call.context));
  }
  return call;
}

SEXP new_text(const char* text) {
  return text == NULL ? R_NilValue : Rf_ScalarString(Rf_mkCharCE(text, CE_UTF8));
}

SEXP adopt(struct call* call, void* handle, const char* type, R_CFinalizer_t finalise) {
  R_SetExternalPtrAddr(call->result, handle);
  R_RegisterCFinalizer(call->result, finalise);
  R_SetExternalPtrTag(call->result, Rf_install(type));
  SEXP classes = PROTECT(Rf_allocVector(STRSXP, 2));
  SET_STRING_ELT(classes, 0, Rf_mkChar(type));
  SET_STRING_ELT(classes, 1, Rf_mkChar("mmsm_handle"));
  Rf_classgets(call->result, classes);
  UNPROTECT(1);
  return call->result;
}

SEXP end_call(struct call* call, SEXP value) {
  PROTECT(value);
  SEXP outcome =
      PROTECT(Rf_mkNamed(VECSXP, (const char*[]){"value", "status", "error", "warnings", ""}));
  SET_VECTOR_ELT(outcome, 0, value);
  SET_VECTOR_ELT(outcome, 1, new_text(mmsm_status_name(call->status)));
  SET_VECTOR_ELT(outcome, 2, new_text(mmsm_context_error(call->context)));
  SEXP warnings =
      SET_VECTOR_ELT(outcome, 3, Rf_allocVector(STRSXP, mmsm_context_warning_count(call->context)));
  for (R_xlen_t i = 0; i < Rf_xlength(warnings); ++i) {
    SET_STRING_ELT(warnings, i, Rf_mkCharCE(mmsm_context_warning(call->context, i), CE_UTF8));
  }
  mmsm_context_clear_warnings(call->context);
  finalise_context(call->owner);
  UNPROTECT(4);
  return outcome;
}

void R_init_multimsm(DllInfo* library) {
  R_registerRoutines(library, NULL, entry_points, NULL, NULL);
  R_useDynamicSymbols(library, FALSE);
}
