#pragma once

/// Compiles a plain loop once per instruction set, and picks one when the library is loaded. It is
/// for loops that treat each element by itself, whose results are then the same everywhere.
/// ThreadSanitizer cannot run the code that does the picking.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define MMSM_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define MMSM_VECTORISED
#endif
