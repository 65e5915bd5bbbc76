/// The context: what calls may use, and where they report.
#ifndef MULTIMSM_CONTEXT_H
#define MULTIMSM_CONTEXT_H

#include "multimsm/base.h"

typedef struct mmsm_context mmsm_context;

enum { MMSM_NOTE = 0, MMSM_WARNING = 1 };

/// Receives notes and warnings. `message` is valid during the call.
typedef void (*mmsm_log_callback)(void* user, mmsm_index level, const char* message);

/// Receives the fraction done of a stage, such as "tracking". Return nonzero to cancel.
typedef mmsm_index (*mmsm_progress_callback)(void* user, const char* stage, double fraction);

/// @param[out] context  It uses all available cores. Free it with mmsm_context_free().
MMSM_API mmsm_status mmsm_context_create(mmsm_context** context);
MMSM_API void mmsm_context_free(mmsm_context* context);

/// 0 means all available cores. No result depends on this number.
MMSM_API mmsm_status mmsm_context_set_threads(mmsm_context* context, mmsm_index threads);

/// Work that is known to need more than `bytes` fails with MMSM_LIMIT. 0 means the machine's
/// memory.
MMSM_API mmsm_status mmsm_context_set_memory_limit(mmsm_context* context, mmsm_index bytes);

/// Callbacks run on the thread that called the library. They must return, and must not use this
/// context. NULL removes one.
MMSM_API mmsm_status mmsm_context_set_log(mmsm_context* context, mmsm_log_callback callback,
                                          void* user);
MMSM_API mmsm_status mmsm_context_set_progress(mmsm_context* context,
                                               mmsm_progress_callback callback, void* user);

/// Leaves at least this long before each report of progress, for a host in which a callback is
/// costly. The default, 0, passes on every report.
MMSM_API mmsm_status mmsm_context_set_progress_interval(mmsm_context* context, double seconds);

/// Why the last failed call failed, or "" if none has. Valid until another call fails.
MMSM_API const char* mmsm_context_error(const mmsm_context* context);

/// Warnings collect until they are cleared, with or without a callback. After 1,000, a last one
/// says that more were left out.
MMSM_API mmsm_index mmsm_context_warning_count(const mmsm_context* context);
/// NULL if there is no such warning. Valid until the warnings are cleared.
MMSM_API const char* mmsm_context_warning(const mmsm_context* context, mmsm_index index);
MMSM_API void mmsm_context_clear_warnings(mmsm_context* context);

#endif
