// Models from a table of constants, their size classes, and stochastic boxes, against closed forms.
#include "support.h"

/// Clusters of any size join at this constant.
static const double kernel = 0.2;

static mmsm_model* coalescence(void) {
  mmsm_model* model = NULL;
  OK(mmsm_model_from_reactions(
      context, write_text("rates.csv", "reaction,rate\nn(i) + n(j) -> n(i+j),0.2\n"), 0, NULL,
      &model));
  return model;
}

TEST(a_stored_model_gives_smoluchowskis_mean_size) {
  mmsm_model* model = coalescence();
  mmsm_model* loaded = NULL;
  OK(mmsm_model_save(context, model, scratch("model")));
  OK(mmsm_model_load(context, scratch("model"), &loaded));
  mmsm_solution* solution = solved(loaded, 100000);
  mmsm_table* yields = NULL;
  OK(mmsm_solution_yields(context, solution, "scattering,number", &yields));
  NEAR(cell(yields, "scattering", 100) / (1 + kernel * 100000), 1, 1e-4);
  NEAR(cell(yields, "number", 100) * (1 + kernel * 100000 / 2), 1, 1e-4);
  mmsm_table_free(yields);
  mmsm_solution_free(solution);
  mmsm_model_free(loaded);
  mmsm_model_free(model);
}

TEST(the_gradient_through_the_classes_is_that_of_the_closed_form) {
  mmsm_model* model = coalescence();
  mmsm_solution* solution = solved(model, 5000);
  mmsm_table* states = NULL;
  mmsm_table* gradient = NULL;
  OK(mmsm_model_states(context, model, &states));
  double* sizes = calloc(rows_of(states), sizeof *sizes);
  for (mmsm_index row = 0; row < rows_of(states); ++row) sizes[row] = cell(states, "size", row);
  OK(mmsm_solution_gradient(context, solution, sizes, rows_of(states), 5000, &gradient));
  double sum = 0;
  for (mmsm_index row = 0; row < rows_of(gradient); ++row) sum += cell(gradient, "gradient", row);
  NEAR(sum / (kernel * 5000), 1, 0.01);
  free(sizes);
  mmsm_table_free(gradient);
  mmsm_table_free(states);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(two_subunits_wait_an_exponential_time) {
  mmsm_model* model = coalescence();
  const mmsm_propagate_options solving = propagate_options(10);
  mmsm_simulate_options options;
  mmsm_simulate_options_init(&options, sizeof options);
  options.runs = 4000;
  options.target = "n2";
  mmsm_simulation* simulation = NULL;
  OK(mmsm_simulate(context, model, 2, &solving, &options, &simulation));
  mmsm_model_free(model);
  mmsm_table* runs = NULL;
  mmsm_table* yields = NULL;
  OK(mmsm_simulation_runs(context, simulation, &runs));
  OK(mmsm_simulation_yields(context, simulation, "n2", &yields));
  double joined = 0;
  for (mmsm_index run = 0; run < options.runs; ++run) {
    const int formed = !isnan(cell(runs, "first_step", run));
    NEAR(cell(yields, "n2", 11 * run + 10), formed, 0);
    joined += formed;
  }
  NEAR(joined / 4000, 1 - exp(-kernel / 2 * 10), 0.03);
  mmsm_table_free(runs);
  mmsm_table_free(yields);
  mmsm_simulation_free(simulation);
}

TEST(bad_arguments_are_refused) {
  mmsm_model* model = coalescence();
  mmsm_model* none = NULL;
  mmsm_simulation* simulation = NULL;
  mmsm_simulate_options options;
  mmsm_simulate_options_init(&options, sizeof options);
  options.stop_at_target = 1;
  FAILS(mmsm_simulate(context, model, 10, NULL, &options, &simulation), MMSM_BAD_ARGUMENT,
        "target");
  FAILS(mmsm_simulate(context, NULL, 10, NULL, NULL, &simulation), MMSM_BAD_ARGUMENT, "NULL");
  FAILS(mmsm_model_from_reactions(context, write_text("bad.csv", "reaction,rate\nn1 -> n2,1\n"), 0,
                                  NULL, &none),
        MMSM_BAD_INPUT, "line 2");
  mmsm_simulation_free(simulation);
  mmsm_model_free(model);
}

RUN_TESTS(CASE(a_stored_model_gives_smoluchowskis_mean_size),
          CASE(the_gradient_through_the_classes_is_that_of_the_closed_form),
          CASE(two_subunits_wait_an_exponential_time), CASE(bad_arguments_are_refused))
