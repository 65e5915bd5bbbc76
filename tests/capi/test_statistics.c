// How often checks and errors are wrong, over many sets of exact runs.
#include "kinetics.h"

static mmsm_model* model_by(mmsm_index estimator, const mmsm_history* history) {
  const double edges[] = {0, 1};
  mmsm_build_options options = build_options(edges, estimator == MMSM_ESTIMATOR_BINNED ? 2 : 0);
  options.estimator = estimator;
  mmsm_counts* counts = NULL;
  mmsm_model* model = NULL;
  OK(mmsm_count(context, history, 1, &counts));
  OK(mmsm_build(context, counts, &options, &model));
  mmsm_counts_free(counts);
  return model;
}

static int false_alarms(const struct system* system, mmsm_index estimator, int runs,
                        mmsm_index subunits) {
  int alarms = 0;
  for (int set = 0; set < 100; ++set) {
    mmsm_history* history = simulate_runs(system, runs, subunits, 1, 200);
    mmsm_context_clear_warnings(context);
    mmsm_model_free(model_by(estimator, history));
    alarms += warned("poorly");
    mmsm_history_free(history);
  }
  print_message("%d of 100 sets of %d runs\n", alarms, runs);
  return alarms;
}

TEST(exact_runs_seldom_fit_poorly) {
  const struct system dimers = {2, {0}, 1, {{1, 1, 0.05, 0.2}}};
  const struct system shells = becker_doering();
  seed_random(1);
  // At 1 in 20, a hundred sets give more than 11 with a chance of 0.4%.
  assert_in_range(false_alarms(&dimers, MMSM_ESTIMATOR_MASS_ACTION, 4, 60), 0, 11);
  assert_in_range(false_alarms(&dimers, MMSM_ESTIMATOR_BINNED, 4, 60), 0, 11);
  assert_in_range(false_alarms(&dimers, MMSM_ESTIMATOR_MASS_ACTION, 2, 60), 0, 11);
  assert_in_range(false_alarms(&dimers, MMSM_ESTIMATOR_MASS_ACTION, 1, 60), 0, 11);
  assert_in_range(false_alarms(&shells, MMSM_ESTIMATOR_MASS_ACTION, 4, 120), 0, 11);
}

TEST(runs_of_two_systems_fit_poorly) {
  const struct system systems[] = {{2, {0}, 1, {{1, 1, 0.05, 0.2}}},
                                   {2, {0}, 1, {{1, 1, 0.2, 0.2}}}};
  seed_random(1);
  int alarms = 0;
  for (int set = 0; set < 20; ++set) {
    mmsm_history* history = simulate(&systems[0], 60, 1, 200, "weak");
    for (int run = 1; run < 8; ++run)
      history =
          merged(history, simulate(&systems[run % 2], 60, 1, 200, run % 2 ? "strong" : "weak"));
    mmsm_context_clear_warnings(context);
    mmsm_model_free(model_by(MMSM_ESTIMATOR_MASS_ACTION, history));
    alarms += warned("poorly");
    mmsm_history_free(history);
  }
  assert_in_range(alarms, 19, 20);
}

TEST(free_energies_of_mass_action_lie_within_their_errors) {
  const struct system system = becker_doering();
  double squares = 0;
  int count = 0;
  for (int seed = 1; seed <= 12; ++seed) {
    seed_random(seed);
    mmsm_history* history = simulate_runs(&system, 4, 1000, 1, 1000);
    mmsm_model* model = model_by(MMSM_ESTIMATOR_MASS_ACTION, history);
    mmsm_free_energy* free_energy = NULL;
    mmsm_table* table = NULL;
    OK(mmsm_free_energy_create(context, model, NULL, &free_energy));
    OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_SIZES, &table));
    for (mmsm_index row = 1; row < rows_of(table); ++row) {
      const int size = (int)cell(table, "size", row);
      const double gap = cell(table, "helmholtz", row) - system.free_energy[size];
      NEAR(gap, 0, size <= 4 ? 0.2 : 4 * cell(table, "error", row));
      squares += pow(gap / cell(table, "error", row), 2);
      ++count;
    }
    mmsm_table_free(table);
    mmsm_free_energy_free(free_energy);
    mmsm_model_free(model);
    mmsm_history_free(history);
  }
  print_message("%d gaps are %.2f errors, as a root mean square\n", count, sqrt(squares / count));
  NEAR(sqrt(squares / count), 1, 0.4);
}

RUN_TESTS(CASE(exact_runs_seldom_fit_poorly), CASE(runs_of_two_systems_fit_poorly),
          CASE(free_energies_of_mass_action_lie_within_their_errors))
