// The whole pipeline from C. The Julia, Fortran and R examples beside it print the same numbers.
// Usage: pipeline_c examples/pentagons/runs.csv
#include <multimsm/multimsm.h>
#include <stdio.h>
#include <stdlib.h>

static mmsm_context* context;

static void check(mmsm_status status) {
  for (mmsm_index i = 0; i < mmsm_context_warning_count(context); ++i) {
    fprintf(stderr, "warning: %s\n", mmsm_context_warning(context, i));
  }
  mmsm_context_clear_warnings(context);
  if (status == MMSM_OK) return;
  fprintf(stderr, "error: %s\n", mmsm_context_error(context));
  exit(1);
}

static void show(const char* name, mmsm_table* table, const char* column, mmsm_index row) {
  double values[200];
  check(mmsm_table_reals(context, table, column, values, 200));
  printf("%s %.17g\n", name, values[row]);
  mmsm_table_free(table);
}

static void analyse(const mmsm_model* model) {
  mmsm_propagate_options solving;
  mmsm_propagate_options_init(&solving, sizeof solving);
  solving.steps = 4000;
  mmsm_tpt_options route;
  mmsm_tpt_options_init(&route, sizeof route);
  route.target = "n12_30";
  mmsm_bootstrap_options resampling;
  mmsm_bootstrap_options_init(&resampling, sizeof resampling);
  resampling.replicates = 20;

  mmsm_table* table = NULL;
  mmsm_solution* solution = NULL;
  check(mmsm_propagate(context, model, &solving, &solution));
  check(mmsm_solution_yields(context, solution, "n12", &table));
  show("yield", table, "n12", 100);

  mmsm_tpt* tpt = NULL;
  check(mmsm_tpt_create(context, solution, &route, &tpt));
  check(mmsm_tpt_sizes(context, tpt, 500, &table));
  show("committor", table, "forward", 5);

  mmsm_entropy* entropy = NULL;
  check(mmsm_entropy_create(context, solution, 0, &entropy));
  check(mmsm_entropy_rates(context, entropy, &table));
  show("entropy", table, "rate", 1);

  mmsm_free_energy* free_energy = NULL;
  check(mmsm_free_energy_create(context, model, NULL, &free_energy));
  check(mmsm_free_energy_table(context, free_energy, MMSM_FREE_ENERGY_SIZES, &table));
  show("free_energy", table, "helmholtz", 2);

  mmsm_bootstrap* bootstrap = NULL;
  check(mmsm_bootstrap_create(context, model, &resampling, &bootstrap));
  check(mmsm_bootstrap_yields(context, bootstrap, &solving, "n12", &table));
  show("error", table, "n12_sd", 100);

  check(mmsm_suggest(context, model, &solving, NULL, MMSM_SUGGEST_FRACTIONS, &table));
  show("simulate_below", table, "high", 0);

  mmsm_bootstrap_free(bootstrap);
  mmsm_free_energy_free(free_energy);
  mmsm_entropy_free(entropy);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);
}

int main(int argc, char** argv) {
  mmsm_rules* rules = NULL;
  mmsm_history* history = NULL;
  mmsm_counts* counts = NULL;
  mmsm_model* model = NULL;
  const double edges[] = {0, 0.55, 0.66, 0.82, 1};
  mmsm_build_options building;
  mmsm_build_options_init(&building, sizeof building);
  building.edges = edges;
  building.edge_count = 5;

  check(mmsm_context_create(&context));
  check(mmsm_rules_create(context, &rules));
  check(mmsm_rules_add(context, rules, "4", "4", 0.3, 0));
  check(mmsm_track(context, (const char* const*)argv + 1, argc - 1, rules, NULL, &history));
  check(mmsm_count(context, history, 1, &counts));
  check(mmsm_build(context, counts, &building, &model));
  analyse(model);

  mmsm_model_free(model);
  mmsm_counts_free(counts);
  mmsm_history_free(history);
  mmsm_rules_free(rules);
  mmsm_context_free(context);
  return 0;
}
