// Long horizons and the bootstrap, in the cost of exact steps.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"

/// Returns the seconds, and the distribution at the horizon in `mass` unless that is NULL.
static double timed_solve(const mmsm_model* model, double steps, int exact, double* mass,
                          mmsm_index size) {
  mmsm_propagate_options options;
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = (mmsm_index)steps;
  options.exact = exact;
  options.points = 2;
  mmsm_solution* solution = NULL;
  const double start = now();
  check(mmsm_propagate(context, model, &options, &solution));
  const double seconds = now() - start;
  if (mass != NULL) check(mmsm_solution_distribution(context, solution, options.steps, mass, size));
  mmsm_solution_free(solution);
  return seconds;
}

static void compare_strides(mmsm_index states, double exact_steps) {
  mmsm_model* model = capsid_model(states, 1e-6);
  mmsm_table* all = NULL;
  mmsm_index size = 0;
  mmsm_index columns = 0;
  check(mmsm_model_states(context, model, &all));
  check(mmsm_table_shape(context, all, &size, &columns));
  double* mass = calloc(2 * size, sizeof *mass);
  const double stepping = timed_solve(model, exact_steps, 1, mass, size) * 5e5 / exact_steps;
  timed_solve(model, exact_steps, 0, mass + size, size);
  double error = 0;
  for (mmsm_index i = 0; i < size; ++i) error += fabs(mass[i] - mass[size + i]);
  if (!(error < 1e-6)) {
    fprintf(stderr, "strides differ from exact steps by %g\n", error);
    exit(1);
  }
  char work[200];
  snprintf(work, sizeof work, "1e9 steps, %d states (error %.1g at step %g)", (int)size, error,
           exact_steps);
  report(work, timed_solve(model, 1e9, 0, NULL, 0), "500,000 exact steps", stepping, "s");
  free(mass);
  mmsm_table_free(all);
  mmsm_model_free(model);
}

int main(int argc, char** argv) {
  check(mmsm_context_create(&context));
  check(mmsm_context_set_threads(context, 1));
  compare_strides(1600, 5e5);
  if (argc > 1 && strcmp(argv[1], "--long") == 0) compare_strides(16000, 5e4);
  mmsm_context_free(context);
  return 0;
}
