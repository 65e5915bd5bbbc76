#include <new>

#include "capi/boundary.h"
#include "core/float_mode.h"
#include "core/limits.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_context_create(mmsm_context** context) {
  if (context == nullptr) return MMSM_BAD_ARGUMENT;
  *context = nullptr;
  const FloatMode mode;
  try {
    *context = new mmsm_context;
  } catch (const std::bad_alloc&) {
    return MMSM_OUT_OF_MEMORY;
  }
  (*context)->threads = available_threads();
  (*context)->memory_limit = physical_memory();
  return MMSM_OK;
}

void mmsm_context_free(mmsm_context* context) { delete context; }

mmsm_status mmsm_context_set_threads(mmsm_context* context, mmsm_index threads) {
  return guarded(context, [&](const Context&) {
    require_between(threads, 0, limits::threads, "the number of threads");
    context->threads = threads == 0 ? available_threads() : threads;
  });
}

mmsm_status mmsm_context_set_memory_limit(mmsm_context* context, mmsm_index bytes) {
  return guarded(context, [&](const Context&) {
    require_between(bytes, 0, std::numeric_limits<Index>::max(), "the memory limit");
    context->memory_limit = bytes == 0 ? physical_memory() : static_cast<double>(bytes);
  });
}

mmsm_status mmsm_context_set_log(mmsm_context* context, mmsm_log_callback callback, void* user) {
  return guarded(context, [&](const Context&) {
    context->log = callback;
    context->log_user = user;
  });
}

mmsm_status mmsm_context_set_progress(mmsm_context* context, mmsm_progress_callback callback,
                                      void* user) {
  return guarded(context, [&](const Context&) {
    context->progress = callback;
    context->progress_user = user;
  });
}

mmsm_status mmsm_context_set_progress_interval(mmsm_context* context, double seconds) {
  return guarded(context, [&](const Context&) {
    if (seconds != 0) require_positive(seconds, "the interval between reports of progress");
    context->progress_interval = seconds;
  });
}

const char* mmsm_context_error(const mmsm_context* context) {
  return context == nullptr ? "the argument 'context' is NULL" : context->error;
}

mmsm_index mmsm_context_warning_count(const mmsm_context* context) {
  return context == nullptr ? 0 : std::ssize(context->warnings);
}

const char* mmsm_context_warning(const mmsm_context* context, mmsm_index index) {
  if (index < 0 || index >= mmsm_context_warning_count(context)) return nullptr;
  return context->warnings[index].c_str();
}

void mmsm_context_clear_warnings(mmsm_context* context) {
  if (context != nullptr) context->warnings.clear();
}
