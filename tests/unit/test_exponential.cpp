// The matrix exponential, and the random numbers that posteriors are drawn with.
#include <cmath>

#include "core/moments.h"
#include "core/random.h"
#include "linalg/exponential.h"
#include "unit.h"

namespace {

using namespace mmsm;

arma::mat random_generator(Random& random, arma::uword size, double rate) {
  arma::mat generator(size, size);
  for (double& entry : generator) entry = random.uniform() < 0.5 ? rate * random.uniform() : 0;
  generator.diag() -= arma::sum(generator, 1);
  return generator;
}

void two_states_follow_the_closed_form(void** /*state*/) {
  for (const double out : {1e-9, 0.1, 3.0, 500.0}) {
    const double back = 0.7 * out;
    const MatrixExponential exponential(arma::mat{{-out, out}, {back, -back}});
    const double moved = out / (out + back) * -std::expm1(-out - back);
    assert_true(std::abs(exponential.value()(0, 1) / moved - 1) < 1e-7);
  }
}

void the_gradient_is_that_of_finite_differences(void** /*state*/) {
  Random random(1, 0);
  for (const double rate : {0.01, 1.0, 30.0}) {
    const arma::mat generator = random_generator(random, 6, rate);
    const arma::mat direction = random_generator(random, 6, 1e-5 * rate);
    arma::mat outer(6, 6);
    for (double& entry : outer) entry = random.normal();
    const double change = arma::accu(
        outer % (arma::expmat(generator + direction) - arma::expmat(generator - direction)) / 2);
    const double predicted = arma::accu(MatrixExponential(generator).gradient(outer) % direction);
    assert_true(std::abs(predicted / change - 1) < 1e-4);
  }
}

void draws_have_their_distributions_moments(void** /*state*/) {
  Random random(2, 0);
  Moments normal;
  for (int k = 0; k < 100'000; ++k) normal.add(random.normal());
  assert_true(std::abs(normal.mean()) < 0.015 && std::abs(normal.spread() - 1) < 0.015);
  for (const double shape : {0.2, 1.0, 7.5}) {
    Moments gamma;
    for (int k = 0; k < 100'000; ++k) gamma.add(random.gamma(shape));
    assert_true(std::abs(gamma.mean() / shape - 1) < 0.03);
    assert_true(std::abs(gamma.spread() / std::sqrt(shape) - 1) < 0.04);
  }
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(two_states_follow_the_closed_form),
                              cmocka_unit_test(the_gradient_is_that_of_finite_differences),
                              cmocka_unit_test(draws_have_their_distributions_moments)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
