// How often the 95% intervals cover the truth, over independent data sets with known answers.
#include "../capi/kinetics.h"

enum { data_sets = 60, horizons = 2 };
static const mmsm_index steps[horizons] = {2000, 20000};

struct tally {
  int covered;
  /// Of those that missed, how many the verdict warned of, and likewise of those that covered.
  int misses_flagged;
  int hits_flagged;
};

static void judge(const mmsm_model* model, mmsm_index step, double truth, struct tally* tally) {
  mmsm_propagate_options options = propagate_options(step);
  options.points = 1;
  mmsm_bootstrap* bootstrap = NULL;
  mmsm_validation* validation = NULL;
  mmsm_table* tables[2];
  OK(mmsm_bootstrap_create(context, model, NULL, &bootstrap));
  OK(mmsm_bootstrap_yields(context, bootstrap, &options, "n12", &tables[0]));
  OK(mmsm_validation_create(context, model, NULL, &options, NULL, &validation));
  OK(mmsm_validation_table(context, validation, MMSM_VALIDATION_SUMMARY, &tables[1]));
  const int covered =
      cell(tables[0], "n12_low", 0) <= truth && truth <= cell(tables[0], "n12_high", 0);
  tally->covered += covered;
  *(covered ? &tally->hits_flagged : &tally->misses_flagged) += cell(tables[1], "trusted", 0) == 0;
  for (int i = 0; i < 2; ++i) mmsm_table_free(tables[i]);
  mmsm_validation_free(validation);
  mmsm_bootstrap_free(bootstrap);
}

int main(void) {
  start_test(NULL);
  const struct system system = becker_doering();
  double truths[horizons];
  for (int h = 0; h < horizons; ++h) {
    double c[most_size + 1] = {0, 1};
    integrate_exactly(&system, c, (double)steps[h], 0);
    truths[h] = 12 * c[12];
  }
  struct tally tallies[2][horizons] = {{{0}}};
  for (int set = 0; set < data_sets; ++set) {
    seed_random(1000 + set);
    mmsm_history* history = simulate_runs(&system, 16, 1000, 1, 2000);
    mmsm_counts* counts = NULL;
    OK(mmsm_count(context, history, 1, &counts));
    mmsm_build_options options = build_options(NULL, 0);
    for (options.estimator = 0; options.estimator < 2; ++options.estimator) {
      mmsm_model* model = NULL;
      OK(mmsm_build(context, counts, &options, &model));
      for (int h = 0; h < horizons; ++h)
        judge(model, steps[h], truths[h], &tallies[options.estimator][h]);
      mmsm_model_free(model);
    }
    mmsm_counts_free(counts);
    mmsm_history_free(history);
  }
  puts("| model | run lengths | true yield | covered | misses flagged | hits flagged |");
  for (int i = 0; i < 2 * horizons; ++i) {
    const struct tally* tally = &tallies[i / horizons][i % horizons];
    printf("| %s | %d | %.3f | %d of %d | %d of %d | %d of %d |\n",
           i < horizons ? "binned" : "mass action", (int)steps[i % horizons] / 2000,
           truths[i % horizons], tally->covered, data_sets, tally->misses_flagged,
           data_sets - tally->covered, tally->hits_flagged, tally->covered);
  }
  mmsm_context_free(context);
  return 0;
}
