// The rules that every function of the C interface follows.
#include <fenv.h>
#include <pthread.h>

#include "support.h"

static const double matrix[] = {0.9, 0.1, 0.2, 0.8};
static const char* const run_paths[] = {EXAMPLE_DATA "/histories"};

TEST(null_handles_are_named) {
  mmsm_counts* counts = (mmsm_counts*)&counts;
  mmsm_model* model = NULL;
  mmsm_solution* solution = NULL;
  mmsm_history* history = NULL;
  mmsm_table* table = NULL;
  FAILS(mmsm_count(context, NULL, 1, &counts), MMSM_BAD_ARGUMENT, "'history' is NULL");
  assert_null(counts);
  FAILS(mmsm_build(context, NULL, NULL, &model), MMSM_BAD_ARGUMENT, "'counts' is NULL");
  FAILS(mmsm_propagate(context, NULL, NULL, &solution), MMSM_BAD_ARGUMENT, "'model' is NULL");
  FAILS(mmsm_solution_yields(context, NULL, NULL, &table), MMSM_BAD_ARGUMENT, "'solution' is NULL");
  FAILS(mmsm_track(context, NULL, 1, NULL, NULL, &history), MMSM_BAD_ARGUMENT, "'paths' is NULL");
  FAILS(mmsm_rules_create(context, NULL), MMSM_BAD_ARGUMENT, "result is NULL");
  FAILS(mmsm_model_load(context, scratch("absent"), &model), MMSM_IO_ERROR, "absent: cannot open");
  assert_int_equal(mmsm_count(NULL, NULL, 1, &counts), MMSM_BAD_ARGUMENT);
  assert_non_null(strstr(mmsm_context_error(NULL), "'context' is NULL"));
}

TEST(a_short_buffer_is_left_alone) {
  mmsm_model* model = dense_model(matrix, 2, NULL, 1);
  mmsm_solution* solution = solved(model, 5);
  mmsm_model_free(model);  // The solution keeps what it needs.
  mmsm_table* table = NULL;
  double values[2] = {-1, -1};
  OK(mmsm_solution_yields(context, solution, NULL, &table));
  FAILS(mmsm_solution_distribution(context, solution, 3, values, 1), MMSM_SHORT_BUFFER,
        "2 are needed");
  FAILS(mmsm_table_reals(context, table, "n1", values, 2), MMSM_SHORT_BUFFER, "6 are needed");
  FAILS(mmsm_table_reals(context, table, "n3", values, 2), MMSM_BAD_ARGUMENT, "step, time, n1, n2");
  assert_true(values[0] == -1);
  mmsm_solution_free(solution);
  mmsm_table_free(table);
}

TEST(options_of_other_releases_are_told_by_their_size) {
  mmsm_model* model = dense_model(matrix, 2, NULL, 1);
  mmsm_solution* solution = NULL;
  mmsm_table* summary = NULL;
  mmsm_propagate_options options;
  memset(&options, 0xFF, sizeof options);
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_BAD_ARGUMENT, "_init");
  mmsm_propagate_options_init(&options, offsetof(mmsm_propagate_options, smoothing));
  assert_true(isnan(options.smoothing));
  OK(mmsm_propagate(context, model, &options, &solution));
  OK(mmsm_solution_summary(context, solution, &summary));
  assert_true(cell(summary, "smoothing", 0) == 0.25);
  mmsm_solution_free(solution);
  options.struct_size = sizeof options + 8;
  FAILS(mmsm_propagate(context, model, &options, &solution), MMSM_TOO_NEW, "newer");
  mmsm_table_free(summary);
  mmsm_model_free(model);
}

struct watch {
  pthread_t thread;
  int calls;
  int strays;
  double cancel_from;
};

static mmsm_index on_progress(void* user, const char* stage, double fraction) {
  struct watch* watch = user;
  ++watch->calls;
  watch->strays += !pthread_equal(watch->thread, pthread_self()) || fegetround() != FE_UPWARD ||
                   stage[0] == 0 || fraction < 0 || fraction > 1;
  return fraction >= watch->cancel_from;
}

TEST(progress_comes_on_the_calling_thread_and_can_cancel) {
  mmsm_history* history = NULL;
  for (int threads = 1; threads <= 4; threads += 3) {
    struct watch watch = {pthread_self(), 0, 0, 2};
    OK(mmsm_context_set_threads(context, threads));
    OK(mmsm_context_set_progress(context, on_progress, &watch));
    fesetround(FE_UPWARD);
    OK(mmsm_track(context, run_paths, 1, NULL, NULL, &history));
    mmsm_history_free(history);
    watch.cancel_from = 0;
    FAILS(mmsm_track(context, run_paths, 1, NULL, NULL, &history), MMSM_CANCELLED, "tracking");
    assert_int_equal(fegetround(), FE_UPWARD);
    fesetround(FE_TONEAREST);
    assert_true(watch.calls > 2);
    assert_int_equal(watch.strays, 0);
  }
}

static size_t read_file(const char* path, unsigned char* bytes, size_t capacity) {
  FILE* file = fopen(path, "rb");
  assert_non_null(file);
  const size_t size = fread(bytes, 1, capacity, file);
  fclose(file);
  assert_true(size > 0 && size < capacity);
  return size;
}

static mmsm_status load_bytes(const unsigned char* bytes, size_t size, int is_model) {
  FILE* file = fopen(scratch("copy"), "wb");
  fwrite(bytes, 1, size, file);
  fclose(file);
  mmsm_model* model = NULL;
  mmsm_history* history = NULL;
  const mmsm_status status = is_model ? mmsm_model_load(context, scratch("copy"), &model)
                                      : mmsm_history_load(context, scratch("copy"), &history);
  mmsm_model_free(model);
  mmsm_history_free(history);
  return status;
}

TEST(stored_files_refuse_any_flipped_or_missing_byte) {
  const mmsm_index labels[] = {0, 1, 2, 0, 0, 2, 0, 0, 0};
  mmsm_history* history = history_of_labels(labels, 3, 3, 5);
  OK(mmsm_history_save(context, history, scratch("history")));
  mmsm_model* model = model_of(history, 1, NULL);
  OK(mmsm_model_save(context, model, scratch("model")));
  mmsm_model_free(model);
  for (int is_model = 0; is_model < 2; ++is_model) {
    unsigned char bytes[4096];
    const size_t size = read_file(scratch(is_model ? "model" : "history"), bytes, sizeof bytes);
    OK(load_bytes(bytes, size, is_model));
    FAILS(load_bytes(bytes, size, !is_model), MMSM_BAD_INPUT, "is needed");
    for (size_t i = 0; i < size; ++i) {
      FAILS(load_bytes(bytes, i, is_model), MMSM_BAD_INPUT, "copy: ");
      bytes[i] ^= 0x10U;
      FAILS(load_bytes(bytes, size, is_model), i >= 8 && i < 12 ? MMSM_TOO_NEW : MMSM_BAD_INPUT,
            "copy: ");
      bytes[i] ^= 0x10U;
    }
  }
}

TEST(a_stored_model_predicts_the_same_on_any_thread_count) {
  mmsm_table* yields[2];
  for (int i = 0; i < 2; ++i) {
    mmsm_history* history = NULL;
    OK(mmsm_context_set_threads(context, 1 + 4 * i));
    OK(mmsm_track(context, run_paths, 1, NULL, NULL, &history));
    mmsm_model* model = model_of(history, 2, NULL);
    if (i == 1) {
      OK(mmsm_model_save(context, model, scratch("model")));
      mmsm_model_free(model);
      OK(mmsm_model_load(context, scratch("model"), &model));
    }
    const mmsm_propagate_options options = propagate_options(500);
    OK(mmsm_sweep(context, model, &options, (double[]){1, 0.8, 0.6}, 3, "states", &yields[i]));
    mmsm_model_free(model);
  }
  expect_same_tables(yields[0], yields[1]);
}

RUN_TESTS(CASE(null_handles_are_named), CASE(a_short_buffer_is_left_alone),
          CASE(options_of_other_releases_are_told_by_their_size),
          CASE(progress_comes_on_the_calling_thread_and_can_cancel),
          CASE(stored_files_refuse_any_flipped_or_missing_byte),
          CASE(a_stored_model_predicts_the_same_on_any_thread_count))
