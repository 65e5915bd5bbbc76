#include <cmath>
#include <cstdlib>

#include "linalg/sliced_matrix.h"
#include "models/binned/binned_estimator.h"
#include "models/binned/binned_model.h"
#include "models/binned/bins.h"
#include "models/builder.h"
#include "propagate/maps/lanes.h"
#include "random_runs.h"

#include "unit.h"

using namespace mmsm;

namespace {

/// Cases that differ in everything. Some weights push counts past 16 bits, or off whole numbers.
std::vector<YieldCase> random_cases(Index number) {
  std::mt19937 random(3);
  History history;
  for (int run = 0; run < 6; ++run) history.push_back(RandomRun(random, 30, 150, 3).run);
  const auto counts = std::make_shared<const Counts>(count({}, history, 1));
  const std::vector<std::vector<double>> edges{{0, 1}, {0, 0.3, 1}, {0, 0.1, 0.2, 0.4, 0.7, 1}};
  std::vector<YieldCase> cases;
  for (Index k = 0; k < number; ++k) {
    BuildOptions options;
    options.edges = edges[random() % 3];
    options.empty_rows = k % 4 == 0 ? EmptyRows::stay : EmptyRows::nearest;
    std::vector<double> weights{1};
    while (weights.size() < 6)
      weights.push_back(std::array{0.0, 1.0, 2.0, 3.0, 20000.0, 0.37}[random() % 6]);
    YieldCase& own = cases.emplace_back();
    own.model = Builder({}, basis_from(counts, options)).build({}, weights);
    const Index last = k == 1 ? 1100 : 20 + static_cast<Index>(random() % 100);
    own.options.horizon = {last, {k % 2, 7, last}};
    own.options.conditions.concentration_ratio = k % 3 == 0 ? 0.6 : 1;
    own.options.conditions.smoothing = k % 5 == 0 ? 0.5 : 0.25;
    if (k % 4 == 3) own.options.start.assign(counts->states.count(), 1.0 / counts->states.count());
  }
  return cases;
}

std::vector<Selection> each_state(const std::vector<YieldCase>& cases) {
  return select_columns({}, cases.front().model->states(), "states");
}

Yields by_plain_steps(const YieldCase& own) {
  const BinnedModel& model = as_binned(*own.model, "");
  const PropagateOptions& options = own.options;
  const std::vector<double> edges =
      swept_edges(model.edges(), options.conditions.concentration_ratio);
  std::vector<double> mass = options.start.empty() ? model.basis().start : options.start;
  std::vector<double> next = mass;
  Yields yields;
  for (Index step = 0; step <= options.horizon.steps; ++step, mass.swap(next)) {
    if (step == options.horizon.at[yields.size()]) yields.push_back(mass);
    const Blend at = blend_at(edges, options.conditions.smoothing, mass[0]);
    blend(model.bins()[at.lower].matrix, model.bins()[at.upper].matrix, at.weight)
        .multiply_left(mass, next);
  }
  return yields;
}

void lanes_equal_plain_steps(void** /*state*/) {
  const std::vector<YieldCase> cases = random_cases(19);
  const std::vector<Yields> found = propagate_yields({}, cases, each_state(cases));
  for (std::size_t k = 0; k < cases.size(); ++k) {
    assert_true(runs_in_lanes(*cases[k].model, cases[k].options));
    const Yields expected = by_plain_steps(cases[k]);
    assert_int_equal(found[k].size(), 3);
    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t i = 0; i < expected[row].size(); ++i)
        assert_true(std::abs(found[k][row][i] - expected[row][i]) <= 1e-11 * expected[row][i]);
    }
  }
}

void no_bit_depends_on_companions_threads_or_kernel(void** /*state*/) {
  std::vector<YieldCase> cases = random_cases(19);
  const std::vector<Selection> selections = each_state(cases);
  std::vector<Yields> alone;
  alone.reserve(cases.size());
  for (const YieldCase& own : cases)
    alone.push_back(propagate_yields({}, {&own, 1}, selections).front());
  Context context;
  for (const NamedKernel& kernel : usable_kernels()) {
    setenv("MMSM_KERNEL", kernel.name, 1);
    std::rotate(cases.begin(), cases.begin() + 3, cases.end());
    std::rotate(alone.begin(), alone.begin() + 3, alone.end());
    assert_true(propagate_yields(context, cases, selections) == alone);
    ++context.threads;
  }
  unsetenv("MMSM_KERNEL");
}

void a_long_horizon_goes_to_propagate_and_keeps_its_place(void** /*state*/) {
  std::vector<YieldCase> cases = random_cases(3);
  cases[1].options.horizon = {1'000'000'000, {1'000'000'000}};
  assert_false(runs_in_lanes(*cases[1].model, cases[1].options));
  const std::vector<Yields> found = propagate_yields({}, cases, each_state(cases));
  assert_true(found[1] == Yields{propagate({}, cases[1].model, cases[1].options).kept[0].mass});
  assert_int_equal(found[2].size(), 3);
}

void the_ledger_equals_a_sum_over_weighted_runs(void** /*state*/) {
  for (const YieldCase& own : random_cases(6)) {
    const ModelBasis& basis = own.model->basis();
    const std::vector<double>& edges = basis.options.edges;
    std::vector<std::vector<Triplet>> entries(edges.size() - 1);
    for (std::size_t run = 0; run < basis.weights.size(); ++run) {
      for (const Transition& t : basis.counts->runs[run].transitions) {
        if (basis.weights[run] == 0) continue;
        entries[bin_of(edges, t.monomers / 30.0)].push_back(
            {t.from, t.to, basis.weights[run] * static_cast<double>(t.subunits)});
      }
    }
    const std::vector<BinCounts> found = BinLedger(*basis.counts, edges, 1).pooled(basis.weights);
    for (std::size_t bin = 0; bin < entries.size(); ++bin) {
      const SparseMatrix expected(basis.states->count(), entries[bin]);
      assert_int_equal(found[bin].subunits.stored(), expected.stored());
      for (const auto& [from, to, value] : expected.triplets())
        assert_true(std::abs(found[bin].subunits.at(from, to) - value) <= 1e-13 * value);
    }
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(lanes_equal_plain_steps),
      cmocka_unit_test(no_bit_depends_on_companions_threads_or_kernel),
      cmocka_unit_test(a_long_horizon_goes_to_propagate_and_keeps_its_place),
      cmocka_unit_test(the_ledger_equals_a_sum_over_weighted_runs)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
