// Named types and parameters from a simulator's memory, through to a protocol.
#include "support.h"

enum { pairs = 150, subunits = 2 * pairs, frames = 120 };

/// Subunit 2i is of type 0, and 2i + 1 of type 1. Unlike ones pair at 0.04 times their
/// concentrations, and part at 0.1 exp(-energy).
static mmsm_history* pairing_run(double energy) {
  const char* const type_names[] = {"lock", "key"};
  const char* const parameter_names[] = {"Energy"};
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.composition = 1;
  options.volume = subunits;
  options.subunit_names = type_names;
  options.subunit_name_count = COUNT(type_names);
  options.parameter_names = parameter_names;
  options.parameter_values = &energy;
  options.parameter_count = 1;
  mmsm_index types[subunits];
  mmsm_index labels[subunits];
  for (int i = 0; i < subunits; ++i) types[i] = (labels[i] = i) % 2;
  mmsm_tracker* tracker = NULL;
  OK(mmsm_tracker_for_clusters(context, types, subunits, 0, &options, &tracker));
  int bound = 0;
  for (int frame = 0; frame < frames; ++frame) {
    OK(mmsm_tracker_push_clusters(context, tracker, frame, labels, subunits, NULL, 0));
    const double joining = 0.04 * (pairs - bound) / subunits;
    for (int key = 1; key < subunits; key += 2) {
      const int apart = labels[key] == key;
      if (uniform() >= (apart ? joining : 0.1 * exp(-energy))) continue;
      labels[key] = key - apart;
      bound += apart ? 1 : -1;
    }
  }
  mmsm_history* history = NULL;
  OK(mmsm_tracker_history(context, tracker, NULL, &history));
  mmsm_tracker_free(tracker);
  return history;
}

static mmsm_model* varied_model(void) {
  mmsm_history* history = pairing_run(1);
  for (int run = 1; run < 10; ++run) history = merged(history, pairing_run(1 + 2 * (run % 2)));
  const char* const vary[] = {"energy"};
  mmsm_build_options options = build_options(NULL, 0);
  options.estimator = MMSM_AUTOMATIC;
  options.vary = vary;
  options.vary_count = 1;
  return model_of(history, 1, &options);
}

/// The concentration of pairs at equilibrium, from the totals of the two types.
static double paired(double locks, double keys, double energy) {
  const double sum = locks + keys + 2.5 * exp(-energy);
  return (sum - sqrt(sum * sum - 4 * locks * keys)) / 2;
}

TEST(a_simulator_names_its_types_and_states_its_parameters) {
  mmsm_model* model = varied_model();
  mmsm_table* table = NULL;
  OK(mmsm_model_parameters(context, model, &table));
  assert_string_equal(text_cell(table, "name", 0), "energy");
  NEAR(cell(table, "high", 0), 3, 0);
  mmsm_table_free(table);

  const char* const names[] = {"energy"};
  const double energy = 2;
  mmsm_model* between = NULL;
  OK(mmsm_model_at(context, model, names, &energy, 1, &between));
  mmsm_model_free(model);
  const char* const types[] = {"key", "lock"};
  const double shares[] = {0.2, 1.3};
  mmsm_propagate_options options = propagate_options(5000);
  options.mix_types = types;
  options.mix_shares = shares;
  options.mix_count = 2;
  mmsm_solution* solution = NULL;
  OK(mmsm_propagate(context, between, &options, &solution));
  OK(mmsm_solution_types(context, solution, &table));
  assert_string_equal(text_cell(table, "type", 0), "key");
  NEAR(cell(table, "total", 0), 0.2, 1e-9);
  NEAR(cell(table, "free", 0), 0.2 - paired(1.3, 0.2, 2), 0.005);
  mmsm_table_free(table);
  mmsm_solution_free(solution);
  mmsm_model_free(between);
}

TEST(a_protocol_from_memory_is_that_of_a_file) {
  mmsm_model* model = varied_model();
  const char* const columns[] = {"energy", "step"};
  double values[] = {3, 0, 1.5, 40};
  mmsm_propagate_options options[2] = {propagate_options(100), propagate_options(100)};
  options[0].protocol = write_text("protocol.csv", "step,energy\n0,3\n40,1.5\n");
  options[1].protocol_columns = columns;
  options[1].protocol_column_count = COUNT(columns);
  options[1].protocol_values = values;
  options[1].protocol_value_count = COUNT(values);
  mmsm_solution* solution = NULL;
  mmsm_table* yields[2];
  for (int i = 0; i < 2; ++i) {
    OK(mmsm_propagate(context, model, &options[i], &solution));
    OK(mmsm_solution_yields(context, solution, "key,key1_lock1", &yields[i]));
    mmsm_solution_free(solution);
  }
  expect_same_tables(yields[0], yields[1]);
  values[3] = 0.5;
  FAILS(mmsm_propagate(context, model, &options[1], &solution), MMSM_BAD_ARGUMENT, "0.5 for step");
  options[1].protocol_value_count = 3;
  FAILS(mmsm_propagate(context, model, &options[1], &solution), MMSM_BAD_ARGUMENT, "do not fill");
  mmsm_model_free(model);
}

static mmsm_index stop_midway(void* user, const char* stage, double fraction) {
  (void)user;
  (void)stage;
  return fraction > 0.25;
}

TEST(with_no_trap_the_strongest_bonds_are_best) {
  mmsm_model* model = varied_model();
  const mmsm_propagate_options solving = propagate_options(1000);
  mmsm_optimum_options options;
  mmsm_optimum_options_init(&options, sizeof options);
  options.segments = 3;
  mmsm_optimum* optimum = NULL;
  OK(mmsm_context_set_progress(context, stop_midway, NULL));
  FAILS(mmsm_optimum_create(context, model, &solving, &options, &optimum), MMSM_CANCELLED, "");
  OK(mmsm_context_set_progress(context, NULL, NULL));
  OK(mmsm_optimum_create(context, model, &solving, &options, &optimum));
  mmsm_model_free(model);
  mmsm_table* table = NULL;
  OK(mmsm_optimum_table(context, optimum, MMSM_OPTIMUM_PROTOCOL, &table));
  NEAR(cell(table, "energy", 2), 3, 1e-6);
  mmsm_table_free(table);
  OK(mmsm_optimum_table(context, optimum, MMSM_OPTIMUM_SUMMARY, &table));
  NEAR(cell(table, "yield", 0), 2 * paired(0.5, 0.5, 3), 0.03);
  mmsm_table_free(table);
  OK(mmsm_optimum_save_lammps(context, optimum, scratch("energy.lmp"), 0));
  mmsm_optimum_free(optimum);
}

RUN_TESTS(CASE(a_simulator_names_its_types_and_states_its_parameters),
          CASE(a_protocol_from_memory_is_that_of_a_file),
          CASE(with_no_trap_the_strongest_bonds_are_best))
