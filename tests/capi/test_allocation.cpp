// Each allocation of each stage fails in turn: the call must return a status and leak nothing.
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <new>

#include "multimsm/multimsm.h"
extern "C" {
#include "kinetics.h"
}

namespace {

constexpr long never = -1;
std::atomic<long> live_blocks = 0;
/// Once it reaches 0, every allocation fails, so the error path cannot lean on the heap either.
std::atomic<long> allowance = never;
std::atomic<bool> refused = false;

void* allocate(std::size_t bytes, std::size_t alignment) {
  if (allowance == 0) {
    refused = true;
    throw std::bad_alloc();
  }
  if (allowance > 0) --allowance;
  ++live_blocks;
  return std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
}

void release(void* block) {
  if (block != nullptr) --live_blocks;
  std::free(block);
}

/// `call` takes a context and the place for a new handle. Returns the handle of its last run.
template <class Handle, class Call>
Handle* starved(void (*free_handle)(Handle*), Call call) {
  Handle* handle = nullptr;
  OK(call(context, &handle));  // Whatever is set up once must not count as a leak.
  // The long loops of a stage repeat their allocations, so past the first 1,000 they are sampled.
  for (long allowed = 0;; allowed += allowed < 1000 ? 1 : allowed / 20) {
    const long before = live_blocks;
    mmsm_context* own = nullptr;
    OK(mmsm_context_create(&own));
    OK(mmsm_context_set_threads(own, 1));
    Handle* attempt = nullptr;
    refused = false;
    allowance = allowed;
    const mmsm_status status = call(own, &attempt);
    allowance = never;
    if (status != MMSM_OK) {
      assert_string_equal(mmsm_status_name(status), "MMSM_OUT_OF_MEMORY");
      assert_non_null(strstr(mmsm_context_error(own), "memory"));
    }
    assert_true((status == MMSM_OK) == (attempt != nullptr));
    free_handle(attempt);
    mmsm_context_free(own);
    assert_int_equal(live_blocks, before);
    if (refused) continue;
    assert_true(allowed > 0 && status == MMSM_OK);
    return handle;
  }
}

#define STARVED(kind, function, ...) \
  starved(mmsm_##kind##_free,        \
          [&](mmsm_context* own, mmsm_##kind** made) { return function(own, __VA_ARGS__, made); })
#define STARVED_TABLE(...) mmsm_table_free(STARVED(table, __VA_ARGS__))

TEST(tracking_every_kind_of_input) {
  mmsm_rules* rules = nullptr;
  OK(mmsm_rules_create(context, &rules));
  OK(mmsm_rules_add(context, rules, "*", "*", 0.3, 0.5));
  mmsm_track_options options;
  mmsm_track_options_init(&options, sizeof options);
  options.last_frame = 1;
  for (const char* path : {EXAMPLE_DATA "/strong.gsd", EXAMPLE_DATA "/base-01.dump.gz",
                           EXAMPLE_DATA "/base-01.csv.gz"}) {
    mmsm_history_free(STARVED(history, mmsm_track, &path, 1, rules, &options));
  }
  mmsm_rules_free(rules);
}

void starve_analyses(const mmsm_model* model) {
  const mmsm_propagate_options options = propagate_options(12);
  mmsm_solution* solution = STARVED(solution, mmsm_propagate, model, &options);
  STARVED_TABLE(mmsm_solution_yields, solution, "states");
  mmsm_tpt_options route;
  mmsm_tpt_options_init(&route, sizeof route);
  route.target = "n4";
  mmsm_tpt* tpt = STARVED(tpt, mmsm_tpt_create, solution, &route);
  STARVED_TABLE(mmsm_tpt_paths, tpt, 3, 2);
  STARVED_TABLE(mmsm_tpt_stationary, model, &route);
  mmsm_entropy_free(STARVED(entropy, mmsm_entropy_create, solution, 0));
  mmsm_free_energy_free(STARVED(free_energy, mmsm_free_energy_create, model, nullptr));
  mmsm_bootstrap_options resampling;
  mmsm_bootstrap_options_init(&resampling, sizeof resampling);
  resampling.replicates = 2;
  mmsm_bootstrap* bootstrap = STARVED(bootstrap, mmsm_bootstrap_create, model, &resampling);
  STARVED_TABLE(mmsm_bootstrap_yields, bootstrap, &options, "n1");
  STARVED_TABLE(mmsm_suggest, model, &options, "n4", MMSM_SUGGEST_FRACTIONS);
  mmsm_bootstrap_free(bootstrap);
  mmsm_tpt_free(tpt);
  mmsm_solution_free(solution);
}

TEST(every_stage_of_both_models) {
  const struct system kinetics = becker_doering();
  mmsm_history* history = simulate_runs(&kinetics, 3, 60, 2, 60);
  OK(mmsm_history_save(context, history, scratch("history")));
  mmsm_history_free(STARVED(history, mmsm_history_load, scratch("history")));
  mmsm_counts* counts = STARVED(counts, mmsm_count, history, 1);
  const double edges[] = {0, 0.8, 1};
  for (const mmsm_index estimator :
       {MMSM_ESTIMATOR_BINNED, MMSM_ESTIMATOR_MASS_ACTION, MMSM_ESTIMATOR_REACTIONS}) {
    mmsm_build_options options = build_options(edges, estimator == MMSM_ESTIMATOR_BINNED ? 3 : 0);
    options.estimator = estimator;
    mmsm_model* model = STARVED(model, mmsm_build, counts, &options);
    OK(mmsm_model_save(context, model, scratch("model")));
    mmsm_model_free(STARVED(model, mmsm_model_load, scratch("model")));
    starve_analyses(model);
    mmsm_model_free(model);
  }
  mmsm_counts_free(counts);
  mmsm_history_free(history);
}

}  // namespace

void* operator new(std::size_t bytes) { return allocate(bytes, 16); }
void* operator new(std::size_t bytes, std::align_val_t to) {
  return allocate(bytes, static_cast<std::size_t>(to));
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return allowance == 0 ? nullptr : allocate(bytes, 16);
}
void operator delete(void* block) noexcept { release(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { release(block); }
void operator delete(void* block, std::align_val_t /*to*/) noexcept { release(block); }
void operator delete(void* block, std::size_t /*bytes*/, std::align_val_t /*to*/) noexcept {
  release(block);
}

RUN_TESTS(CASE(tracking_every_kind_of_input), CASE(every_stage_of_both_models))
