// The adjoint of a binned model, against finite differences of exact steps.
#include "support.h"

enum { size = 4, bins = 2, steps = 400 };

static const double edges[] = {0, 0.5, 1};
static const double reward[size] = {0, 0, 0.5, 1};

static mmsm_solution* exactly_solved(const double* matrices) {
  mmsm_model* model = dense_model(matrices, size, edges, bins);
  mmsm_propagate_options options = propagate_options(steps);
  options.exact = 1;
  options.smoothing = 0.5;
  mmsm_solution* solution = NULL;
  OK(mmsm_propagate(context, model, &options, &solution));
  mmsm_model_free(model);
  return solution;
}

static double yield_of(const double* matrices) {
  mmsm_solution* solution = exactly_solved(matrices);
  mmsm_table* yields = NULL;
  OK(mmsm_solution_yields(context, solution, "sizes", &yields));
  const mmsm_index last = rows_of(yields) - 1;
  const double yield = reward[2] * cell(yields, "n3", last) + reward[3] * cell(yields, "n4", last);
  mmsm_table_free(yields);
  mmsm_solution_free(solution);
  return yield;
}

TEST(the_gradient_holds_the_feedback_through_the_monomer_fraction) {
  for (uint64_t seed = 1; seed <= 3; ++seed) {
    seed_random(seed);
    double matrices[bins][size][size];
    for (int bin = 0; bin < bins; ++bin) random_matrix(matrices[bin][0], size, 0.01);
    mmsm_solution* solution = exactly_solved(matrices[0][0]);
    mmsm_table* gradient = NULL;
    OK(mmsm_solution_gradient(context, solution, reward, size, steps, &gradient));
    assert_true(rows_of(gradient) >= 12);
    for (mmsm_index row = 0; row < rows_of(gradient); ++row) {
      const char* name = text_cell(gradient, "transition", row);  // As in "n1 -> n2".
      const int from = name[1] - '1';
      const int to = name[7] - '1';
      double difference = 0;
      for (int sign = -1; sign <= 1; sign += 2) {
        double changed[bins][size][size];
        memcpy(changed, matrices, sizeof changed);
        double* own = changed[(int)cell(gradient, "bin", row)][from];
        own[from] -= sign * 1e-4 * own[to];
        own[to] += sign * 1e-4 * own[to];
        difference += sign * yield_of(changed[0][0]) / 2e-4;
      }
      NEAR(cell(gradient, "gradient", row), difference, 2e-4);
    }
    mmsm_table_free(gradient);
    FAILS(mmsm_solution_gradient(context, solution, reward, size, steps + 1, &gradient),
          MMSM_BAD_ARGUMENT, "step");
    mmsm_solution_free(solution);
  }
}

RUN_TESTS(CASE(the_gradient_holds_the_feedback_through_the_monomer_fraction))
