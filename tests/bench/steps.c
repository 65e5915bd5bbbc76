// One exact step, beside a plain CSR loop over the same matrices.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"

enum { repeats = 5 };

/// A transposed matrix, so that each output is one sum.
struct csr {
  int* starts;
  int* columns;
  double* values;
};

static struct csr csr_of(const mmsm_model* model, mmsm_index bin, mmsm_index* size) {
  mmsm_matrix* matrix = NULL;
  mmsm_index count = 0;
  check(mmsm_model_matrix(context, model, MMSM_MATRIX_TRANSITION, bin, &matrix));
  check(mmsm_matrix_shape(context, matrix, size, &count));
  mmsm_index* rows = calloc(2 * count, sizeof *rows);
  mmsm_index* columns = rows + count;
  double* values = calloc(count, sizeof *values);
  check(mmsm_matrix_entries(context, matrix, rows, columns, values, count));
  struct csr csr = {calloc(*size + 2, sizeof(int)), calloc(count, sizeof(int)),
                    calloc(count, sizeof(double))};
  for (mmsm_index i = 0; i < count; ++i) ++csr.starts[columns[i] + 2];
  for (mmsm_index i = 0; i < *size; ++i) csr.starts[i + 2] += csr.starts[i + 1];
  for (mmsm_index i = 0; i < count; ++i) {
    const int place = csr.starts[columns[i] + 1]++;
    csr.columns[place] = (int)rows[i];
    csr.values[place] = values[i];
  }
  free(rows);
  free(values);
  mmsm_matrix_free(matrix);
  return csr;
}

static void add_product(const struct csr* a, mmsm_index size, double kept, double weight,
                        const double* restrict x, double* restrict y) {
  for (mmsm_index i = 0; i < size; ++i) {
    double sum = 0;
    for (int k = a->starts[i]; k < a->starts[i + 1]; ++k) sum += a->values[k] * x[a->columns[k]];
    y[i] = weight == 1 ? sum : kept * y[i] + weight * sum;
  }
}

static void csr_loop(const struct csr* bins, mmsm_index size, double smoothing, mmsm_index steps,
                     double* x, double* y) {
  for (mmsm_index step = 0; step < steps; ++step) {
    int bin = 0;
    while (bin + 1 < bin_count && x[0] + 1e-9 >= bin_edges[bin + 1]) ++bin;
    const double margin = smoothing * (bin_edges[bin + 1] - bin_edges[bin]);
    const int below = x[0] - bin_edges[bin] < margin;
    const int other = below ? bin - 1 : bin + 1;
    const double distance = below ? x[0] - bin_edges[bin] : bin_edges[bin + 1] - x[0];
    add_product(&bins[bin], size, 0, 1, x, y);
    if (margin > 0 && distance < margin && other >= 0 && other < bin_count) {
      const double weight = 0.5 - 0.5 * distance / margin;
      add_product(&bins[other], size, 1 - weight, weight, x, y);
    }
    double* swap = x;
    x = y;
    y = swap;
  }
}

static double time_ours(const mmsm_model* model, const mmsm_propagate_options* options,
                        double* mass, mmsm_index size) {
  mmsm_solution* solution = NULL;
  const double start = now();
  check(mmsm_propagate(context, model, options, &solution));
  const double seconds = now() - start;
  check(mmsm_solution_distribution(context, solution, options->steps, mass, size));
  mmsm_solution_free(solution);
  return seconds;
}

static void compare(const char* name, const mmsm_model* model, double smoothing, mmsm_index steps) {
  struct csr bins[bin_count];
  mmsm_index size = 0;
  for (int bin = 0; bin < bin_count; ++bin) bins[bin] = csr_of(model, bin, &size);
  double* ours = calloc(3 * size, sizeof *ours);
  double* theirs = ours + size;
  mmsm_propagate_options options;
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = steps;
  options.smoothing = smoothing;
  options.exact = 1;
  double best[2] = {INFINITY, INFINITY};
  for (int repeat = 0; repeat < repeats; ++repeat) {
    best[0] = fmin(best[0], time_ours(model, &options, ours, size));
    memset(theirs, 0, size * sizeof *theirs);
    theirs[0] = 1;
    const double start = now();
    csr_loop(bins, size, smoothing, steps, theirs, theirs + size);
    best[1] = fmin(best[1], now() - start);
  }
  for (mmsm_index i = 0; i < size; ++i) {
    if (fabs(ours[i] - theirs[i]) < 1e-9) continue;
    fprintf(stderr, "%s: state %d differs: %g and %g\n", name, (int)i, ours[i], theirs[i]);
    exit(1);
  }
  char work[200];
  snprintf(work, sizeof work, "step, %d states, %d non-zeros, %s (%s)", (int)size,
           bins[3].starts[size], name, mmsm_kernel_name());
  report(work, 1e6 * best[0] / (double)steps, "CSR loop in C", 1e6 * best[1] / (double)steps, "us");
  for (int bin = 0; bin < bin_count; ++bin) {
    free(bins[bin].starts);
    free(bins[bin].columns);
    free(bins[bin].values);
  }
  free(ours);
}

/// Starts all but the monomer just above the denormal range, into which they then decay.
static void compare_denormals(void) {
  mmsm_model* model = capsid_model(1600, 0);
  enum { size = 1594 };
  static double start[size];
  static double mass[size];
  double best[2] = {INFINITY, INFINITY};
  mmsm_propagate_options options;
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = 4000;
  options.exact = 1;
  options.start = start;
  options.start_count = size;
  for (int repeat = 0; repeat < 2 * repeats; ++repeat) {
    for (int i = 0; i < size; ++i) start[i] = i == 0 ? 1 : repeat % 2 == 0 ? 1e-307 : 1e-20;
    best[repeat % 2] = fmin(best[repeat % 2], time_ours(model, &options, mass, size));
  }
  report("step with denormal masses", 250 * best[0], "ours with normal ones", 250 * best[1], "us");
  mmsm_model_free(model);
}

int main(void) {
  check(mmsm_context_create(&context));
  check(mmsm_context_set_threads(context, 1));
  mmsm_model* model = capsid_model(1600, 5e-4);
  compare("no smoothing", model, 0, 30000);
  compare("smoothing 0.25", model, 0.25, 30000);
  mmsm_model_free(model);
  compare_denormals();
  mmsm_context_free(context);
  return 0;
}
