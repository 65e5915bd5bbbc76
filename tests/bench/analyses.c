// Transition path theory over a million steps, in forward solves and in memory.
#include <stdio.h>
#include <sys/resource.h>

#include "common.h"

int main(void) {
  check(mmsm_context_create(&context));
  check(mmsm_context_set_threads(context, 1));
  mmsm_model* model = capsid_model(1600, 1e-4);
  mmsm_propagate_options options;
  mmsm_propagate_options_init(&options, sizeof options);
  options.steps = 1000000;
  options.exact = 1;
  mmsm_tpt_options route;
  mmsm_tpt_options_init(&route, sizeof route);
  route.target = "n60";
  mmsm_solution* solution = NULL;
  mmsm_tpt* tpt = NULL;
  mmsm_table* committors = NULL;

  const double start = now();
  check(mmsm_propagate(context, model, &options, &solution));
  const double forward = now() - start;
  check(mmsm_tpt_create(context, solution, &route, &tpt));
  check(mmsm_tpt_committors(context, tpt, 123457, &committors));
  report("TPT, 1e6 exact steps, with its forward solve", now() - start, "one forward solve",
         forward, "s");
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  report("its memory", (double)usage.ru_maxrss / 1e3, "the target", 200, "MB");

  mmsm_table_free(committors);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
  mmsm_context_free(context);
  return 0;
}
