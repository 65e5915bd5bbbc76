/// What the tests of the C interface share. Each test program has one context and one scratch
/// folder.
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

// cmocka needs these first.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "multimsm/multimsm.h"

extern mmsm_context* context;

#define TEST(name) static void name(void** state __attribute__((unused)))
#define RUN_TESTS(...)                                            \
  int main(void) {                                                \
    const struct CMUnitTest tests[] = {__VA_ARGS__};              \
    return cmocka_run_group_tests(tests, start_tests, end_tests); \
  }
#define CASE(name) cmocka_unit_test_setup(name, start_test)
#define COUNT(array) ((mmsm_index)(sizeof(array) / sizeof((array)[0])))

#define OK(call) expect_status((call), MMSM_OK, "", __FILE__, __LINE__)
/// The call fails with `status`, and its message holds `words`.
#define FAILS(call, status, words) expect_status((call), (status), (words), __FILE__, __LINE__)
#define NEAR(value, expected, tolerance) \
  expect_near((value), (expected), (tolerance), __FILE__, __LINE__)

int start_tests(void** state);
int end_tests(void** state);
int start_test(void** state);
void expect_status(mmsm_status got, mmsm_status wanted, const char* words, const char* file,
                   int line);
void expect_near(double value, double expected, double tolerance, const char* file, int line);
int warned(const char* words);

/// A path in the scratch folder. The last eight stay valid.
const char* scratch(const char* name);
const char* write_text(const char* name, const char* text);

void seed_random(uint64_t seed);
/// In [0, 1).
double uniform(void);
mmsm_index below(mmsm_index end);

mmsm_index rows_of(const mmsm_table* table);
double cell(const mmsm_table* table, const char* column, mmsm_index row);
const char* text_cell(const mmsm_table* table, const char* column, mmsm_index row);
/// The same CSV. Frees both.
void expect_same_tables(mmsm_table* first, mmsm_table* second);

/// Row after row, in an array that the caller frees. Frees the matrix.
double* dense_of(mmsm_matrix* matrix);

/// One run from cluster labels, frame after frame. A volume of 0 is none.
mmsm_history* history_of_labels(const mmsm_index* labels, mmsm_index subunits, mmsm_index frames,
                                double volume);
/// Frees both.
mmsm_history* merged(mmsm_history* first, mmsm_history* second);
/// Frees the history.
mmsm_model* model_of(mmsm_history* history, mmsm_index lag, const mmsm_build_options* options);

/// A model of the states n1, n2 and so on, from `bins` dense matrices, each row after row.
mmsm_model* dense_model(const double* matrices, mmsm_index size, const double* edges,
                        mmsm_index bins);
/// Fills a stochastic matrix in which each state leads to its two neighbours and some others.
void random_matrix(double* matrix, mmsm_index size, double rate);

mmsm_build_options build_options(const double* edges, mmsm_index edge_count);
mmsm_propagate_options propagate_options(mmsm_index steps);
mmsm_solution* solved(const mmsm_model* model, mmsm_index steps);

#endif
