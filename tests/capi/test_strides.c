// Implicit strides over long horizons, against exact stepping and closed forms.
#include "support.h"

enum { size = 14, cells = size * size, points = 12 };
static const double edges[] = {0, 0.2, 0.45, 0.7, 1};

/// Rates from 0.1 down to `slowest`, with the monomer drained so slowly that every bin is crossed
/// long after the fast transients.
static mmsm_model* stiff_model(double slowest) {
  static double matrices[4][cells];
  double scales[size];
  for (int i = 0; i < size; ++i) scales[i] = i == 1 ? 0.1 : 0.1 * pow(slowest / 0.1, uniform());
  for (int bin = 0; bin < 4; ++bin) {
    double* matrix = matrices[bin];
    random_matrix(matrix, size, 1);
    for (mmsm_index i = 0; i < size; ++i) {
      double* row = matrix + i * size;
      double leaving = row[i] = 0;
      for (int j = 0; j < size; ++j) {
        const int across = (i < 2) != (j < 2);
        leaving += row[j] *=
            !across ? (i < 2 ? 0.01 + 0.2 * (double)i : scales[i]) : (i < 2 ? 400 : 0.05) * slowest;
      }
      row[i] = 1 - leaving;
    }
  }
  return dense_model(matrices[0], size, edges, 4);
}

/// Returns the largest difference at any of the points, summed over the states.
static double stride_error(const mmsm_model* model, mmsm_propagate_options options) {
  mmsm_solution* solutions[2];
  options.points = points;
  for (options.exact = 0; options.exact < 2; ++options.exact) {
    OK(mmsm_propagate(context, model, &options, &solutions[options.exact]));
  }
  double worst = 0;
  for (int k = 1; k <= 2 * (points - 1); ++k) {  // Every second one was not kept.
    double mass[2][size] = {{0}};
    for (int i = 0; i < 2; ++i) {
      OK(mmsm_solution_distribution(context, solutions[i], options.steps / 22 * k, mass[i], size));
    }
    double sum = 0;
    for (int i = 0; i < size; ++i) sum += fabs(mass[0][i] - mass[1][i]);
    worst = fmax(worst, sum);
  }
  for (int i = 0; i < 2; ++i) mmsm_solution_free(solutions[i]);
  return worst;
}

TEST(strides_match_exact_steps_on_random_stiff_models) {
  const double smoothings[] = {0.25, 0, 0.5, 0.02};
  double worst = 0;
  for (int trial = 0; trial < 24; ++trial) {
    mmsm_model* model = stiff_model(pow(10, -5 - trial % 3));
    mmsm_propagate_options options = propagate_options(660000);
    options.smoothing = smoothings[trial % 4];
    options.tolerance = trial % 5 == 4 ? 1e-9 : 1e-6;
    mmsm_context_clear_warnings(context);
    const double error = stride_error(model, options);
    // The phase of chatter cannot be kept, and the warning must say so.
    if (options.smoothing > 0 || !warned("chatters")) {
      NEAR(error, 0, options.tolerance);
      worst = fmax(worst, error / options.tolerance);
    }
    mmsm_model_free(model);
  }
  print_message("the largest error is %.2g of the tolerance\n", worst);
  assert_true(worst > 1e-4);  // Or no stride was taken.
}

TEST(a_trillion_steps_follow_the_closed_form) {
  const double matrix[] = {1 - 3e-12, 3e-12, 1e-12, 1 - 1e-12};
  mmsm_model* model = dense_model(matrix, 2, NULL, 1);
  mmsm_solution* solution = solved(model, 1000000000000);
  mmsm_table* yields = NULL;
  OK(mmsm_solution_yields(context, solution, "n1", &yields));
  for (int row = 0; row < 101; ++row) {
    NEAR(cell(yields, "n1", row), 0.25 + 0.75 * exp(cell(yields, "step", row) * log1p(-4e-12)),
         1e-7);
  }
  mmsm_index step = 0;
  OK(mmsm_solution_first_below(context, solution, 0.5, &step));
  NEAR((double)step, log(3) / 4e-12, 1e6);
  mmsm_table_free(yields);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(oscillations_are_not_damped_away) {
  // A ring that turns once in `size` steps, and hardly spreads.
  double matrix[cells] = {0};
  for (mmsm_index i = 0; i < size; ++i) {
    matrix[i * size + (i + 1) % size] = 1 - 1e-7;
    matrix[i * size + i] = 1e-7;
  }
  mmsm_model* model = dense_model(matrix, size, NULL, 1);
  NEAR(stride_error(model, propagate_options(220022)), 0, 1e-6);
  mmsm_model_free(model);
}

TEST(chatter_on_an_edge_is_followed_or_averaged) {
  // Above the edge monomers pair up, and below it dimers split. Dimers slowly turn into trimers.
  const double matrices[2][9] = {{1, 0, 0, 1e-3, 1 - 1e-3 - 2e-7, 2e-7, 0, 0, 1},
                                 {1 - 2e-3, 2e-3, 0, 0, 1 - 1e-7, 1e-7, 0, 0, 1}};
  mmsm_model* model = dense_model(matrices[0], 3, (double[]){0, 0.5, 1}, 2);
  mmsm_propagate_options options = propagate_options(440000);
  options.smoothing = 0;
  NEAR(stride_error(model, options), 0, 1e-6);
  options.steps = 6600000;
  NEAR(stride_error(model, options), 0, 2 * 1.5e-3);  // One jump, in each of two states.
  assert_true(warned("chatters"));

  options.steps = 1000000000000;  // It ends at rest on a kink, and could never be stepped.
  mmsm_solution* solution = NULL;
  double mass[3];
  OK(mmsm_propagate(context, model, &options, &solution));
  OK(mmsm_solution_distribution(context, solution, options.steps, mass, 3));
  NEAR(mass[0], 0.5, 1.5e-3);
  NEAR(mass[2], 0.5, 1.5e-3);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(committors_over_a_long_horizon_match_the_exact_ones) {
  const double matrices[2][16] = {
      {1 - 1e-5, 1e-5, 0, 0, .2, .7, .1, 0, 0, .2, .7, .1, 0, 0, 1e-7, 1 - 1e-7},
      {1 - 3e-5, 3e-5, 0, 0, .2, .6, .2, 0, 0, .2, .6, .2, 0, 0, 1e-7, 1 - 1e-7}};
  mmsm_model* model = dense_model(matrices[0], 4, (double[]){0, 0.5, 1}, 2);
  mmsm_table* tables[2][3];
  const mmsm_index steps[] = {3, 70001, 999990};
  for (int exact = 0; exact < 2; ++exact) {
    mmsm_propagate_options options = propagate_options(1000000);
    options.exact = exact;
    options.points = 2;
    mmsm_solution* solution = NULL;
    mmsm_tpt* tpt = NULL;
    OK(mmsm_propagate(context, model, &options, &solution));
    OK(mmsm_tpt_create(context, solution, NULL, &tpt));
    for (int k = 0; k < 3; ++k) OK(mmsm_tpt_committors(context, tpt, steps[k], &tables[exact][k]));
    mmsm_tpt_free(tpt);
    mmsm_solution_free(solution);
  }
  for (int k = 0; k < 3; ++k) {
    for (int i = 0; i < 8; ++i) {
      const char* column = i < 4 ? "forward" : "backward";
      NEAR(cell(tables[0][k], column, i % 4), cell(tables[1][k], column, i % 4), 2e-6);
    }
    for (int exact = 0; exact < 2; ++exact) mmsm_table_free(tables[exact][k]);
  }
  mmsm_model_free(model);
}

RUN_TESTS(CASE(strides_match_exact_steps_on_random_stiff_models),
          CASE(a_trillion_steps_follow_the_closed_form), CASE(oscillations_are_not_damped_away),
          CASE(chatter_on_an_edge_is_followed_or_averaged),
          CASE(committors_over_a_long_horizon_match_the_exact_ones))
