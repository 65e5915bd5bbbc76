#include <cmath>
#include <stdexcept>

#include "design/maximise.h"

#include "unit.h"

using namespace mmsm;

namespace {

/// Highest at (0.8, 0.6), along a bent ridge.
double ridge(std::span<const double> point, std::span<double> gradient) {
  const double along = point[0] - 0.8;
  const double across = point[1] - 0.6 - along * along;
  if (!gradient.empty()) {
    gradient[0] = -20 * along + 400 * across * along;
    gradient[1] = -200 * across;
  }
  return -10 * along * along - 100 * across * across;
}

void the_top_is_found_with_and_without_a_constraint(void** /*state*/) {
  const Maximum top = maximise(ridge, {0.1, 0.1}, {}, 200);
  assert_true(top.termination == Termination::converged);
  assert_true(std::hypot(top.point[0] - 0.8, top.point[1] - 0.6) < 2e-3);

  const std::vector<ProtocolSpace::Constraint> half{{{1, 0}, 0.5}};
  const Maximum held = maximise(ridge, {0.1, 0.1}, half, 200);
  assert_true(held.termination == Termination::converged);
  assert_true(std::hypot(held.point[0] - 0.5, held.point[1] - 0.69) < 2e-3);
}

void a_search_that_is_cut_short_says_so_and_keeps_its_best(void** /*state*/) {
  const std::vector<double> start{0.1, 0.1};
  const Maximum found = maximise(ridge, start, {}, 3);
  assert_true(found.termination == Termination::out_of_rounds);
  assert_true(found.value >= ridge(start, {}) && found.value == ridge(found.point, {}));
}

void a_gradient_that_is_no_number_is_not_taken_for_the_top(void** /*state*/) {
  const Objective broken = [](std::span<const double> point, std::span<double> gradient) {
    for (double& slope : gradient) slope = std::nan("");
    return ridge(point, {});
  };
  const Maximum found = maximise(broken, {0.1, 0.1}, {}, 200);
  assert_true(found.termination == Termination::stalled);
  assert_true(found.value == ridge(found.point, {}));
}

void an_exception_of_the_objective_comes_through(void** /*state*/) {
  int calls = 0;
  const Objective failing = [&](std::span<const double> point, std::span<double> gradient) {
    if (++calls == 2) throw std::range_error("cancelled");
    return ridge(point, gradient);
  };
  bool caught = false;
  try {
    maximise(failing, {0.1, 0.1}, {}, 200);
  } catch (const std::range_error&) {
    caught = true;
  }
  assert_true(caught);
  assert_int_equal(calls, 2);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(the_top_is_found_with_and_without_a_constraint),
      cmocka_unit_test(a_search_that_is_cut_short_says_so_and_keeps_its_best),
      cmocka_unit_test(a_gradient_that_is_no_number_is_not_taken_for_the_top),
      cmocka_unit_test(an_exception_of_the_objective_comes_through)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
