// The forward equation.
#include "support.h"

enum { size = 21, cells = size * size, bins = 4 };
static const double edges[bins + 1] = {0, 0.1, 0.35, 0.7, 1};
static double matrices[bins][cells];

static mmsm_model* random_model(double rate) {
  for (int bin = 0; bin < bins; ++bin) random_matrix(matrices[bin], size, rate);
  return dense_model(matrices[0], size, edges, bins);
}

/// Each bin's weight, straight from the paper's formula for the region around each edge.
static void paper_weights(const double* d, int count, double chi, double f, double* weights) {
  for (int bin = 0; bin < bins; ++bin) {
    weights[bin] = bin < count && f >= d[bin] && (f < d[bin + 1] || bin == count - 1);
  }
  for (int k = 1; k < count; ++k) {
    const double a = d[k] - chi * (d[k] - d[k - 1]);
    const double b = d[k] + chi * (d[k + 1] - d[k]);
    if (f <= a || f >= b) continue;
    weights[k] = f <= d[k] ? 0.5 * (f - a) / (d[k] - a) : 0.5 + 0.5 * (f - d[k]) / (b - d[k]);
    weights[k - 1] = 1 - weights[k];
  }
}

static void expect_dense_loop(const mmsm_model* model, double chi, double ratio) {
  double d[bins + 1];
  int count = 0;
  for (; edges[count] < ratio; ++count) d[count] = edges[count] / ratio;
  d[count] = 1;
  mmsm_propagate_options options = propagate_options(200);
  options.smoothing = chi;
  options.concentration = ratio;
  options.points = 3;
  mmsm_solution* solution = NULL;
  mmsm_table* record = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  OK(mmsm_solution_record(context, solution, 0, 200, &record));
  double p[size] = {1};
  for (int step = 0; step < 200; ++step) {
    double weights[bins];
    double next[size] = {0};
    paper_weights(d, count, chi, p[0], weights);
    NEAR(cell(record, "monomer_fraction", step), p[0], 1e-12);
    NEAR(weights[(int)cell(record, "lower_bin", step)], 1 - cell(record, "upper_weight", step),
         1e-10);
    for (int bin = 0; bin < bins; ++bin) {
      for (int i = 0; i < cells; ++i)
        next[i % size] += weights[bin] * p[i / size] * matrices[bin][i];
    }
    memcpy(p, next, sizeof p);
    if (step % 33 != 0) continue;
    OK(mmsm_solution_distribution(context, solution, step + 1, next, size));
    for (int i = 0; i < size; ++i) NEAR(next[i], p[i], 1e-12);
  }
  mmsm_table_free(record);
  mmsm_solution_free(solution);
}

TEST(steps_and_sweeps_equal_a_dense_loop) {
  for (int trial = 0; trial < 8; ++trial) {
    mmsm_model* model = random_model(0.1);
    expect_dense_loop(model, 0, 1);
    expect_dense_loop(model, 0.25, 1);
    expect_dense_loop(model, 0.5, 1);
    expect_dense_loop(model, 0.25, 0.7);
    expect_dense_loop(model, 0.25, 0.5);
    expect_dense_loop(model, 0.25, 0.05);
    mmsm_model_free(model);
  }
}

TEST(two_states_relax_as_the_closed_form) {
  const double matrix[] = {0.99, 0.01, 0.03, 0.97};
  mmsm_model* model = dense_model(matrix, 2, NULL, 1);
  mmsm_propagate_options options = propagate_options(MMSM_AUTOMATIC);
  options.at = (mmsm_index[]){100, 0, 7, 7};
  options.at_count = 4;
  options.start = (double[]){0.1, 0.9};
  options.start_count = 2;
  mmsm_solution* solution = NULL;
  mmsm_table* yields = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  OK(mmsm_solution_yields(context, solution, "n1,n1-2", &yields));
  assert_int_equal(rows_of(yields), 3);
  for (int row = 0; row < 3; ++row) {
    NEAR(cell(yields, "n1", row), 0.75 - 0.65 * pow(0.96, cell(yields, "step", row)), 1e-14);
    NEAR(cell(yields, "n1-2", row), 1, 1e-14);
  }
  mmsm_table_free(yields);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(mass_is_conserved_over_many_steps) {
  for (int trial = 0; trial < 4; ++trial) {
    mmsm_model* model = random_model(pow(10, -trial));
    mmsm_solution* solution = solved(model, 300000);
    mmsm_table* yields = NULL;
    OK(mmsm_solution_yields(context, solution, "n1-21", &yields));
    for (int row = 0; row < 101; ++row) NEAR(cell(yields, "n1-21", row), 1, 1e-12);
    mmsm_table_free(yields);
    mmsm_solution_free(solution);
    mmsm_model_free(model);
  }
}

TEST(an_extension_equals_one_solve) {
  mmsm_model* model = random_model(0.001);
  const mmsm_index at[] = {10, 777, 5000, 30001};
  mmsm_propagate_options options = propagate_options(1234);
  options.exact = 1;
  options.at = at;
  options.at_count = 1;
  mmsm_solution* solutions[3];
  mmsm_table* tables[2];
  OK(mmsm_propagate(context, model, &options, &solutions[2]));
  options.steps = 40000;
  options.at_count = 4;
  OK(mmsm_solution_extend(context, solutions[2], &options, &solutions[0]));
  OK(mmsm_propagate(context, model, &options, &solutions[1]));
  for (int i = 0; i < 2; ++i) OK(mmsm_solution_yields(context, solutions[i], NULL, &tables[i]));
  expect_same_tables(tables[0], tables[1]);
  for (int i = 0; i < 3; ++i) mmsm_solution_free(solutions[i]);
  mmsm_model_free(model);
}

TEST(the_automatic_horizon_waits_for_slow_nucleation) {
  const double matrix[] = {0.89998, 0.1, 0.00002, 0.5, 0.5, 0, 0, 0, 1};
  mmsm_model* model = dense_model(matrix, 3, NULL, 1);
  mmsm_solution* solution = solved(model, MMSM_AUTOMATIC);
  mmsm_table* yields = NULL;
  OK(mmsm_solution_yields(context, solution, "n3", &yields));
  assert_true(cell(yields, "n3", 100) > 0.995);
  assert_true(cell(yields, "n3", 10) < 0.995);
  mmsm_table_free(yields);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(borrowed_and_empty_rows_are_measured) {
  // The lower bin has no rows, so it borrows the monomer's. No bin has the dimer's.
  const double both[2][4] = {{0}, {0.9, 0.1, 0, 0}};
  mmsm_model* model = dense_model(both[0], 2, (double[]){0, 0.5, 1}, 2);
  mmsm_propagate_options options = propagate_options(30);
  options.smoothing = 0;
  mmsm_solution* solution = NULL;
  mmsm_table* summary = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  OK(mmsm_solution_summary(context, solution, &summary));
  NEAR(cell(summary, "borrowed_mass", 0), pow(0.9, 7), 1e-14);
  NEAR(cell(summary, "borrowed_flow", 0), pow(0.9, 7) - pow(0.9, 31),
       1e-14);  // With the step that leaves the horizon.
  NEAR(cell(summary, "stuck_mass", 0), 1 - pow(0.9, 30), 1e-14);
  assert_true(warned("borrowed") && warned("trapped"));
  mmsm_table_free(summary);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(bad_options_are_named) {
  mmsm_model* model = random_model(0.1);
  mmsm_solution* solution = NULL;
  mmsm_propagate_options options = propagate_options(10);
  options.smoothing = NAN;
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_BAD_ARGUMENT, "smoothing is nan");
  options = propagate_options(10);
  options.concentration = 1.5;
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_BAD_ARGUMENT, "1.5 times");
  options = propagate_options(10);
  options.at = (mmsm_index[]){11};
  options.at_count = 1;
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_BAD_ARGUMENT, "keep is 11");
  options = propagate_options(10);
  options.start = (double[size]){0.5};
  options.start_count = size;
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_BAD_ARGUMENT, "sum to 0.5");
  options = propagate_options(1000000000000);
  options.points = options.steps;
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_LIMIT, "keep fewer");
  mmsm_model_free(model);
}

RUN_TESTS(CASE(steps_and_sweeps_equal_a_dense_loop), CASE(two_states_relax_as_the_closed_form),
          CASE(mass_is_conserved_over_many_steps), CASE(an_extension_equals_one_solve),
          CASE(the_automatic_horizon_waits_for_slow_nucleation),
          CASE(borrowed_and_empty_rows_are_measured), CASE(bad_options_are_named))
