// Entropy production and free energies.
#include "kinetics.h"

static mmsm_entropy* entropy_of(const double* matrix, mmsm_index size, const double* start,
                                mmsm_index steps) {
  mmsm_model* model = dense_model(matrix, size, NULL, 1);
  mmsm_propagate_options options = propagate_options(steps);
  options.start = start;
  options.start_count = start == NULL ? 0 : size;
  options.points = 2;
  mmsm_solution* solution = NULL;
  mmsm_entropy* entropy = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  OK(mmsm_entropy_create(context, solution, 0, &entropy));
  mmsm_model_free(model);
  mmsm_solution_free(solution);
  return entropy;
}

/// Metropolis moves between all states, which are in detailed balance with exp(-energy).
static void metropolis(const double* energies, mmsm_index size, double* matrix) {
  for (mmsm_index i = 0; i < size; ++i) {
    matrix[i * size + i] = 1;
    for (mmsm_index j = 0; j < size; ++j) {
      if (j == i) continue;
      matrix[i * size + j] = fmin(1, exp(energies[i] - energies[j])) / (double)(size + i + j);
      matrix[i * size + i] -= matrix[i * size + j];
    }
  }
}

TEST(detailed_balance_produces_no_entropy) {
  double energies[6];
  double matrix[36];
  for (int i = 0; i < 6; ++i) energies[i] = 3 * uniform();
  metropolis(energies, 6, matrix);
  mmsm_entropy* entropy = entropy_of(matrix, 6, (double[]){.5, .1, .1, .1, .1, .1}, 2000);
  mmsm_table* rates = NULL;
  OK(mmsm_entropy_rates(context, entropy, &rates));
  assert_true(cell(rates, "rate", 0) > 0.01);
  NEAR(cell(rates, "rate", 1), 0, 1e-25);
  NEAR(cell(rates, "one_way_flux", 1), 0, 0);
  mmsm_table_free(rates);
  mmsm_entropy_free(entropy);
}

TEST(a_driven_ring_matches_its_formula) {
  double matrix[5][5] = {{0}};
  for (int i = 0; i < 5; ++i) {
    matrix[i][(i + 1) % 5] = 0.3;
    matrix[i][(i + 4) % 5] = 0.05;
    matrix[i][i] = 0.65;
  }
  mmsm_entropy* entropy = entropy_of(matrix[0], 5, NULL, 1000);
  mmsm_table* table = NULL;
  OK(mmsm_entropy_rates(context, entropy, &table));
  NEAR(cell(table, "rate", 1), (0.3 - 0.05) * log(0.3 / 0.05), 1e-14);
  mmsm_table_free(table);
  OK(mmsm_entropy_transitions(context, entropy, 900, 2, &table));
  assert_int_equal(rows_of(table), 2);
  NEAR(cell(table, "share", 1), 0.2, 1e-13);
  NEAR(cell(table, "net_flux", 1), 0.05, 1e-14);
  mmsm_table_free(table);
  mmsm_entropy_free(entropy);
}

TEST(one_way_flux_leads_to_the_traps) {
  const double matrix[4][4] = {{.7, .1, .05, .15}, {.5, .5, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
  mmsm_entropy* entropy = entropy_of(matrix[0], 4, (double[]){.8, .2, 0, 0}, 1000);
  mmsm_table* table = NULL;
  OK(mmsm_entropy_rates(context, entropy, &table));
  NEAR(cell(table, "rate", 0), 0.02 * log(0.1 / 0.08), 1e-15);
  NEAR(cell(table, "one_way_flux", 0), 0.16, 1e-15);
  mmsm_table_free(table);
  OK(mmsm_entropy_one_way(context, entropy, 0, 5, &table));
  assert_string_equal(text_cell(table, "to", 0), "n4");
  NEAR(cell(table, "share", 0), 0.75, 1e-15);
  mmsm_table_free(table);
  OK(mmsm_entropy_traps(context, entropy, NULL, &table));
  assert_int_equal(rows_of(table), 1);
  assert_string_equal(text_cell(table, "state", 0), "n3");
  NEAR(cell(table, "mass", 0), 0.25, 1e-12);
  NEAR(cell(table, "escape_chance", 0), 0, 0);
  mmsm_table_free(table);
  mmsm_entropy_free(entropy);
}

static mmsm_free_energy* free_energy_of(const mmsm_model* model, double standard, double total,
                                        mmsm_index convention) {
  mmsm_free_energy_options options;
  mmsm_free_energy_options_init(&options, sizeof options);
  options.standard_concentration = standard;
  options.total_concentration = total;
  options.convention = convention;
  mmsm_free_energy* free_energy = NULL;
  OK(mmsm_free_energy_create(context, model, &options, &free_energy));
  return free_energy;
}

TEST(weights_over_sixty_orders_of_magnitude_keep_their_accuracy) {
  enum { size = 30 };
  double energies[size];
  double matrix[size * size];
  double total = 0;
  for (int i = 0; i < size; ++i) total += exp(-(energies[i] = 140 * uniform()));
  metropolis(energies, size, matrix);
  mmsm_model* model = dense_model(matrix, size, NULL, 1);
  mmsm_free_energy* free_energy = NULL;
  FAILS(mmsm_free_energy_create(context, model, NULL, &free_energy), MMSM_BAD_ARGUMENT,
        "total concentration");
  free_energy = free_energy_of(model, 3, 0.2, MMSM_CONVENTION_NUMBER);
  mmsm_table* tables[3];
  OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_STATIONARY, &tables[0]));
  OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_SIZES, &tables[1]));
  OK(mmsm_free_energy_grand(context, free_energy, 0.04, &tables[2]));
  for (int i = 0; i < size; ++i) {
    NEAR(cell(tables[0], "stationary", i) / (exp(-energies[i]) / total), 1, 1e-11);
    // The one bin's monomer concentration is half of 0.2.
    const double helmholtz = energies[i] - energies[0] + log(i + 1) + i * log(0.1 / 3);
    NEAR(cell(tables[1], "helmholtz", i), helmholtz, 1e-10);
    NEAR(cell(tables[2], "grand", i), helmholtz - i * log(0.04 / 3), 1e-10);
  }
  for (int i = 0; i < 3; ++i) mmsm_table_free(tables[i]);
  mmsm_free_energy_free(free_energy);
  mmsm_model_free(model);
}

TEST(absorbing_states_are_removed_and_named) {
  const double matrix[3][3] = {{.8, .2, 0}, {.4, .4, .2}, {0, 0, 1}};
  mmsm_model* model = dense_model(matrix[0], 3, NULL, 1);
  mmsm_free_energy* free_energy = free_energy_of(model, 1, 1, MMSM_CONVENTION_PAPER);
  assert_true(warned("and back: n3"));
  mmsm_table* table = NULL;
  OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_SIZES, &table));
  assert_int_equal(rows_of(table), 2);
  // The dimer's row becomes (0.5, 0.5), so the weights are 5/7 and 2/7.
  NEAR(cell(table, "helmholtz", 1), -log(2.0 / 7 / (25.0 / 49)), 1e-14);
  mmsm_table_free(table);
  OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_REMOVED, &table));
  assert_string_equal(text_cell(table, "state", 0), "n3");
  mmsm_table_free(table);
  mmsm_free_energy_free(free_energy);
  mmsm_model_free(model);
}

TEST(becker_doering_gives_back_its_constants_below_the_nucleus) {
  const struct system system = becker_doering();
  mmsm_model* model = model_of(simulate_runs(&system, 16, 600, 1, 2000), 1, NULL);
  mmsm_free_energy* free_energy = free_energy_of(model, 1, 0, MMSM_CONVENTION_NUMBER);
  mmsm_table* table = NULL;
  OK(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_SIZES, &table));
  for (int size = 1; size <= 12; ++size) {
    const int trusted = cell(table, "trusted", size - 1) == 1;
    if (size < 5 || trusted)
      NEAR(cell(table, "helmholtz", size - 1), system.free_energy[size], 0.2);
    if (size <= 3) assert_true(trusted);
    if (size > 5) assert_false(trusted);
  }
  mmsm_table_free(table);
  mmsm_free_energy_free(free_energy);
  mmsm_model_free(model);
}

TEST(the_direct_committor_of_becker_doering_is_its_closed_form) {
  // Cut off at 6, so that the runs are long beside a passage and the monomers stay near 0.89.
  struct system system = becker_doering();
  system.largest = 6;
  system.channel_count = 5;
  mmsm_history* history = simulate_runs(&system, 6, 600, 1, 12000);
  mmsm_tpt_options route;
  mmsm_tpt_options_init(&route, sizeof route);
  route.target = "n6";
  mmsm_table* table = NULL;
  OK(mmsm_tpt_direct(context, history, &route, NULL, &table));
  for (int size = 3; size < 6; ++size) {
    NEAR(cell(table, "forward", size - 1), exact_committor(&system, 0.89, size),
         3 * cell(table, "error", size - 1));
  }
  assert_false(warned("ended"));
  mmsm_table_free(table);
  mmsm_history_free(history);

  system = becker_doering();
  history = simulate_runs(&system, 6, 1500, 1, 1500);
  route.target = "n12";
  OK(mmsm_tpt_direct(context, history, &route, NULL, &table));
  assert_true(warned("ended"));
  mmsm_table_free(table);
  mmsm_history_free(history);
}

RUN_TESTS(CASE(the_direct_committor_of_becker_doering_is_its_closed_form),
          CASE(detailed_balance_produces_no_entropy), CASE(a_driven_ring_matches_its_formula),
          CASE(one_way_flux_leads_to_the_traps),
          CASE(weights_over_sixty_orders_of_magnitude_keep_their_accuracy),
          CASE(absorbing_states_are_removed_and_named),
          CASE(becker_doering_gives_back_its_constants_below_the_nucleus))
