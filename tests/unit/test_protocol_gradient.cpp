// The gradient that the optimiser climbs, against finite differences.
#include "design/protocol_space.h"
#include "models/builder.h"
#include "random_runs.h"
#include "unit.h"

using namespace mmsm;

namespace {

std::shared_ptr<const Model> random_model(std::mt19937& random) {
  History history;
  for (unsigned run = 0; run < 9; ++run) {
    const RandomRun own(random, 12, 60, 1 + run % 3);
    own.run->info.parameters = {{"heat", 1 + run % 3}, {"salt", run / 3}};
    history.push_back(own.run);
  }
  BuildOptions options;
  options.estimator = Estimator::mass_action;
  options.vary = {"1/heat", "salt"};
  const auto counts = std::make_shared<const Counts>(count(Context(), history, 1));
  return Builder(Context(), prepared_basis(counts, options)).build(Context());
}

void the_gradient_by_parameters_and_feed_is_the_yields(void** /*state*/) {
  std::mt19937 random(5);
  for (int trial = 0; trial < 3; ++trial) {
    const std::shared_ptr<const Model> model = random_model(random);
    const ProtocolSpace space({{"heat", 0, 0.8, 3.5}, {"salt", 1, 0, 2}, {"feed", -1, 0.05, 0.3}},
                              3, 40);
    PropagateOptions solving;
    solving.horizon = {40, {40}};
    solving.conditions.concentration_ratio = 1.3;
    solving.conditions.interventions = {{13, 1.5, 0.1}};
    solving.accuracy.tolerance = 1e-9;
    std::vector<double> reward(model->states().count());
    for (Id state = 0; state < model->states().count(); ++state)
      reward[state] = model->states().size_of(state) > 2 ? 1 : 0;
    std::vector<double> point(space.dimensions());
    for (double& value : point) value = std::uniform_real_distribution(0.05, 0.95)(random);
    std::vector<double> gradient(point.size());
    space.yield(Context(), model, solving, reward, point, gradient);
    assert_true(std::abs(gradient.front()) > 1e-4 && std::abs(gradient.back()) > 1e-4);
    for (std::size_t k = 0; k < point.size(); ++k) {
      const auto moved = [&](double by) {
        std::vector<double> own = point;
        own[k] += by;
        return space.yield(Context(), model, solving, reward, own, {});
      };
      assert_true(std::abs((moved(1e-3) - moved(-1e-3)) / 2e-3 - gradient[k]) < 2e-6);
    }
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(the_gradient_by_parameters_and_feed_is_the_yields)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
