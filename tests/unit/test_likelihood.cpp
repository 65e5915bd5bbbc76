// The reaction model's likelihood, against slow and plain ways to the same numbers.
#include <cmath>
#include <numeric>

#include "linalg/cholesky.h"
#include "models/reactions/fitted/likelihood.h"
#include "random_runs.h"

#include "unit.h"

using namespace mmsm;

namespace {

using Dense = std::vector<std::vector<double>>;

double uniform(std::mt19937& random) { return static_cast<double>(random() % 1000 + 1) / 1000; }

/// A row of the exponential, by Taylor's series over short times.
std::vector<double> plain_chances(const Dense& rates, Id start) {
  std::vector<double> now(rates.size(), 0.0);
  now[start] = 1;
  for (int part = 0; part < 50; ++part) {
    std::vector<double> term = now;
    for (int order = 1; order < 15; ++order) {
      std::vector<double> next(rates.size(), 0.0);
      for (std::size_t i = 0; i < rates.size(); ++i) {
        for (std::size_t j = 0; j < rates.size(); ++j) {
          next[j] += term[i] * rates[i][j] / (50 * order);
          next[i] -= term[i] * rates[i][j] / (50 * order);
        }
      }
      term = next;
      for (std::size_t i = 0; i < now.size(); ++i) now[i] += term[i];
    }
  }
  return now;
}

void a_lag_is_the_exponential_and_its_events_the_derivative(void** /*state*/) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    // The larger ones take several blocks a row, of which some are empty.
    const Id size = trial % 5 == 4 ? 5 + trial : 2 + trial % 6;
    Dense dense(size, std::vector<double>(size, 0.0));
    std::vector<Triplet> entries;
    for (Id i = 0; i < size; ++i) {
      for (Id j = 0; j < size; ++j) {
        if (i != j && (j == i + 1 || random() % (2 + size / 4) == 0))
          entries.push_back({i, j, dense[i][j] = 0.05 + 4 * uniform(random)});
      }
    }
    const SparseMatrix rates(size, entries);
    std::vector<double> exits(size);
    std::vector<double> weights(size);
    std::vector<Id> all(size);
    for (Id i = 0; i < size; ++i)
      std::tie(all[i], exits[i], weights[i]) = std::tuple(i, rates.row_sum(i), uniform(random));
    const Id start = trial % size;
    const LagChain chain(rates, exits, start, all, 1e-12);
    const std::vector<double> found = chain.chances(rates, exits);
    const std::vector<double> expected = plain_chances(dense, start);
    for (Id i = 0; i < size; ++i) assert_true(std::abs(found[i] - expected[i]) < 1e-7);

    std::vector<double> moves(rates.stored(), 0.0);
    std::vector<double> times(size, 0.0);
    chain.add_expected(rates, exits, weights, moves, times);
    for (const auto& [from, to, rate] : entries) {
      const auto weighted = [&, i = from, j = to](double change) {
        Dense moved = dense;
        moved[i][j] += change;
        return std::inner_product(weights.begin(), weights.end(),
                                  plain_chances(moved, start).begin(), 0.0);
      };
      const double slope = (weighted(1e-4) - weighted(-1e-4)) / 2e-4;
      assert_true(std::abs(moves[rates.position(from, to)] - times[from] - slope) < 1e-6);
    }
  }
}

void choleskys_solutions_and_inverse_give_the_identity(void** /*state*/) {
  std::mt19937 random(5);
  for (const Index size : {1, 2, 7, 33}) {
    std::vector<double> matrix(size * size);
    for (Index i = 0; i < size; ++i) {
      for (Index j = 0; j <= i; ++j)
        matrix[i * size + j] = matrix[j * size + i] =
            uniform(random) + (i == j ? static_cast<double>(size) : 0);
    }
    Cholesky factor;
    assert_true(factor.factorise(matrix, size));
    const std::vector<double> inverse = factor.inverse();
    for (Index i = 0; i < size; ++i) {
      std::vector<double> row(matrix.begin() + i * size, matrix.begin() + (i + 1) * size);
      std::vector<double> solved = row;
      factor.solve(solved);
      for (Index j = 0; j < size; ++j) {
        assert_true(std::abs(solved[j] - (i == j)) < 1e-13);
        assert_true(std::abs(std::inner_product(row.begin(), row.end(), &inverse[j * size], 0.0) -
                             (i == j)) < 1e-13);
      }
    }
    matrix.back() = -1;
    assert_false(factor.factorise(matrix, size));
  }
}

struct RandomLineages {
  RandomLineages(unsigned seed, Index frames, bool settling) : random(seed) {
    History history;
    for (int run = 0; run < 3; ++run) history.push_back(RandomRun(random, 30, frames, 2, true).run);
    counts = count(context, history, 1);
    lineages.emplace(trace_lineages(context, counts, TypeClasses(counts.states), {}));
    network.emplace(counts, *lineages, group_states(*lineages, counts), SizeHints{}, settling);
    observations.emplace(context, counts, *lineages, *network, std::vector<Index>(3, 0),
                         counts.highest_concentration());
  }

  std::mt19937 random;
  Context context;
  Counts counts{1, 1, StateSpace(), {}};
  std::optional<Lineages> lineages;
  std::optional<StepNetwork> network;
  std::optional<Observations> observations;
};

void events_less_those_expected_are_the_gradient(void** /*state*/) {
  for (const bool settling : {false, true}) {
    RandomLineages data(2, 60, settling);
    const StepNetwork& network = data.network.value();
    assert_true(network.states.has_fresh() == settling);
    StepLikelihood likelihood(network, data.observations.value(), 1);
    StepValues logs(2 * Index{network.fitted_steps});
    for (double& value : logs) value = -4 + 2 * uniform(data.random);
    const Tallies tallies = likelihood.at(data.context, logs, true);
    for (std::size_t k = 0; k < logs.size(); k += 1 + logs.size() / 40) {
      const auto height = [&](double change) {
        StepValues moved = logs;
        moved[k] += change;
        return likelihood.at(data.context, moved, false).log_likelihood;
      };
      const double slope = (height(1e-4) - height(-1e-4)) / 2e-4;
      const double expected = tallies.exposures[k] * std::exp(logs[k]);
      assert_true(std::abs(tallies.events[k] - expected - slope) < 1e-3 * (1 + expected));
    }
  }
}

/// Window by window, with no doubling and no scaling.
double plain_log_likelihood(const Observations& observations,
                            const std::vector<CellValues>& chances,
                            std::span<const double> fresh_at_first) {
  double sum = 0;
  for (std::size_t c = 0; c < chances.size(); ++c)
    sum += observations.windows[c] * std::log(chances[c][0]);
  Index link = 0;
  for (const auto& [end, inherited] : observations.chains) {
    const Id group = observations.cells[observations.links[link].cell].from;
    const double fresh = fresh_at_first[2 * group + (inherited ? 1 : 0)];
    std::array<long double, 2> now{1 - fresh, fresh};
    for (; link < end; ++link) {
      Id cell = observations.links[link].cell;
      Index windows = 1;
      for (; observations.cells[cell].half >= 0; windows *= 2) cell = observations.cells[cell].half;
      for (const CellValues& p = chances[cell]; windows > 0; --windows)
        now = {now[0] * p[0] + now[1] * p[2], now[0] * p[1] + now[1] * p[3]};
    }
    sum += static_cast<double>(std::log(now[0] + now[1]));
  }
  return sum;
}

void long_stays_are_summed_as_window_by_window(void** /*state*/) {
  RandomLineages data(3, 200, true);
  Observations& observations = data.observations.value();
  for (Observations::Chain& chain : observations.chains) chain.inherited = chain.end % 2 == 0;
  assert_true(
      std::ranges::any_of(observations.cells, [](const auto& cell) { return cell.half >= 0; }));
  std::vector<CellValues> chances(observations.cells.size());
  for (CellValues& cell : chances) {
    for (double& chance : cell) chance = uniform(data.random) / 2;
  }
  std::vector<double> fresh(2 * data.network.value().grouping.groups.size());
  for (double& share : fresh) share = uniform(data.random);
  const double expected = plain_log_likelihood(observations, chances, fresh);
  assert_true(std::abs(ChainSums(observations, chances, fresh, false).log_likelihood / expected -
                       1) < 1e-10);
}

void subunits_are_bound_if_they_stay_together_through_the_contact(void** /*state*/) {
  std::mt19937 random(4);
  for (Index contact = 0; contact < 5; ++contact) {
    const RandomRun run(random, 12, 40, 3);
    FrameCursor cursor(*run.run);
    LastingClusters clusters(cursor, 0, 40, {0, contact});
    Index frames = 0;
    for (LastingClusters::Frame frame; clusters.next(frame); ++frames) {
      for (Id a = 0; a < 12; ++a) {
        for (Id b = 0; b < a; ++b) {
          const bool lasts =
              std::ranges::all_of(std::span(run.frames).subspan(frame.number, contact + 1),
                                  [&](const Partition& own) { return own.root(a) == own.root(b); });
          assert_true((frame.roots[a] == frame.roots[b]) == lasts);
        }
      }
    }
    assert_int_equal(frames, 40 - contact);
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(a_lag_is_the_exponential_and_its_events_the_derivative),
      cmocka_unit_test(choleskys_solutions_and_inverse_give_the_identity),
      cmocka_unit_test(events_less_those_expected_are_the_gradient),
      cmocka_unit_test(long_stays_are_summed_as_window_by_window),
      cmocka_unit_test(subunits_are_bound_if_they_stay_together_through_the_contact)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
