#include <algorithm>
#include <cmath>
#include <random>

#include "models/reactions/mass_action_model.h"
#include "propagate/adjoint/adjoint.h"

#include "unit.h"

using namespace mmsm;

namespace {

constexpr Id largest = 6;
constexpr Index horizon = 300;

/// Every join of two sizes and its split, with random constants, and one reaction of third order.
std::vector<Reaction> random_reactions(std::mt19937& random) {
  std::vector<Reaction> reactions{{{0, 0, 0}, {2}, 10, 1e3, {{0, 2, 3}}}};
  const auto exposure = [&] { return std::exp(std::uniform_real_distribution(4.0, 8.0)(random)); };
  for (Id small = 0; 2 * small + 2 <= largest; ++small) {
    for (Id large = small; small + large + 2 <= largest; ++large) {
      const Id joined = small + large + 1;
      reactions.push_back({{small, large},
                           {joined},
                           10,
                           exposure(),
                           {{small, joined, small + 1.0}, {large, joined, large + 1.0}}});
      reactions.push_back({{joined},
                           {small, large},
                           10,
                           10 * exposure(),
                           {{joined, small, small + 1.0}, {joined, large, large + 1.0}}});
    }
  }
  std::ranges::stable_sort(reactions, {}, &Reaction::reactants);
  return reactions;
}

Solution solved(std::vector<Reaction> reactions, const Conditions& conditions, Aging aging) {
  auto states = std::make_shared<StateSpace>();
  for (Id size = 1; size <= largest; ++size) states->intern({size});
  ModelBasis basis;
  basis.states = states;
  basis.options.estimator = Estimator::mass_action;
  basis.start = {1, 0, 0, 0, 0, 0};
  basis.aging = aging;
  return propagate({}, std::make_shared<MassActionModel>(basis, std::move(reactions)),
                   {{horizon, {}, 2}, conditions, {false, 1e-10}, {}});
}

void the_gradient_equals_finite_differences(void** /*state*/) {
  std::mt19937 random(1);
  const std::vector<double> reward{0, 0, 0.3, 0, 0, 1};
  const std::vector<std::pair<Conditions, Aging>> cases{{{}, {}},
                                                        {{2.5}, {}},
                                                        {{}, {0.8, 3, 500}},
                                                        {{0.5, 0, true}, {}},
                                                        {{1, 0, false, {{100, 3, 0.4}}}, {}}};
  for (const auto& [conditions, aging] : cases) {
    const std::vector<Reaction> reactions = random_reactions(random);
    const std::vector<double> gradient =
        yield_gradient({}, solved(reactions, conditions, aging), reward, horizon);
    double steepest = 0;
    for (std::size_t k = 0; k < reactions.size(); ++k) {
      double difference = 0;
      for (const double shift : {1e-3, -1e-3}) {
        std::vector<Reaction> changed = reactions;
        changed[k].events *= std::exp(shift);
        const std::vector<double> mass = solved(changed, conditions, aging).last.fractions();
        difference += (0.3 * mass[2] + mass[5]) / (2 * shift);
      }
      assert_true(std::abs(gradient[k] - difference) < 2e-6);
      steepest = std::max(steepest, std::abs(difference));
    }
    assert_true(steepest > 0.01);
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(the_gradient_equals_finite_differences)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
