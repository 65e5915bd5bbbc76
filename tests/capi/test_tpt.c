// Transition path theory and the backward equation.
#include "support.h"

enum { size = 9, cells = size * size };
static const double edges[] = {0, 0.3, 0.6, 1};
static double matrices[3][cells];

static mmsm_tpt_options route_to(const char* target, mmsm_index clusterise) {
  mmsm_tpt_options options;
  mmsm_tpt_options_init(&options, sizeof options);
  options.target = target;
  options.clusterise = clusterise;
  return options;
}

static mmsm_tpt* tpt_of(const mmsm_solution* solution, const char* target, mmsm_index clusterise) {
  const mmsm_tpt_options options = route_to(target, clusterise);
  mmsm_tpt* tpt = NULL;
  OK(mmsm_tpt_create(context, solution, &options, &tpt));
  return tpt;
}

static mmsm_solution* random_solution(mmsm_index steps) {
  for (int bin = 0; bin < 3; ++bin) random_matrix(matrices[bin], size, 0.2);
  mmsm_model* model = dense_model(matrices[0], size, edges, 3);
  mmsm_propagate_options options = propagate_options(steps);
  options.points = 2;
  mmsm_solution* solution = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  mmsm_model_free(model);
  return solution;
}

/// Goes up with chance `up`, and down with chance `down`.
static mmsm_model* birth_death(double up, double down) {
  double matrix[cells] = {0};
  for (mmsm_index i = 0; i < size; ++i) {
    if (i + 1 < size) matrix[i * size + i + 1] = up;
    if (i > 0) matrix[i * size + i - 1] = down;
    matrix[i * size + i] = 1 - (i + 1 < size ? up : 0) - (i > 0 ? down : 0);
  }
  return dense_model(matrix, size, NULL, 1);
}

static double gamblers_ruin(double ratio, int i) {
  return (pow(ratio, i) - 1) / (pow(ratio, size - 1) - 1);
}

TEST(birth_death_chains_match_their_closed_forms) {
  // The last barrier is far beyond what LU can resolve.
  const double ups[] = {0.3, 0.1, 0.02, 1e-5};
  const mmsm_tpt_options route = route_to("n9", MMSM_CLUSTERISE_NONE);
  for (int k = 0; k < COUNT(ups); ++k) {
    const double ratio = 0.2 / ups[k];
    mmsm_model* model = birth_death(ups[k], 0.2);
    mmsm_table* table = NULL;
    OK(mmsm_tpt_stationary(context, model, &route, &table));
    double time = 0;
    for (int i = size - 2; i >= 0; --i) {
      time += (pow(ratio, i + 1) - 1) / (ratio - 1) / ups[k];
      NEAR(cell(table, "mean_time", i), time, 1e-9 * time);
      NEAR(cell(table, "forward", i), gamblers_ruin(ratio, i), 1e-9 * gamblers_ruin(ratio, i));
    }
    mmsm_table_free(table);
    mmsm_model_free(model);
  }
}

TEST(a_long_horizon_gives_the_stationary_committors_and_rate) {
  mmsm_model* model = birth_death(0.15, 0.2);
  mmsm_solution* solution = solved(model, 5000);
  mmsm_tpt* tpt = tpt_of(solution, "n9", MMSM_CLUSTERISE_MONOMER);
  const double ratio = 0.2 / 0.15;
  const mmsm_index step = 2503;
  mmsm_table* table = NULL;
  OK(mmsm_tpt_committors(context, tpt, step, &table));
  for (int i = 0; i < size; ++i) {
    NEAR(cell(table, "forward", i), gamblers_ruin(ratio, i), 1e-10);
    NEAR(cell(table, "backward", i), 1 - gamblers_ruin(ratio, i), 1e-10);
  }
  mmsm_table_free(table);
  OK(mmsm_tpt_rates(context, tpt, &step, 1, &table));
  const double rate = 0.25 / (1 - pow(0.75, size)) * 0.15 * gamblers_ruin(ratio, 1);
  NEAR(cell(table, "rate", 0), rate, 1e-12);
  NEAR(cell(table, "arrival_rate", 0), rate, 1e-12);
  const double below_half = gamblers_ruin(ratio, 5);
  assert_int_equal(cell(table, "critical_size", 0), 7);
  NEAR(cell(table, "critical_nucleus", 0),
       6 + (0.5 - below_half) / (gamblers_ruin(ratio, 6) - below_half), 1e-9);
  mmsm_table_free(table);
  assert_false(warned("too near"));
  OK(mmsm_tpt_sizes(context, tpt, 4990, &table));
  assert_true(warned("too near step 4990"));
  mmsm_table_free(table);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

static int next_state(const double* matrix, mmsm_index from) {
  double left = uniform();
  int to = 0;
  while (to < size - 1 && (left -= matrix[from * size + to]) >= 0) ++to;
  return to;
}

TEST(committors_match_monte_carlo) {
  enum { steps = 40, middle = 17, walks = 200000 };
  mmsm_solution* solution = random_solution(steps);
  double* step_matrices[steps];
  for (int n = 0; n < steps; ++n) {
    mmsm_matrix* matrix = NULL;
    OK(mmsm_solution_matrix(context, solution, n, &matrix));
    step_matrices[n] = dense_of(matrix);
  }
  // The source is states 0 and 1, and the target 7 and 8.
  double seen[size] = {0};
  double from_source[size] = {0};
  double to_target[size] = {0};
  for (int walk = 0; walk < walks; ++walk) {
    int now = 0;
    int came_from_source = 1;
    for (int n = 0; n < middle; ++n) {
      now = next_state(step_matrices[n], now);
      came_from_source = now < 2 || (came_from_source && now < 7);
    }
    const int at_middle = now;
    for (int n = middle; n < steps && now >= 2 && now < 7; ++n)
      now = next_state(step_matrices[n], now);
    seen[at_middle] += 1;
    from_source[at_middle] += came_from_source;
    to_target[at_middle] += now >= 7;
  }
  mmsm_tpt_options route = route_to("n8,n9", MMSM_CLUSTERISE_NONE);
  route.source = "n1-2";
  mmsm_tpt* tpt = NULL;
  mmsm_table* table = NULL;
  OK(mmsm_tpt_create(context, solution, &route, &tpt));
  OK(mmsm_tpt_committors(context, tpt, middle, &table));
  for (int i = 0; i < size; ++i) {
    assert_true(seen[i] > 500);
    NEAR(cell(table, "forward", i), to_target[i] / seen[i], 2 / sqrt(seen[i]));
    NEAR(cell(table, "backward", i), from_source[i] / seen[i], 2 / sqrt(seen[i]));
  }
  for (int n = 0; n < steps; ++n) free(step_matrices[n]);
  mmsm_table_free(table);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);
}

static double flux_through(const mmsm_tpt* tpt, mmsm_index step, const char* side,
                           const char* label) {
  mmsm_table* flux = NULL;
  OK(mmsm_tpt_flux(context, tpt, step, &flux));
  double sum = 0;
  for (mmsm_index row = 0; row < rows_of(flux); ++row) {
    if (strcmp(text_cell(flux, side, row), label) == 0) sum += cell(flux, "reactive", row);
  }
  mmsm_table_free(flux);
  return sum;
}

TEST(flux_is_conserved_at_intermediates) {
  for (int trial = 0; trial < 5; ++trial) {
    mmsm_solution* solution = random_solution(300);
    mmsm_tpt* tpt = tpt_of(solution, "n9", MMSM_CLUSTERISE_NONE);
    const mmsm_index steps[] = {12, 63, 64, 200};
    for (int k = 0; k < COUNT(steps); ++k) {
      for (char label[] = "n2"; label[1] < '9'; ++label[1]) {
        const double in = flux_through(tpt, steps[k], "to", label);
        assert_true(in > 0);
        NEAR(flux_through(tpt, steps[k] + 1, "from", label), in, 1e-12 * in);
      }
    }
    mmsm_tpt_free(tpt);
    mmsm_solution_free(solution);
  }
}

/// The backward committor by its definition, with a clusterised matrix worked out by hand.
static void expect_clusterised(const double* plain, const double* clusterised, mmsm_index form) {
  mmsm_model* model = dense_model(plain, 6, NULL, 1);
  mmsm_solution* solution = solved(model, 30);
  mmsm_tpt* tpt = tpt_of(solution, "n6", form);
  double p[6] = {1};
  double backward[6] = {1};
  double forward[6] = {[5] = 1};
  for (int step = 0; step < 15; ++step) {
    double next[4][6] = {{0}};
    for (int i = 0; i < 36; ++i) {
      next[0][i % 6] += p[i / 6] * plain[i];
      next[1][i % 6] += p[i / 6] * clusterised[i];
      next[2][i % 6] += p[i / 6] * clusterised[i] * backward[i / 6];
      next[3][i / 6] += clusterised[i] * forward[i % 6];
    }
    memcpy(p, next[0], sizeof p);
    for (int i = 1; i < 5; ++i) {
      backward[i] = next[1][i] > 0 ? next[2][i] / next[1][i] : 0;
      forward[i] = next[3][i];
    }
  }
  mmsm_table* table = NULL;
  OK(mmsm_tpt_committors(context, tpt, 15, &table));
  for (int i = 0; i < 6; ++i) {
    NEAR(cell(table, "forward", i), forward[i], 1e-13);
    NEAR(cell(table, "backward", i), backward[i], 1e-13);
    assert_true(backward[i] >= 0 && backward[i] <= 1);
  }
  mmsm_table_free(table);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(both_forms_of_clusterising) {
  // n4 has no successor of size 3, and n5 sheds both monomers and dimers.
  double plain[6][6] = {{.6, .2, .1, .1, 0, 0}, {.3, .4, .3, 0, 0, 0},    {.1, .2, .4, .3, 0, 0},
                        {.2, .1, 0, .4, .3, 0}, {.1, .1, .1, .2, .2, .3}, {.1, 0, 0, 0, .3, .6}};
  double moved[6][6];
  memcpy(moved, plain, sizeof moved);
  moved[3][0] = moved[4][0] = moved[5][0] = 0;
  moved[3][3] = .6;
  moved[4][3] = .3;
  moved[5][4] = .4;
  expect_clusterised(plain[0], moved[0], MMSM_CLUSTERISE_MONOMER);
  moved[4][1] = 0;
  moved[4][2] = .2;
  expect_clusterised(plain[0], moved[0], MMSM_CLUSTERISE_GENERAL);
}

TEST(paths_come_by_their_smallest_flux) {
  // Nothing returns, so in the steady state each branch carries what the source sends into it.
  const double matrix[5][5] = {{.4, .4, .2, 0, 0},
                               {0, .5, 0, .2, .3},
                               {0, 0, .5, 0, .5},
                               {0, 0, 0, .5, .5},
                               {1, 0, 0, 0, 0}};
  mmsm_model* model = dense_model(matrix[0], 5, NULL, 1);
  mmsm_solution* solution = solved(model, 1000);
  mmsm_tpt* tpt = tpt_of(solution, "n5", MMSM_CLUSTERISE_NONE);
  mmsm_table* paths = NULL;
  OK(mmsm_tpt_paths(context, tpt, 500, 3, &paths));
  const char* const expected[] = {"n1 > n2 > n5", "n1 > n3 > n5", "n1 > n2 > n4 > n5"};
  const double shares[] = {0.4, 1.0 / 3, 4.0 / 15};
  for (int i = 0; i < 3; ++i) {
    assert_string_equal(text_cell(paths, "path", i), expected[i]);
    NEAR(cell(paths, "share", i), shares[i], 1e-12);
  }
  mmsm_table_free(paths);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(forward_and_backward_solutions_have_a_constant_inner_product) {
  mmsm_solution* solution = random_solution(700);
  double reward[size];
  for (int i = 0; i < size; ++i) reward[i] = 2 * uniform() - 1;
  const mmsm_index steps[] = {0, 1, 7, 64, 333, 700};
  mmsm_table* values = NULL;
  OK(mmsm_solution_backward(context, solution, reward, size, steps, COUNT(steps), &values));
  for (mmsm_index k = 0; k < COUNT(steps); ++k) {
    double mass[size];
    double product = 0;
    OK(mmsm_solution_distribution(context, solution, steps[k], mass, size));
    for (int i = 0; i < size; ++i) product += mass[i] * cell(values, "value", k * size + i);
    NEAR(product, cell(values, "value", 0), 1e-13);
  }
  assert_true(cell(values, "value", 5 * size + 3) == reward[3]);
  mmsm_table_free(values);
  mmsm_solution_free(solution);
}

TEST(the_first_step_below_a_fraction) {
  const double matrix[] = {0.999, 0.001, 0, 1};
  mmsm_model* model = dense_model(matrix, 2, NULL, 1);
  mmsm_solution* solution = solved(model, 20000);
  mmsm_index step = -1;
  for (int trial = 0; trial < 30; ++trial) {
    const double fraction = exp(-19 * uniform());
    OK(mmsm_solution_first_below(context, solution, fraction, &step));
    assert_int_equal(step, ceil(log(fraction) / log(0.999)));
  }
  FAILS(mmsm_solution_first_below(context, solution, 1e-12, &step), MMSM_BAD_ARGUMENT,
        "its lowest is 2.04");
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(bad_routes_and_dead_ends_name_their_states) {
  // n3 is absorbing, and n5 is cut off from the rest.
  const double matrix[5][5] = {
      {.5, .5, 0, 0, 0}, {.2, .4, .1, .3, 0}, {0, 0, 1, 0, 0}, {0, 0, 0, 1, 0}, {0, 0, 0, 0, 1}};
  mmsm_model* model = dense_model(matrix[0], 5, NULL, 1);
  mmsm_solution* solution = solved(model, 200);
  mmsm_tpt* tpt = NULL;
  mmsm_table* table = NULL;
  mmsm_tpt_options route = route_to("n1-4", MMSM_CLUSTERISE_MONOMER);
  FAILS(mmsm_tpt_create(context, solution, &route, &tpt), MMSM_BAD_ARGUMENT, "overlap in n1");
  route.target = "n7";
  FAILS(mmsm_tpt_create(context, solution, &route, &tpt), MMSM_BAD_ARGUMENT,
        "n7 matches no state; the largest states are n5");
  route.target = "n5";
  OK(mmsm_tpt_stationary(context, model, &route, &table));
  assert_true(warned("no path leads from n1 to n5"));
  assert_true(cell(table, "forward", 1) == 0 && isinf(cell(table, "time_if_arriving", 0)));
  mmsm_table_free(table);

  route.target = "n4";
  OK(mmsm_tpt_stationary(context, model, &route, &table));
  assert_true(warned("committor is 0: n3"));
  NEAR(cell(table, "forward", 1), 0.5, 1e-14);
  NEAR(cell(table, "arrival", 0), 0.75, 1e-14);
  // A walk ends after 1.5 rounds of 2 steps in n1 and 5/3 in n2, whichever way it ends.
  NEAR(cell(table, "time_if_arriving", 0), 5.5, 1e-13);
  assert_true(isinf(cell(table, "mean_time", 0)));
  mmsm_table_free(table);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(sampled_clusters_are_seeded_and_follow_the_matrices) {
  mmsm_solution* solution = random_solution(5);
  const mmsm_tpt_options route = route_to(NULL, MMSM_CLUSTERISE_NONE);
  mmsm_sample_options options;
  mmsm_sample_options_init(&options, sizeof options);
  options.steps = options.every = 25;
  options.count = 20000;
  mmsm_table* tables[2];
  for (int i = 0; i < 2; ++i) OK(mmsm_sample(context, solution, &route, &options, &tables[i]));
  static double sizes[40000];
  OK(mmsm_table_reals(context, tables[0], "size", sizes, COUNT(sizes)));
  expect_same_tables(tables[0], tables[1]);

  const mmsm_propagate_options further = propagate_options(25);
  mmsm_solution* longer = NULL;
  double mass[size];
  OK(mmsm_solution_extend(context, solution, &further, &longer));
  OK(mmsm_solution_distribution(context, longer, 25, mass, size));
  for (int row = 1; row < COUNT(sizes); row += 2) mass[(int)sizes[row] - 1] -= 1.0 / 20000;
  for (int i = 0; i < size; ++i) NEAR(mass[i], 0, 0.012);
  mmsm_solution_free(longer);
  mmsm_solution_free(solution);
}

TEST(the_direct_committor_counts_each_arrival_at_a_size) {
  // A dimer that dissolves; one that goes 2, 3, 2, 3, 4; and one still there at the end.
  const mmsm_index labels[][4] = {{0, 1, 2, 3}, {0, 0, 2, 3}, {0, 0, 2, 3}, {0, 1, 2, 3},
                                  {0, 0, 2, 3}, {0, 0, 0, 3}, {0, 1, 1, 3}, {0, 1, 1, 1},
                                  {1, 1, 1, 1}, {0, 1, 2, 3}, {0, 1, 2, 2}};
  mmsm_history* history =
      merged(history_of_labels(labels[0], 4, 11, 0), history_of_labels(labels[0], 4, 4, 0));
  const mmsm_tpt_options route = route_to("n4", MMSM_CLUSTERISE_NONE);
  mmsm_table* table = NULL;
  OK(mmsm_tpt_direct(context, history, &route, NULL, &table));
  const mmsm_index dimer = cell(table, "size", 0) == 1;
  NEAR(cell(table, "forward", dimer), 0.5, 0);
  NEAR(cell(table, "samples", dimer), 4, 0);
  NEAR(cell(table, "undecided", dimer), 1, 0);
  NEAR(cell(table, "batch_sd", dimer), sqrt(2) / 3, 1e-15);
  NEAR(cell(table, "forward", dimer + 1), 1, 0);
  mmsm_table_free(table);
  mmsm_history_free(history);
}

RUN_TESTS(CASE(birth_death_chains_match_their_closed_forms),
          CASE(a_long_horizon_gives_the_stationary_committors_and_rate),
          CASE(committors_match_monte_carlo), CASE(flux_is_conserved_at_intermediates),
          CASE(both_forms_of_clusterising), CASE(paths_come_by_their_smallest_flux),
          CASE(forward_and_backward_solutions_have_a_constant_inner_product),
          CASE(the_first_step_below_a_fraction), CASE(bad_routes_and_dead_ends_name_their_states),
          CASE(sampled_clusters_are_seeded_and_follow_the_matrices),
          CASE(the_direct_committor_counts_each_arrival_at_a_size))
