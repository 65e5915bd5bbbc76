#pragma once

// The only way in to Armadillo, so that every file sees the same settings. It is slow to parse:
// include it from .cpp files, and never beside SuperLU's headers, which declare BLAS differently.
//
// Check `is_finite()` before any decomposition. A NaN would reach LAPACK's error handler, which
// prints, or under R jumps. Pass `solve_opts::no_approx` to `solve`, which otherwise approximates a
// singular system.

// LAPACK is called directly, and nothing is printed.
#define ARMA_DONT_USE_WRAPPER
#define ARMA_DONT_USE_ARPACK
#define ARMA_DONT_USE_SUPERLU
#define ARMA_DONT_USE_HDF5
#define ARMA_DONT_USE_OPENMP
#define ARMA_DONT_PRINT_EXCEPTIONS
#define ARMA_WARN_LEVEL 0
#include <armadillo>
