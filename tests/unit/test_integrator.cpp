#include <cmath>
#include <numeric>

#include "propagate/integrator/bdf_stepper.h"

#include "unit.h"

using namespace mmsm;

namespace {

/// Mass that moves down a line of states, each with its own rate.
class Cascade final : public OdeSystem {
 public:
  Cascade(const std::vector<double>& rates, bool map) : map_(map), order_(rates.size() + 1) {
    std::vector<Triplet> entries;
    Id state = 0;
    for (const double rate : rates) {
      entries.insert(entries.end(), {{state, state, -rate}, {state, state + 1, rate}});
      ++state;
    }
    matrix_ = SparseMatrix(state + 1, entries).with_diagonal();
    std::iota(order_.begin(), order_.end(), 0);
  }
  [[nodiscard]] Unknown unknown() const override { return Unknown::conserved_mass; }
  [[nodiscard]] bool discrete() const override { return map_; }
  void rate(double /*time*/, std::span<const double> y, std::span<double> change) override {
    matrix_.multiply_left(y, change);
  }
  const SparseMatrix& jacobian(double /*time*/, std::span<const double> /*y*/) override {
    return matrix_;
  }
  std::span<const Id> elimination_order() override { return order_; }

 private:
  bool map_;
  std::vector<Id> order_;
  SparseMatrix matrix_;
};

/// Robertson's problem, the usual test of stiffness.
class Robertson final : public OdeSystem {
 public:
  [[nodiscard]] Unknown unknown() const override { return Unknown::conserved_mass; }
  [[nodiscard]] bool discrete() const override { return false; }
  void rate(double /*time*/, std::span<const double> y, std::span<double> change) override {
    change[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
    change[2] = 3e7 * y[1] * y[1];
    change[1] = -change[0] - change[2];
  }
  const SparseMatrix& jacobian(double /*time*/, std::span<const double> y) override {
    const std::vector<Triplet> entries{{0, 0, -0.04},       {0, 1, 0.04},
                                       {1, 0, 1e4 * y[2]},  {1, 1, -1e4 * y[2] - 6e7 * y[1]},
                                       {1, 2, 6e7 * y[1]},  {2, 0, 1e4 * y[1]},
                                       {2, 1, -1e4 * y[1]}, {2, 2, 0}};
    return matrix_ = {3, entries};
  }
  std::span<const Id> elimination_order() override { return order_; }

 private:
  std::vector<Id> order_{0, 1, 2};
  SparseMatrix matrix_;
};

DenseOutput integrated(BdfStepper& stepper, const std::vector<double>& start, double end) {
  DenseOutput output;
  output.add(0, 0, start);
  stepper.start(start);
  while (stepper.time() < end) {
    assert_true(stepper.advance({}, end));
    output.add(stepper.time(), stepper.order(), stepper.values());
  }
  return output;
}

void dense_output_follows_a_stiff_closed_form_to_its_tolerance(void** /*state*/) {
  constexpr double fast = 1e3;
  constexpr double slow = 1e-3;
  for (const double tolerance : {1e-4, 1e-6, 1e-9}) {
    Cascade system({fast, slow}, false);
    BdfStepper stepper(system, tolerance);
    const DenseOutput output = integrated(stepper, {1, 0, 0}, 1e5);
    std::vector<double> y(3);
    for (int k = 0; k < 1000; ++k) {
      const double time = std::pow(10, k / 100.0 - 5);
      output.at(time, y);
      const double middle =
          fast / (fast - slow) * (std::exp(-slow * time) - std::exp(-fast * time));
      assert_true(std::abs(y[1] - middle) < 10 * tolerance);
      assert_true(std::abs(y[0] + y[1] + y[2] - 1) < 1e-11);
    }
    // An explicit method would need 1e8 steps.
    assert_true(output.times().size() < 2000);
  }
}

/// The values at time 40 are from Hairer and Wanner's test set.
void robertsons_problem_has_its_published_values(void** /*state*/) {
  Robertson system;
  BdfStepper stepper(system, 1e-8);
  const DenseOutput output = integrated(stepper, {1, 0, 0}, 40);
  assert_true(std::abs(stepper.values()[0] - 0.7158270687) < 1e-7);
  assert_true(std::abs(stepper.values()[1] - 9.185534765e-6) < 1e-10);
  assert_true(2 * stepper.corrector().factorisations() < std::ssize(output.times()));
}

/// (1 - r)^n differs from exp(-r n) by up to r / 2e, which is far above the tolerance.
void strides_follow_the_map_and_not_its_differential_equation(void** /*state*/) {
  constexpr double chance = 1e-3;
  Cascade system({chance}, true);
  BdfStepper stepper(system, 1e-8);
  const DenseOutput output = integrated(stepper, {1, 0}, 20'000);
  std::vector<double> y(2);
  for (int step = 0; step <= 20'000; step += 7) {
    output.at(step, y);
    assert_true(std::abs(y[0] - std::pow(1 - chance, step)) < 1e-7);
  }
  assert_true(output.times().size() < 1000);
  for (const double time : output.times()) assert_true(time == std::round(time));
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(dense_output_follows_a_stiff_closed_form_to_its_tolerance),
      cmocka_unit_test(robertsons_problem_has_its_published_values),
      cmocka_unit_test(strides_follow_the_map_and_not_its_differential_equation)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
