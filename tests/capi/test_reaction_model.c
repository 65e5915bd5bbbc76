// The reaction model and the study's answer, against systems with known rates.
#include "kinetics.h"

static mmsm_model* built(const mmsm_history* history, mmsm_index lag, mmsm_index estimator) {
  mmsm_build_options options = build_options(NULL, 0);
  options.estimator = estimator;
  mmsm_counts* counts = NULL;
  mmsm_model* model = NULL;
  OK(mmsm_count(context, history, lag, &counts));
  OK(mmsm_build(context, counts, &options, &model));
  mmsm_counts_free(counts);
  return model;
}

/// Per frame.
static double constant_of(const mmsm_model* model, const char* text, mmsm_index lag) {
  mmsm_table* reactions = NULL;
  OK(mmsm_model_reactions(context, model, &reactions));
  double constant = NAN;
  for (mmsm_index row = 0; row < rows_of(reactions); ++row) {
    if (strcmp(text_cell(reactions, "reaction", row), text) == 0)
      constant = cell(reactions, "rate", row) / (double)lag;
  }
  mmsm_table_free(reactions);
  return constant;
}

static double exact_yield(const struct system* system, double concentration, double frames) {
  double c[most_size + 1] = {0, concentration};
  integrate_exactly(system, c, frames, 0);
  return system->largest * c[system->largest] / concentration;
}

TEST(steps_that_a_lag_hides_are_recovered) {
  // A dimer lives for five frames, so at lag 10 over half of them are never seen.
  const struct system system = becker_doering();
  mmsm_history* history = simulate_runs(&system, 10, 1000, 1, 1000);
  mmsm_model* fitted = built(history, 10, MMSM_ESTIMATOR_ELEMENTARY);
  mmsm_model* counted = built(history, 10, MMSM_ESTIMATOR_MASS_ACTION);
  const struct channel* pairing = &system.channels[0];
  NEAR(constant_of(fitted, "2 n1 -> n2", 10) / pairing->join, 1, 0.15);
  NEAR(constant_of(fitted, "n2 -> 2 n1", 10) / pairing->split, 1, 0.15);
  assert_true(constant_of(counted, "2 n1 -> n2", 10) < 0.5 * pairing->join);
  mmsm_model_free(fitted);
  mmsm_model_free(counted);
  mmsm_history_free(history);
}

TEST(free_energies_are_within_their_errors) {
  const struct system system = becker_doering();
  mmsm_history* history = simulate_runs(&system, 10, 1000, 1, 3000);
  mmsm_model* model = built(history, 1, MMSM_ESTIMATOR_REACTIONS);
  mmsm_free_energy* free_energy = NULL;
  mmsm_table* sizes = NULL;
  OK(mmsm_free_energy_create(context, model, NULL, &free_energy));
  OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_SIZES, &sizes));
  assert_int_equal(rows_of(sizes), 12);
  for (int size = 2; size <= 12; ++size) {
    const double error = cell(sizes, "error", size - 1);
    NEAR(cell(sizes, "helmholtz", size - 1), system.free_energy[size], 3 * error);
    assert_true(error < (size <= 6 ? 0.2 : 1));
  }
  mmsm_table_free(sizes);
  mmsm_free_energy_free(free_energy);
  mmsm_model_free(model);
  mmsm_history_free(history);
}

TEST(its_options_are_kept_and_a_stored_model_is_the_same) {
  const struct system system = becker_doering();
  mmsm_history* history = simulate_runs(&system, 4, 600, 1, 300);
  mmsm_build_options options = build_options(NULL, 0);
  options.estimator = MMSM_ESTIMATOR_REACTIONS;
  options.bridge = 3;
  options.contact = 2;
  options.largest = 15;
  mmsm_counts* counts = NULL;
  mmsm_model* models[2] = {NULL, NULL};
  mmsm_table* tables[2];
  OK(mmsm_count(context, history, 1, &counts));
  OK(mmsm_build(context, counts, &options, &models[0]));
  OK(mmsm_model_save(context, models[0], scratch("fitted.mmm")));
  OK(mmsm_model_load(context, scratch("fitted.mmm"), &models[1]));
  for (int i = 0; i < 2; ++i) OK(mmsm_model_summary(context, models[i], &tables[i]));
  assert_int_equal(cell(tables[0], "bridge", 0), 3);
  assert_int_equal(cell(tables[0], "contact", 0), 2);
  assert_int_equal(cell(tables[0], "largest_size", 0), 15);
  assert_string_equal(text_cell(tables[0], "size_limit", 0), "given");
  expect_same_tables(tables[0], tables[1]);
  for (int i = 0; i < 2; ++i) OK(mmsm_model_reactions(context, models[i], &tables[i]));
  expect_same_tables(tables[0], tables[1]);
  for (int i = 0; i < 2; ++i) mmsm_model_free(models[i]);

  options.contact = -2;
  FAILS(mmsm_build(context, counts, &options, &models[0]), MMSM_BAD_ARGUMENT, "contact");
  options.contact = 400;
  FAILS(mmsm_build(context, counts, &options, &models[0]), MMSM_BAD_ARGUMENT, "contact");
  mmsm_counts_free(counts);
  mmsm_history_free(history);
}

TEST(the_answers_intervals_hold_the_truth_at_a_hundred_run_lengths) {
  const struct system system = becker_doering();
  const double edges[] = {0, 0.85, 1};
  const mmsm_propagate_options solving = propagate_options(300000);
  const double truth = exact_yield(&system, 1, 300000);
  mmsm_study_options options;
  mmsm_study_options_init(&options, sizeof options);
  options.edges = edges;
  options.edge_count = COUNT(edges);
  options.show = "n12";
  options.replicates = 40;
  int held = 0;
  double widths = 0;
  double squares = 0;
  for (int set = 0; set < 8; ++set) {
    mmsm_history* history = simulate_runs(&system, 6, 600, 1, 3000);
    mmsm_study* study = NULL;
    mmsm_table* answer = NULL;
    OK(mmsm_study_create(context, history, NULL, &solving, NULL, &options, &study));
    OK(mmsm_study_table(context, study, NULL, &answer));
    const mmsm_index last = rows_of(answer) - 1;
    held += cell(answer, "n12_low", last) <= truth && truth <= cell(answer, "n12_high", last);
    widths += cell(answer, "n12_high", last) - cell(answer, "n12_low", last);
    squares += pow(cell(answer, "n12", last) - truth, 2);
    mmsm_table_free(answer);
    mmsm_study_free(study);
    mmsm_history_free(history);
  }
  assert_true(held >= 7);
  // A 95% interval of a normal error is 3.9 standard deviations wide.
  assert_true(widths / 8 < 5 * sqrt(squares / 8));
}

RUN_TESTS(CASE(steps_that_a_lag_hides_are_recovered), CASE(free_energies_are_within_their_errors),
          CASE(its_options_are_kept_and_a_stored_model_is_the_same),
          CASE(the_answers_intervals_hold_the_truth_at_a_hundred_run_lengths))
