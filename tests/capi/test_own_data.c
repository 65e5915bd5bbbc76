// Tables and matrices that the caller fills, and progress that the caller spaces out.
#include "support.h"

TEST(a_table_takes_each_column_from_the_array_of_its_type) {
  const char* names[] = {"x", "state", "step", "y"};
  mmsm_index types[] = {MMSM_COLUMN_REAL, MMSM_COLUMN_TEXT, MMSM_COLUMN_INTEGER, MMSM_COLUMN_REAL};
  const mmsm_index integers[] = {7, 9007199254740993};
  const double reals[] = {0.5, NAN, 1e-9, 4};
  const char* texts[] = {"n1", "a,b"};
  mmsm_table* table = NULL;
  const char* csv = NULL;
  OK(mmsm_table_from_columns(context, names, types, 4, integers, 2, reals, 4, texts, 2, &table));
  OK(mmsm_table_csv(context, table, &csv));
  assert_string_equal(csv, "x,state,step,y\n0.5,n1,7,1e-09\nNaN,\"a,b\",9007199254740993,4\n");
  mmsm_table_free(table);
  OK(mmsm_table_from_columns(context, names, types, 4, NULL, 0, NULL, 0, NULL, 0, &table));
  assert_int_equal(rows_of(table), 0);
  mmsm_table_free(table);

  FAILS(mmsm_table_from_columns(context, names, types, 4, integers, 2, reals, 3, texts, 2, &table),
        MMSM_BAD_ARGUMENT, "7 values cannot fill 4 columns");
  FAILS(mmsm_table_from_columns(context, names, types, 4, integers, 2, reals, 1, texts, 1, &table),
        MMSM_BAD_ARGUMENT, "'y' has 0 values, but it must have 1");
  FAILS(mmsm_table_from_columns(context, names, types, 0, NULL, 0, NULL, 0, NULL, 0, &table),
        MMSM_BAD_ARGUMENT, "the number of columns");
  types[1] = 3;
  FAILS(mmsm_table_from_columns(context, names, types, 4, integers, 2, reals, 4, texts, 2, &table),
        MMSM_BAD_ARGUMENT, "a column's type");
}

TEST(a_matrix_adds_up_repeated_entries) {
  const mmsm_index rows[] = {1, 0, 1};
  const mmsm_index columns[] = {0, 1, 0};
  const double values[] = {1, 2, 4};
  mmsm_matrix* matrix = NULL;
  OK(mmsm_matrix_from_entries(context, 2, rows, columns, values, 3, &matrix));
  double* dense = dense_of(matrix);
  assert_memory_equal(dense, ((double[]){0, 2, 5, 0}), 4 * sizeof(double));
  free(dense);
  FAILS(mmsm_matrix_from_entries(context, 1, rows, columns, values, 3, &matrix), MMSM_BAD_ARGUMENT,
        "an entry's row");
}

static mmsm_index count_report(void* user, const char* stage __attribute__((unused)),
                               double fraction __attribute__((unused))) {
  return ++*(mmsm_index*)user < 0;
}

TEST(an_interval_holds_reports_of_progress_back) {
  const char* path = EXAMPLE_DATA "/base-01.csv.gz";
  const double intervals[] = {1e6, 1e-12, 0};
  for (int k = 0; k < 3; ++k) {
    mmsm_index reports = 0;
    mmsm_history* history = NULL;
    OK(mmsm_context_set_progress(context, count_report, &reports));
    OK(mmsm_context_set_progress_interval(context, intervals[k]));
    OK(mmsm_track(context, &path, 1, NULL, NULL, &history));
    mmsm_history_free(history);
    assert_int_equal(reports > 0, k > 0);
  }
  OK(mmsm_context_set_progress(context, NULL, NULL));
  FAILS(mmsm_context_set_progress_interval(context, -1), MMSM_BAD_ARGUMENT, "interval");
}

TEST(sbml_names_a_missing_argument_and_refuses_a_binned_model) {
  mmsm_model* model = dense_model((double[]){0.9, 0.1, 0.3, 0.7}, 2, NULL, 1);
  FAILS(mmsm_model_save_sbml(context, NULL, NULL, scratch("a"), NULL), MMSM_BAD_ARGUMENT, "model");
  FAILS(mmsm_model_save_sbml(context, model, NULL, NULL, NULL), MMSM_BAD_ARGUMENT, "path");
  FAILS(mmsm_model_save_sbml(context, model, NULL, scratch("a"), NULL), MMSM_BAD_ARGUMENT,
        "SBML needs a mass-action model");
  mmsm_model_free(model);
}

RUN_TESTS(CASE(a_table_takes_each_column_from_the_array_of_its_type),
          CASE(a_matrix_adds_up_repeated_entries), CASE(an_interval_holds_reports_of_progress_back),
          CASE(sbml_names_a_missing_argument_and_refuses_a_binned_model))
