// The main job in one call.
#include <unistd.h>

#include "kinetics.h"

static const double edges[] = {0, 0.7, 0.85, 1};

static mmsm_history* some_runs(void) {
  const struct system kinetics = becker_doering();
  return simulate_runs(&kinetics, 5, 300, 1, 300);
}

static mmsm_study_options quick_options(void) {
  mmsm_study_options options;
  mmsm_study_options_init(&options, sizeof options);
  options.edges = edges;
  options.edge_count = COUNT(edges);
  options.replicates = 5;
  return options;
}

static mmsm_study* studied(const mmsm_history* history, const mmsm_counts* counts) {
  const mmsm_propagate_options solving = propagate_options(600);
  const mmsm_study_options options = quick_options();
  mmsm_study* study = NULL;
  OK(mmsm_study_create(context, history, counts, &solving, NULL, &options, &study));
  return study;
}

static mmsm_table* table_of(const mmsm_study* study, const char* name) {
  mmsm_table* table = NULL;
  OK(mmsm_study_table(context, study, name, &table));
  return table;
}

TEST(it_gives_what_the_stages_give_and_saves_it_all) {
  mmsm_history* history = some_runs();
  mmsm_study* study = studied(history, NULL);
  assert_in_range(mmsm_context_warning_count(context), 0, 3);
  const mmsm_build_options building = build_options(edges, COUNT(edges));
  mmsm_model* model = model_of(history, 1, &building);
  mmsm_propagate_options solving = propagate_options(600);
  solving.points = 201;
  solving.logarithmic = 1;
  mmsm_solution* solution = NULL;
  mmsm_table* table = NULL;
  OK(mmsm_propagate(context, model, &solving, &solution));
  OK(mmsm_solution_yields(context, solution, NULL, &table));
  expect_same_tables(table, table_of(study, "predicted"));
  mmsm_solution_free(solution);
  mmsm_model_free(model);

  OK(mmsm_study_save(context, study, scratch("new/folder"), NULL));
  assert_int_equal(access(scratch("new/folder/report.html"), R_OK), 0);
  OK(mmsm_study_tables(context, study, &table));
  assert_true(rows_of(table) > 35);
  for (mmsm_index row = 0; row < rows_of(table); ++row) {
    char path[100];
    snprintf(path, sizeof path, "new/folder/%s.csv", text_cell(table, "name", row));
    assert_int_equal(access(scratch(path), R_OK), 0);
  }
  mmsm_table_free(table);

  // What it hands out outlives it.
  OK(mmsm_study_model(context, study, "mass-action", &model));
  OK(mmsm_study_solution(context, study, "mass-action", &solution));
  mmsm_table* reactions = table_of(study, "reactions");
  mmsm_table* predicted = table_of(study, "predicted-mass-action");
  mmsm_study_free(study);
  OK(mmsm_model_reactions(context, model, &table));
  expect_same_tables(table, reactions);
  OK(mmsm_solution_yields(context, solution, NULL, &table));
  expect_same_tables(table, predicted);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

TEST(threads_change_no_table_finding_or_warning) {
  mmsm_history* history = some_runs();
  mmsm_study* studies[2];
  mmsm_table* pair[2];
  for (int i = 0; i < 2; ++i) {
    OK(mmsm_context_set_threads(context, 1 + 4 * i));
    studies[i] = studied(history, NULL);
  }
  mmsm_table* names = NULL;
  OK(mmsm_study_tables(context, studies[0], &names));
  for (mmsm_index row = 0; row < rows_of(names); ++row) {
    if (cell(names, "rows", row) == 0) continue;
    const char* name = text_cell(names, "name", row);
    expect_same_tables(table_of(studies[0], name), table_of(studies[1], name));
  }
  for (int i = 0; i < 2; ++i) OK(mmsm_study_findings(context, studies[i], &pair[i]));
  assert_string_equal(text_cell(pair[0], "heading", 0), "Yield");
  expect_same_tables(pair[0], pair[1]);
  for (int i = 0; i < 2; ++i) OK(mmsm_study_warnings(context, studies[i], &pair[i]));
  assert_true(rows_of(pair[0]) > 3);
  expect_same_tables(pair[0], pair[1]);
  for (int i = 0; i < 2; ++i) mmsm_study_free(studies[i]);
  mmsm_table_free(names);
  mmsm_history_free(history);
}

TEST(counts_and_a_history_are_studied_together) {
  mmsm_history* first = some_runs();
  mmsm_history* second = some_runs();
  mmsm_counts* counts = NULL;
  OK(mmsm_count(context, first, 1, &counts));
  mmsm_study* parts = studied(second, counts);
  mmsm_history* all = merged(first, second);
  mmsm_study* whole = studied(all, NULL);
  expect_same_tables(table_of(parts, NULL), table_of(whole, NULL));
  expect_same_tables(table_of(parts, "timescales"), table_of(whole, "timescales"));
  mmsm_table* table = NULL;
  FAILS(mmsm_study_table(context, parts, "absent", &table), MMSM_BAD_ARGUMENT, "it has ");
  mmsm_study_free(parts);
  mmsm_study_free(whole);

  FAILS(mmsm_study_create(context, NULL, NULL, NULL, NULL, NULL, &whole), MMSM_BAD_ARGUMENT,
        "a history or counts");
  mmsm_history_free(all);
  mmsm_counts_free(counts);
}

static mmsm_index stop_late(void* user, const char* stage, double fraction) {
  (void)stage;
  return fraction > *(const double*)user;
}

TEST(it_can_be_cancelled_in_any_stage) {
  mmsm_history* history = some_runs();
  const mmsm_propagate_options solving = propagate_options(600);
  const mmsm_study_options options = quick_options();
  for (int tenth = 1; tenth < 10; tenth += 2) {
    double limit = tenth / 10.0;
    mmsm_study* study = NULL;
    OK(mmsm_context_set_progress(context, stop_late, &limit));
    FAILS(mmsm_study_create(context, history, NULL, &solving, NULL, &options, &study),
          MMSM_CANCELLED, "cancelled");
  }
  OK(mmsm_context_set_progress(context, NULL, NULL));
  mmsm_history_free(history);
}

RUN_TESTS(CASE(it_gives_what_the_stages_give_and_saves_it_all),
          CASE(threads_change_no_table_finding_or_warning),
          CASE(counts_and_a_history_are_studied_together), CASE(it_can_be_cancelled_in_any_stage))
