// The bootstrap, validation and suggestions, on systems with known answers.
#include "kinetics.h"

/// One pair of subunits that has bonded in its second frame, or has not.
static mmsm_history* coin(int bonded, const char* group) {
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.group = group;
  mmsm_tracker* tracker = NULL;
  mmsm_history* history = NULL;
  OK(mmsm_tracker_for_clusters(context, NULL, 2, 0, &options, &tracker));
  OK(mmsm_tracker_push_clusters(context, tracker, 0, (mmsm_index[]){0, 1}, 2, NULL, 0));
  OK(mmsm_tracker_push_clusters(context, tracker, 1, (mmsm_index[]){0, !bonded}, 2, NULL, 0));
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  mmsm_tracker_free(tracker);
  return history;
}

static mmsm_table* bootstrapped(const mmsm_model* model, mmsm_index replicates, mmsm_index step,
                                const char* show) {
  mmsm_bootstrap_options options;
  mmsm_bootstrap_options_init(&options, sizeof options);
  options.replicates = replicates;
  mmsm_propagate_options solving = propagate_options(step);
  solving.points = 1;
  mmsm_bootstrap* bootstrap = NULL;
  mmsm_table* yields = NULL;
  OK(mmsm_bootstrap_create(context, model, &options, &bootstrap));
  OK(mmsm_bootstrap_yields(context, bootstrap, &solving, show, &yields));
  mmsm_bootstrap_free(bootstrap);
  return yields;
}

TEST(the_bootstrap_of_coin_tosses_is_binomial_and_keeps_groups) {
  const mmsm_build_options one_bin = build_options((double[]){0, 1}, 2);
  for (int grouped = 0; grouped < 2; ++grouped) {
    mmsm_history* history = NULL;
    for (int run = 0; run < 40; ++run)
      history = merged(history, coin(run < 20, grouped && run < 20 ? "heads" : NULL));
    mmsm_model* model = model_of(history, 1, &one_bin);
    mmsm_table* yields = bootstrapped(model, 4000, 1, "n2");
    NEAR(cell(yields, "n2_mean", 0), 0.5, 0.004);
    NEAR(cell(yields, "n2_sd", 0), grouped ? 0 : sqrt(0.25 / 40), 0.003);
    // 14 and 26 are the 2.5% and 97.5% points of 40 tosses.
    NEAR(cell(yields, "n2_low", 0), grouped ? 0.5 : 14.0 / 40, 1e-12);
    NEAR(cell(yields, "n2_high", 0), grouped ? 0.5 : 26.0 / 40, 1e-12);
    assert_false(warned("too few"));
    mmsm_table_free(yields);
    mmsm_model_free(model);
  }
}

TEST(too_few_runs_are_pointed_out) {
  mmsm_bootstrap* bootstrap = NULL;
  mmsm_model* model = model_of(merged(coin(1, "a"), coin(0, "b")), 1, NULL);
  FAILS(mmsm_bootstrap_create(context, model, NULL, &bootstrap), MMSM_BAD_ARGUMENT,
        "the group 'b' has 1");
  mmsm_model_free(model);
  model = model_of(merged(coin(1, "a"), coin(0, "a")), 1, NULL);
  OK(mmsm_bootstrap_create(context, model, NULL, &bootstrap));
  assert_true(warned("the group 'a' has 2"));
  mmsm_bootstrap_free(bootstrap);
  mmsm_model_free(model);
}

TEST(the_ranked_errors_add_up_to_the_bootstrap_error) {
  const struct system system = becker_doering();
  mmsm_build_options options = build_options(NULL, 0);
  options.estimator = MMSM_ESTIMATOR_MASS_ACTION;
  mmsm_model* model = model_of(simulate_runs(&system, 30, 600, 1, 2000), 1, &options);
  const mmsm_propagate_options solving = propagate_options(8000);
  mmsm_table* ranking = NULL;
  OK(mmsm_suggest(context, model, &solving, "n12", MMSM_SUGGEST_TRANSITIONS, &ranking));
  mmsm_table* yields = bootstrapped(model, 100, 8000, "n12");
  // Counts of a reaction and its reverse go together, so the sum of squares is an upper estimate.
  const double ranked = cell(ranking, "error", 0) / sqrt(cell(ranking, "share", 0));
  NEAR(log(ranked / cell(yields, "n12_sd", 0)), 0, log(2));
  mmsm_table_free(ranking);
  mmsm_table_free(yields);
  mmsm_model_free(model);
}

/// Pairs that bond and part by a two-state chain. With `memory`, each sticks for 20 frames or 2.
static mmsm_history* pairs(int memory) {
  enum { subunits = 200, frames = 300 };
  static mmsm_index labels[frames][subunits];
  for (int pair = 0; pair < subunits; pair += 2) {
    int bonded = 0;
    for (int frame = 0; frame < frames; ++frame) {
      labels[frame][pair] = pair;
      labels[frame][pair + 1] = pair + !bonded;
      const double speed = !memory ? 1 : pair % 4 == 0 ? 0.1 : 9;
      if (uniform() < speed * (bonded ? 0.1 : 0.05)) bonded = !bonded;
    }
  }
  return history_of_labels(labels[0], subunits, frames, 0);
}

TEST(lag_tests_pass_a_markov_chain_and_catch_memory) {
  const mmsm_build_options one_bin = build_options((double[]){0, 1}, 2);
  for (int memory = 0; memory < 2; ++memory) {
    mmsm_history* history = NULL;
    for (int run = 0; run < 6; ++run) history = merged(history, pairs(memory));
    mmsm_counts* counts = NULL;
    mmsm_model* model = NULL;
    mmsm_validation* validation = NULL;
    mmsm_table* tables[3];
    OK(mmsm_count(context, history, 1, &counts));
    OK(mmsm_build(context, counts, &one_bin, &model));
    OK(mmsm_validation_create(context, model, history, NULL, NULL, &validation));
    OK(mmsm_validation_table(context, validation, MMSM_VALIDATION_SUMMARY, &tables[0]));
    OK(mmsm_validation_table(context, validation, MMSM_VALIDATION_TIMESCALES, &tables[1]));
    OK(mmsm_validation_table(context, validation, MMSM_VALIDATION_CHAPMAN_KOLMOGOROV, &tables[2]));
    const char* verdict = text_cell(tables[0], "verdict", 0);
    assert_int_equal(strstr(verdict, "timescales change") != NULL, memory);
    assert_int_equal(strstr(verdict, "remember") != NULL, memory);
    assert_int_equal(cell(tables[0], "suggested_lag", 0) > 1, memory);
    for (int row = 0; row < 4 && !memory; ++row) {
      NEAR(cell(tables[1], "timescale", row), -1 / log(0.85), 0.2);
      NEAR(cell(tables[2], "predicted", row), cell(tables[2], "observed", row),
           4 * cell(tables[2], "error", row));
    }
    for (int i = 0; i < 3; ++i) mmsm_table_free(tables[i]);
    mmsm_validation_free(validation);
    mmsm_model_free(model);
    mmsm_counts_free(counts);
    mmsm_history_free(history);
  }
}

RUN_TESTS(CASE(the_bootstrap_of_coin_tosses_is_binomial_and_keeps_groups),
          CASE(too_few_runs_are_pointed_out), CASE(the_ranked_errors_add_up_to_the_bootstrap_error),
          CASE(lag_tests_pass_a_markov_chain_and_catch_memory))
