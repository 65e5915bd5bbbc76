// The library leaves its host as it found it.
#include <dlfcn.h>
#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support.h"

static const char* const run_paths[] = {EXAMPLE_DATA "/base-01.dump.gz",
                                        EXAMPLE_DATA "/histories/base-02.mmh",
                                        EXAMPLE_DATA "/histories/base-03.mmh"};

static mmsm_model* pentagon_model(mmsm_index estimator) {
  mmsm_rules* rules = NULL;
  mmsm_history* history = NULL;
  OK(mmsm_rules_create(context, &rules));
  OK(mmsm_rules_add_file(context, rules, write_text("rules", "4 4 0.3\n")));
  OK(mmsm_track(context, run_paths, COUNT(run_paths), rules, NULL, &history));
  mmsm_rules_free(rules);
  mmsm_build_options options = build_options(NULL, 0);
  options.estimator = estimator;
  return model_of(history, 1, &options);
}

struct job {
  const mmsm_model* model;
  const mmsm_solution* solution;
  char answer[1 << 15];
};

static int append(mmsm_context* own, mmsm_table** table, char* answer) {
  const char* csv = "";
  if (mmsm_table_csv(own, *table, &csv) != MMSM_OK) return 0;
  snprintf(answer + strlen(answer), 8000, "%s", csv);
  mmsm_table_free(*table);
  return 1;
}

/// Makes no assertion, as cmocka's belong to the main thread. A failure leaves the answer empty.
static void* analyse(void* user) {
  struct job* job = user;
  mmsm_context* own = NULL;
  mmsm_table* table = NULL;
  mmsm_tpt* tpt = NULL;
  mmsm_free_energy* free_energy = NULL;
  const mmsm_propagate_options options = propagate_options(100000);
  job->answer[0] = 0;
  const int done =
      !mmsm_context_create(&own) && !mmsm_context_set_threads(own, 2) &&
      !mmsm_sweep(own, job->model, &options, (double[]){1, 0.9}, 2, "n1", &table) &&
      append(own, &table, job->answer) && !mmsm_tpt_create(own, job->solution, NULL, &tpt) &&
      !mmsm_tpt_committors(own, tpt, 37, &table) && append(own, &table, job->answer) &&
      !mmsm_tpt_stationary(own, job->model, NULL, &table) && append(own, &table, job->answer) &&
      !mmsm_free_energy_create(own, job->model, NULL, &free_energy) &&
      !mmsm_free_energy_table(own, free_energy, MMSM_FREE_ENERGY_SIZES, &table) &&
      append(own, &table, job->answer);
  if (!done) job->answer[0] = 0;
  mmsm_free_energy_free(free_energy);
  mmsm_tpt_free(tpt);
  mmsm_context_free(own);
  return NULL;
}

/// From the files on.
static void run_whole(struct job* job) {
  mmsm_model* model = pentagon_model(MMSM_ESTIMATOR_BINNED);
  mmsm_solution* solution = solved(model, 300);
  *job = (struct job){model, solution, ""};
  analyse(job);
  mmsm_solution_free(solution);
  mmsm_model_free(model);
}

static struct job expected;
static struct job found[4];

TEST(threads_share_finished_handles) {
  for (mmsm_index estimator = 0; estimator < 2; ++estimator) {
    mmsm_model* model = pentagon_model(estimator);
    mmsm_solution* solution = solved(model, 300);
    pthread_t threads[COUNT(found)];
    // The threads go first, so that they are the ones to fill any cache.
    for (int i = 0; i < COUNT(found); ++i) {
      found[i] = (struct job){model, solution, ""};
      assert_int_equal(pthread_create(&threads[i], NULL, analyse, &found[i]), 0);
    }
    for (int i = 0; i < COUNT(found); ++i) pthread_join(threads[i], NULL);
    expected = (struct job){model, solution, ""};
    analyse(&expected);
    assert_true(strlen(expected.answer) > 1000);
    for (int i = 0; i < COUNT(found); ++i) assert_string_equal(found[i].answer, expected.answer);
    mmsm_solution_free(solution);
    mmsm_model_free(model);
  }
}

TEST(a_forked_child_works) {
  run_whole(&expected);
  const pid_t child = fork();
  if (child == 0) {
    alarm(100);
    run_whole(found);
    _exit(found->answer[0] == 0 || strcmp(found->answer, expected.answer) != 0);
  }
  int status = -1;
  waitpid(child, &status, 0);
  assert_int_equal(status, 0);
}

static int blas_threads(void) {
  int (*count)(void) = NULL;
  *(void**)&count = dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
  return count == NULL ? -1 : count();
}

TEST(the_host_keeps_its_settings_and_nothing_is_printed) {
  run_whole(&expected);
  char command[600];
  snprintf(command, sizeof command, "localedef -i de_DE -f ISO-8859-1 '%s'", scratch("comma"));
  assert_int_equal(system(command), 0);
  setenv("LOCPATH", scratch(""), 1);
  assert_non_null(setlocale(LC_ALL, "comma"));
  struct sigaction handlers[32] = {0};
  for (int number = 1; number < COUNT(handlers); ++number)
    sigaction(number, NULL, &handlers[number]);
  const int threads_before = blas_threads();
  FILE* sink = fopen(scratch("printed"), "w");
  fflush(NULL);
  const int kept[] = {dup(1), dup(2)};
  for (int i = 0; i < 2; ++i) dup2(fileno(sink), i + 1);
  fesetround(FE_DOWNWARD);
  const int traps = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW;
  const int can_trap = feenableexcept(traps) != -1;

  run_whole(found);

  const int rounding = fegetround();
  const int traps_after = fegetexcept();
  volatile double tiny = 1e-308;
  tiny /= 100;  // Zero if denormals are still being flushed.
  fesetenv(FE_DFL_ENV);
  fflush(NULL);
  for (int i = 0; i < 2; ++i) dup2(kept[i], i + 1);
  struct stat printed;
  fstat(fileno(sink), &printed);
  fclose(sink);
  assert_int_equal(printed.st_size, 0);
  assert_string_equal(found->answer, expected.answer);
  assert_true(rounding == FE_DOWNWARD && tiny > 0 && (!can_trap || traps_after == traps));
  assert_string_equal(localeconv()->decimal_point, ",");
  assert_int_equal(blas_threads(), threads_before);
  for (int number = 1; number < COUNT(handlers); ++number) {
    struct sigaction now = {0};
    sigaction(number, NULL, &now);
    assert_true(now.sa_handler == handlers[number].sa_handler);
  }
  setlocale(LC_ALL, "C");
}

RUN_TESTS(CASE(threads_share_finished_handles), CASE(a_forked_child_works),
          CASE(the_host_keeps_its_settings_and_nothing_is_printed))
