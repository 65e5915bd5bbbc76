/// The rules of the whole interface.
///
/// - A call that can fail takes a context first and returns a status. mmsm_context_error() then
///   names the cause, any handle that the call was to return is NULL, and nothing else is changed.
/// - Each handle has its own free function, which accepts NULL. Free handles in any order.
/// - A context, a set of rules and a tracker serve one thread at a time. Every other handle is
///   immutable, so threads can share it.
/// - Every array comes with its length, and may be NULL if that is 0. Indices start at 0.
/// - Strings are UTF-8. One that the library returns lives as long as the handle that it came from.
/// - Fill an options struct with its `_init` function, then change what you need. NULL stands for
///   the defaults. Later releases add fields at the end only, and all fields are 8 bytes wide.
/// - Results come as tables. Later releases may add columns, so ask for them by name.
#ifndef MULTIMSM_BASE_H
#define MULTIMSM_BASE_H

#include <stdint.h>

#define MMSM_VERSION_MAJOR 0
#define MMSM_VERSION_MINOR 2
#define MMSM_VERSION_PATCH 0

#ifdef __cplusplus
#define MMSM_API extern "C" __attribute__((visibility("default")))
#else
#define MMSM_API extern __attribute__((visibility("default")))
#endif

/// The one integer type of lengths, indices, steps, flags and choices.
typedef int64_t mmsm_index;

/// One of the constants below. Treat any that you do not know as a failure.
typedef int32_t mmsm_status;

enum {
  MMSM_OK = 0,
  /// A NULL handle, a value out of range, or options that do not fit the data.
  MMSM_BAD_ARGUMENT = 1,
  /// A file or frame whose content is wrong.
  MMSM_BAD_INPUT = 2,
  /// A file that cannot be opened, read or written.
  MMSM_IO_ERROR = 3,
  /// An output array that is too short. Nothing was written to it.
  MMSM_SHORT_BUFFER = 4,
  MMSM_OUT_OF_MEMORY = 5,
  /// Work that would pass the context's memory limit or a documented size limit.
  MMSM_LIMIT = 6,
  /// The progress callback asked to stop.
  MMSM_CANCELLED = 7,
  /// A stored file or an options struct from a later release.
  MMSM_TOO_NEW = 8,
  /// A computation that could not reach its accuracy.
  MMSM_NUMERICAL = 9,
  /// A fault in the library.
  MMSM_INTERNAL = 10
};

/// The version of the library that is loaded, such as "0.2.0".
MMSM_API const char* mmsm_version(void);

/// The name of a status, such as "MMSM_BAD_INPUT".
MMSM_API const char* mmsm_status_name(mmsm_status status);

/// The step kernel that runs on this processor: "avx512", "avx2" or "portable".
MMSM_API const char* mmsm_kernel_name(void);

#endif
