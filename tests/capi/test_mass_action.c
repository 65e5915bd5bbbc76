// The mass-action estimator, against systems with known rates.
#include "kinetics.h"

static mmsm_model* mass_action(mmsm_history* history, mmsm_index lag) {
  mmsm_build_options options = build_options(NULL, 0);
  options.estimator = MMSM_ESTIMATOR_MASS_ACTION;
  return model_of(history, lag, &options);
}

static mmsm_index row_of(const mmsm_table* reactions, const char* text) {
  for (mmsm_index row = 0; row < rows_of(reactions); ++row) {
    if (strcmp(text_cell(reactions, "reaction", row), text) == 0) return row;
  }
  fail_msg("there is no reaction %s", text);
  return -1;
}

static mmsm_table* yields_of(const mmsm_model* model, const mmsm_propagate_options* options) {
  mmsm_table* yields = NULL;
  OK(mmsm_sweep(context, model, options, &options->concentration, 1, "sizes", &yields));
  return yields;
}

TEST(constants_are_events_over_exposure) {
  // Two dimers form; a dimer takes a monomer; a dimer swaps one, which changes nothing; and the
  // trimer and the dimer become a tetramer and a monomer.
  const mmsm_index labels[][6] = {{0, 1, 2, 3, 4, 5},
                                  {0, 0, 2, 2, 4, 5},
                                  {0, 0, 2, 2, 0, 5},
                                  {0, 0, 2, 3, 0, 3},
                                  {0, 0, 2, 0, 0, 5}};
  mmsm_model* model = mass_action(history_of_labels(labels[0], 6, 5, 2), 1);
  mmsm_table* table = NULL;
  OK(mmsm_model_reactions(context, model, &table));
  assert_int_equal(rows_of(table), 3);
  const mmsm_index pairing = row_of(table, "2 n1 -> n2");
  NEAR(cell(table, "rate", pairing), 2 / ((6 * 5 + 2 * 1) / 2.0), 1e-15);
  NEAR(cell(table, "rate_error", pairing), sqrt(2) / 16, 1e-15);
  // The exact Poisson interval of 2 events is 0.242 to 7.22.
  NEAR(16 * cell(table, "rate_low", pairing), 0.242, 0.03);
  NEAR(16 * cell(table, "rate_high", pairing), 7.22, 0.03);
  NEAR(cell(table, "rate", row_of(table, "n1 + n2 -> n3")), 1 / ((2 * 2 + 1 + 1) / 2.0), 1e-15);
  NEAR(cell(table, "rate", row_of(table, "n2 + n3 -> n1 + n4")), 1 / ((1 + 1) / 2.0), 1e-15);
  mmsm_table_free(table);
  mmsm_model_free(model);
}

/// Only 2 n1 -> n2, with constant 1/8 at concentration 1.
static mmsm_model* pairing_model(void) {
  const mmsm_index labels[][2] = {{0, 1}, {0, 1}, {0, 1}, {0, 1}, {0, 1},
                                  {0, 1}, {0, 1}, {0, 1}, {0, 0}};
  return mass_action(history_of_labels(labels[0], 2, 9, 2), 1);
}

TEST(pairing_follows_its_closed_form_over_a_billion_steps) {
  mmsm_model* model = pairing_model();
  mmsm_propagate_options options = propagate_options(1000000000);
  options.logarithmic = 1;
  options.points = 12;
  for (int k = -2; k <= 4; ++k) {
    options.exact = k % 2;  // The other factorisation.
    options.concentration = pow(10, k);
    mmsm_table* yields = yields_of(model, &options);
    for (int row = 0; row < 12; ++row) {
      const double exact = 1 / (1 + options.concentration * cell(yields, "step", row) / 4);
      NEAR(cell(yields, "n1", row), exact, options.exact ? 1e-9 : 1e-6);
      NEAR(cell(yields, "n1", row) + cell(yields, "n2", row), 1, 1e-14);
      assert_true(cell(yields, "n1", row) >= 0);
    }
    mmsm_table_free(yields);
  }
  assert_true(warned("2 n1 -> n2 (seen 1)") && warned("n2 holds 1 of the mass and never reacts"));
  mmsm_model_free(model);
}

TEST(holding_adding_and_diluting) {
  mmsm_model* model = pairing_model();
  mmsm_propagate_options options = propagate_options(20);
  options.points = 3;
  options.concentration = 2;
  options.hold_monomers = 1;
  mmsm_table* yields = yields_of(model, &options);
  NEAR(cell(yields, "total", 2), 2 + 2 * 2 * 20 / 4.0, 1e-5);
  NEAR(cell(yields, "n1", 2) * cell(yields, "total", 2), 2, 1e-12);
  mmsm_table_free(yields);

  options.hold_monomers = 0;
  options.change_steps = (mmsm_index[]){6};
  options.dilutions = (double[]){4};
  options.additions = (double[]){0.3};
  options.change_count = 1;
  yields = yields_of(model, &options);
  const double after = 2 / (1 + 2 * 6 / 4.0) / 4 + 0.3;
  NEAR(cell(yields, "total", 2), 0.8, 1e-14);
  NEAR(cell(yields, "n1", 2), after / (1 + after * 14 / 4) / 0.8, 1e-6);
  mmsm_table_free(yields);
  mmsm_model_free(model);

  mmsm_solution* solution = NULL;
  model = dense_model((double[]){1}, 1, NULL, 1);
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_BAD_ARGUMENT,
        "need a mass-action model");
  mmsm_model_free(model);
}

/// The largest error in any size's yield, at ten steps up to `steps`.
static double yield_error(const mmsm_model* model, const struct system* system,
                          double concentration, mmsm_index steps) {
  mmsm_propagate_options options = propagate_options(steps);
  options.points = 11;
  options.concentration = concentration;
  mmsm_table* yields = yields_of(model, &options);
  double c[most_size + 1] = {0, concentration};
  double worst = 0;
  for (int row = 1; row <= 10; ++row) {
    integrate_exactly(system, c, (double)steps / 10, 0);
    const int sizes[] = {1, 5, system->largest};
    for (int k = 0; k < 3; ++k) {
      char name[16];
      snprintf(name, sizeof name, "n%d", sizes[k]);
      worst = fmax(worst, fabs(cell(yields, name, row) - sizes[k] * c[sizes[k]] / concentration));
    }
  }
  mmsm_table_free(yields);
  return worst;
}

static double free_energy_error(const mmsm_model* model, const struct system* system) {
  mmsm_free_energy* free_energy = NULL;
  mmsm_table* table = NULL;
  OK(mmsm_free_energy_create(context, model, NULL, &free_energy));
  OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_SIZES, &table));
  double worst = cell(table, "size", rows_of(table) - 1) == system->largest ? 0 : INFINITY;
  for (mmsm_index row = 0; row < rows_of(table); ++row) {
    worst = fmax(worst, fabs(cell(table, "helmholtz", row) -
                             system->free_energy[(int)cell(table, "size", row)]));
  }
  mmsm_table_free(table);
  mmsm_free_energy_free(free_energy);
  return worst;
}

TEST(eight_short_runs_give_becker_doering_yields_and_free_energies) {
  const struct system system = becker_doering();
  for (int seed = 1; seed <= 3; ++seed) {
    seed_random(seed);
    mmsm_model* model = mass_action(simulate_runs(&system, 8, 4000, 1, 2000), 1);
    assert_false(warned("lag") || warned("drifts") || warned("poorly"));
    const double errors[] = {
        yield_error(model, &system, 0.6, 400000), yield_error(model, &system, 1, 400000),
        yield_error(model, &system, 1.5, 400000), free_energy_error(model, &system)};
    print_message("yields at 0.6, 1 and 1.5: %.3f %.3f %.3f; free energy: %.2f kT\n", errors[0],
                  errors[1], errors[2], errors[3]);
    for (int k = 0; k < 4; ++k) NEAR(errors[k], 0, k < 3 ? 0.06 : 1.5);
    mmsm_model_free(model);
  }
}

TEST(a_long_lag_is_pointed_out_and_remembered) {
  const struct system system = becker_doering();
  mmsm_model* model = mass_action(simulate_runs(&system, 4, 500, 1, 2000), 32);
  assert_true(warned("lag is too long"));
  OK(mmsm_model_save(context, model, scratch("model")));
  mmsm_model_free(model);
  mmsm_context_clear_warnings(context);
  OK(mmsm_model_load(context, scratch("model"), &model));
  mmsm_solution_free(solved(model, 10));
  assert_true(warned("lag is too long"));
  mmsm_model_free(model);
}

/// The largest gap in the yields of monomers, pentamers and capsids.
static double gap_to(const mmsm_model* model, const mmsm_table* direct, double concentration) {
  mmsm_propagate_options options = propagate_options(rows_of(direct) - 1);
  options.points = 11;
  options.concentration = concentration;
  mmsm_table* yields = yields_of(model, &options);
  const char* const names[] = {"n1", "n5", "n30"};
  double worst = 0;
  for (int i = 0; i < 33; ++i) {
    const mmsm_index frame = (mmsm_index)cell(yields, "step", i / 3);
    worst =
        fmax(worst, fabs(cell(yields, names[i % 3], i / 3) - cell(direct, names[i % 3], frame)));
  }
  mmsm_table_free(yields);
  return worst;
}

TEST(a_pentamer_biased_system_sweeps_to_a_tenth) {
  const struct system system = pentamer_biased();
  mmsm_history* training = simulate_runs(&system, 8, 1200, 1, 3000);
  mmsm_history* dilute = simulate_runs(&system, 2, 1200, 0.1, 20000);
  mmsm_table* tables[2];
  OK(mmsm_history_yields(context, training, "n2-29", 0, &tables[0]));
  OK(mmsm_history_yields(context, dilute, "n1,n5,n30", 0, &tables[1]));
  assert_true(cell(tables[0], "n2-29", 1000) > 0.5);
  mmsm_history* copy = NULL;
  OK(mmsm_history_select(context, training, (mmsm_index[]){0, 1, 2, 3, 4, 5, 6, 7}, 8, &copy));
  mmsm_model* models[] = {mass_action(training, 1), model_of(copy, 1, NULL)};
  const double gaps[] = {gap_to(models[0], tables[1], 0.1), gap_to(models[1], tables[1], 0.1)};
  print_message("gap to direct simulation: mass action %.3f, binned %.3f\n", gaps[0], gaps[1]);
  NEAR(gaps[0], 0, 0.05);
  assert_true(warned("intermediates held"));
  for (int i = 0; i < 2; ++i) {
    mmsm_model_free(models[i]);
    mmsm_table_free(tables[i]);
  }
  mmsm_history_free(dilute);
}

TEST(committors_and_entropy_come_through_the_same_handles) {
  const struct system system = becker_doering();
  mmsm_model* model = mass_action(simulate_runs(&system, 8, 4000, 1, 2000), 1);
  mmsm_propagate_options options = propagate_options(6000);
  options.hold_monomers = 1;
  options.concentration = 0.9;
  mmsm_solution* solution = NULL;
  mmsm_tpt* tpt = NULL;
  mmsm_table* table = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  OK(mmsm_tpt_create(context, solution, NULL, &tpt));
  OK(mmsm_tpt_committors(context, tpt, 1001, &table));
  for (int n = 2; n < 12; ++n)
    NEAR(cell(table, "forward", n - 1), exact_committor(&system, 0.9, n), 0.08);
  mmsm_table_free(table);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);

  mmsm_entropy* entropy = NULL;
  solution = solved(model, 1000000);
  OK(mmsm_entropy_create(context, solution, 0, &entropy));
  OK(mmsm_entropy_transitions(context, entropy, 2000, 1, &table));
  const double early = cell(table, "rate", 0) / cell(table, "share", 0);
  mmsm_table_free(table);
  OK(mmsm_entropy_rates(context, entropy, &table));
  assert_true(cell(table, "rate", 100) < 0.2 * early);
  mmsm_table_free(table);
  mmsm_entropy_free(entropy);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

RUN_TESTS(CASE(constants_are_events_over_exposure),
          CASE(pairing_follows_its_closed_form_over_a_billion_steps),
          CASE(holding_adding_and_diluting),
          CASE(eight_short_runs_give_becker_doering_yields_and_free_energies),
          CASE(a_long_lag_is_pointed_out_and_remembered),
          CASE(a_pentamer_biased_system_sweeps_to_a_tenth),
          CASE(committors_and_entropy_come_through_the_same_handles))
