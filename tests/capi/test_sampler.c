// The sampling loop and the planner, with a host that simulates in memory.
#include <unistd.h>

#include "kinetics.h"

enum { frames = 100, budget = 400 };

static mmsm_status open_loop(const char* folder, const char* target, mmsm_sampler** sampler) {
  const mmsm_propagate_options solving = propagate_options(frames);
  mmsm_tpt_options route;
  mmsm_tpt_options_init(&route, sizeof route);
  route.target = target;
  mmsm_study_options studying;
  mmsm_study_options_init(&studying, sizeof studying);
  studying.replicates = 10;
  mmsm_plan_options planning;
  mmsm_plan_options_init(&planning, sizeof planning);
  planning.frames = frames;
  planning.budget = budget;
  return mmsm_sampler_open(context, scratch(folder), NULL, NULL, &solving, &route, &studying,
                           &planning, NULL, sampler);
}

static mmsm_table* requests_of(mmsm_sampler* sampler) {
  mmsm_table* asked = NULL;
  OK(mmsm_sampler_requests(context, sampler, &asked));
  return asked;
}

static void serve(mmsm_sampler* sampler, const mmsm_table* asked, mmsm_index row) {
  const struct system kinetics = becker_doering();
  seed_random((uint64_t)cell(asked, "seed", row));
  mmsm_history* run = simulate(&kinetics, 300, 1, (mmsm_index)cell(asked, "frames", row), NULL);
  OK(mmsm_history_save(context, run, text_cell(asked, "output", row)));
  mmsm_history_free(run);
  OK(mmsm_sampler_collect(context, sampler, (mmsm_index)cell(asked, "run", row)));
}

TEST(a_loop_goes_on_where_it_was_and_meets_the_rate_equations) {
  mmsm_sampler* sampler = NULL;
  mmsm_study* study = NULL;
  OK(open_loop("loop", "n2", &sampler));
  FAILS(mmsm_sampler_study(context, sampler, &study), MMSM_BAD_ARGUMENT, "no finished run");
  mmsm_table* asked = requests_of(sampler);
  assert_int_equal(rows_of(asked), budget / frames);
  serve(sampler, asked, 2);
  FAILS(mmsm_sampler_collect(context, sampler, 2), MMSM_BAD_ARGUMENT, "not among the open");
  FAILS(mmsm_sampler_collect(context, sampler, -1), MMSM_BAD_ARGUMENT, "not among the open");
  mmsm_table_free(asked);
  mmsm_sampler_free(sampler);

  OK(open_loop("loop", "n2", &sampler));
  asked = requests_of(sampler);
  assert_int_equal(rows_of(asked), 3);
  for (mmsm_index row = 2; row >= 0; --row) serve(sampler, asked, row);
  mmsm_table_free(asked);
  asked = requests_of(sampler);
  assert_int_equal(rows_of(asked), 0);
  mmsm_table_free(asked);
  assert_int_equal(access(scratch("loop/finished"), R_OK), 0);

  OK(mmsm_sampler_study(context, sampler, &study));
  mmsm_sampler_free(sampler);
  mmsm_table* rounds = NULL;
  OK(mmsm_study_table(context, study, "rounds", &rounds));
  const struct system kinetics = becker_doering();
  double exact[most_size + 1] = {0, 1};
  integrate_exactly(&kinetics, exact, frames, 0);
  NEAR(cell(rounds, "value", 0), 2 * exact[2], 0.02);
  mmsm_table_free(rounds);
  mmsm_study_free(study);
}

TEST(one_sampler_holds_a_folder_until_it_is_closed) {
  mmsm_sampler* first = NULL;
  mmsm_sampler* second = NULL;
  mmsm_table* asked = NULL;
  FAILS(open_loop("held", NULL, &first), MMSM_BAD_ARGUMENT, "needs a `target`");
  OK(open_loop("held", "n2", &first));
  FAILS(open_loop("held", "n2", &second), MMSM_IO_ERROR, "in use by another");
  for (int twice = 0; twice < 2; ++twice) OK(mmsm_sampler_close(context, first));
  FAILS(mmsm_sampler_requests(context, first, &asked), MMSM_BAD_ARGUMENT, "is closed");
  OK(open_loop("held", "n2", &second));
  mmsm_sampler_free(first);
  mmsm_sampler_free(second);
}

TEST(the_third_try_has_another_seed_and_is_the_last) {
  mmsm_sampler* sampler = NULL;
  OK(open_loop("failing", "n2", &sampler));
  double seeds[3];
  for (int k = 0; k < 3; ++k) {
    mmsm_table* asked = requests_of(sampler);
    seeds[k] = cell(asked, "seed", 0);
    mmsm_table_free(asked);
    FAILS(mmsm_sampler_collect(context, sampler, 0), MMSM_BAD_INPUT, "nothing was written");
    OK(mmsm_sampler_retry(context, sampler, 0, "it crashed"));
  }
  assert_true(seeds[1] == seeds[0] && seeds[2] != seeds[0]);
  assert_true(warned("left out after 3 tries, as it crashed"));
  mmsm_table* asked = requests_of(sampler);
  NEAR(cell(asked, "run", 0), 1, 0);
  mmsm_table_free(asked);
  mmsm_sampler_free(sampler);
}

TEST(a_plan_keeps_to_any_budget_and_never_raises_the_error) {
  const struct system kinetics = becker_doering();
  mmsm_build_options building = build_options(NULL, 0);
  building.estimator = MMSM_ESTIMATOR_REACTIONS;
  mmsm_model* model = model_of(simulate_runs(&kinetics, 4, 300, 1, 300), 1, &building);
  const mmsm_propagate_options solving = propagate_options(3000);
  mmsm_plan_options options;
  mmsm_plan_options_init(&options, sizeof options);
  for (int trial = 0; trial < 6; ++trial) {
    options.frames = 40 + below(300);
    options.budget = options.frames + below(3000);
    options.no_planting = trial % 2;
    mmsm_table* plan = NULL;
    OK(mmsm_plan(context, model, &solving, "n4", &options, NULL, NULL, NULL, &plan));
    double left = (double)options.budget;
    double error = cell(plan, "error", 0);
    for (mmsm_index row = 0; row < rows_of(plan); ++row) {
      left -= cell(plan, "frames", row);
      assert_true(cell(plan, "error_after", row) <= error);
      error = cell(plan, "error_after", row);
      assert_true(cell(plan, "planted", row) * cell(plan, "size", row) <=
                  (options.no_planting ? 0 : 300));
    }
    assert_true(left >= 0 && left < (double)options.frames);
    mmsm_table_free(plan);
  }
  mmsm_model_free(model);
}

RUN_TESTS(CASE(a_loop_goes_on_where_it_was_and_meets_the_rate_equations),
          CASE(one_sampler_holds_a_folder_until_it_is_closed),
          CASE(the_third_try_has_another_seed_and_is_the_last),
          CASE(a_plan_keeps_to_any_budget_and_never_raises_the_error))
