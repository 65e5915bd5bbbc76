#pragma once

/// Compiles a plain loop once per instruction set, and picks one when the library is loaded. It is
/// for loops that treat each element by itself, whose results are then the same everywhere.
/// ThreadSanitizer cannot run the code that does the picking.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define MMSM_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
/// The same for a loop that counts and finds bits, which plain x86-64 is slow at.
#if __GNUC__ >= 12
#define MMSM_BIT_COUNTING __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define MMSM_BIT_COUNTING MMSM_VECTORISED
#endif
#else
#define MMSM_VECTORISED
#define MMSM_BIT_COUNTING
#endif
