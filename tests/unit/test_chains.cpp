#include <cmath>
#include <random>

#include "linalg/elimination.h"
#include "selection/size_retention.h"

#include "unit.h"

using namespace mmsm;

namespace {

/// A ring with `extra` random links a state, and if `hub`, links from state 0 to all. Every link
/// obeys detailed balance for the weights exp(logs).
SparseMatrix reversible_chain(const std::vector<double>& logs, int extra, bool hub,
                              std::mt19937& random) {
  const auto size = static_cast<Id>(logs.size());
  std::vector<Triplet> links;
  const auto link = [&](Id a, Id b) {
    const double rate = std::uniform_real_distribution(0.1, 1.0)(random) / size;
    links.push_back({a, b, rate * std::min(1.0, std::exp(logs[b] - logs[a]))});
    links.push_back({b, a, rate * std::min(1.0, std::exp(logs[a] - logs[b]))});
  };
  for (Id state = 0; state < size; ++state) {
    link(state, (state + 1) % size);
    if (hub) link(0, state);
    for (int k = 0; k < extra; ++k) link(state, static_cast<Id>(random() % size));
  }
  return {size, links};
}

/// The shapes reach the sparse phase alone, its long rows, the dense phase alone, and all in turn.
void elimination_keeps_tiny_results_accurate(void** /*state*/) {
  std::mt19937 random(1);
  for (const auto& [size, extra, hub] : {std::tuple(40, 1, false), std::tuple(3000, 0, true),
                                         std::tuple(129, 40, false), std::tuple(600, 1, true)}) {
    std::vector<double> logs(size);
    for (double& value : logs) value = std::uniform_real_distribution(-100.0, 100.0)(random);
    const SparseMatrix chain = reversible_chain(logs, extra, hub, random);
    StateSet inner(size, 1);
    inner[7] = 0;
    const std::vector<double> found = Elimination({}, chain, inner).log_weights(7);
    for (Id i = 0; i < size; ++i) assert_true(std::abs(found[i] - (logs[i] - logs[7])) < 1e-10);

    inner[20] = inner[21] = 0;
    std::vector<double> gain(size);
    for (Id i = 0; i < size; ++i) gain[i] = chain.at(i, 20);
    const std::vector<double> x = Elimination({}, chain, inner).solve(gain);
    for (Id i = 0; i < size; ++i) {
      double sum = gain[i];
      for (const auto& [to, flow] : chain.row(i)) sum += to == i ? 0 : flow * x[to];
      assert_true(inner[i] != 0 ? std::abs(x[i] * chain.leaving(i) - sum) <= 1e-11 * sum
                                : x[i] == 0);
    }
  }
}

void size_retention_equals_steps_of_whole_vectors(void** /*state*/) {
  std::mt19937 random(2);
  constexpr Id count = 300;
  StateSpace states({{"bonds"}, {}});
  for (Id state = 0; state < count; ++state) states.intern({1 + state / 3, state % 3});
  const SparseMatrix matrix =
      reversible_chain(std::vector<double>(count, 0.0), 1, true, random).with_diagonal();
  for (const Index steps : {1, 2, 4}) {
    SizeRetention retention(states, matrix, steps);
    for (Id first = 0; first < count; first += 3) {
      std::vector<double> mass(count, 0.0);
      std::vector<double> next = mass;
      mass[first] = 0.25;
      mass[first + 2] = 0.5;
      for (Index step = 0; step < steps; ++step, mass.swap(next)) matrix.multiply_left(mass, next);
      const double expected = mass[first] + mass[first + 1] + mass[first + 2];
      const double found = retention.retained({{first, 0.25}, {first + 2, 0.5}});
      assert_true(expected > 0 && std::abs(found - expected) <= 1e-13 * expected);
    }
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(elimination_keeps_tiny_results_accurate),
                              cmocka_unit_test(size_retention_equals_steps_of_whole_vectors)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
