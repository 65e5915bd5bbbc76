#include <cmath>
#include <numeric>
#include <random>

#include "linalg/incomplete_lu.h"
#include "linalg/sparse_lu.h"

#include "unit.h"

using namespace mmsm;

namespace {

/// Four links a state, with rates over six decades. The seed decides the pattern alone.
SparseMatrix random_generator(Id size, unsigned pattern_seed, std::mt19937& random) {
  std::mt19937 pattern(pattern_seed);
  std::vector<Triplet> entries;
  for (Id k = 0; k < 4 * size; ++k) {
    const double rate = std::pow(10, std::uniform_real_distribution(-6.0, 0.0)(random));
    entries.insert(entries.end(),
                   {{k / 4, static_cast<Id>(pattern() % size), rate}, {k / 4, k / 4, -rate}});
  }
  return {size, entries};
}

std::vector<double> random_vector(Id size, std::mt19937& random) {
  std::vector<double> values(size);
  for (double& value : values) value = std::uniform_real_distribution(0.0, 1.0)(random);
  return values;
}

/// The largest entry of x A - b, or of A x - b.
double residual(const SparseMatrix& matrix, const std::vector<double>& x,
                const std::vector<double>& b, bool left) {
  std::vector<double> product(x.size());
  left ? matrix.multiply_left(x, product) : matrix.multiply_right(x, product);
  double largest = 0;
  for (std::size_t i = 0; i < b.size(); ++i)
    largest = std::max(largest, std::abs(product[i] - b[i]));
  return largest;
}

void without_dropping_the_incomplete_factors_solve_exactly(void** /*state*/) {
  std::mt19937 random(1);
  for (const Id size : {1, 2, 17, 300}) {
    const SparseMatrix generator = random_generator(size, size, random);
    IncompleteLu factors(minimum_degree_order(generator));
    for (const double shift : {1e-3, 1.0, 1e4}) {
      assert_true(factors.factor({}, generator, shift, {}));
      const std::vector<double> b = random_vector(size, random);
      for (const bool left : {true, false}) {
        std::vector<double> x = b;
        left ? factors.solve_left(x) : factors.solve_right(x);
        assert_true(residual(generator.identity_minus(shift), x, b, left) < 1e-9);
      }
    }
  }
}

void dropping_saves_fill_and_keeps_the_mass(void** /*state*/) {
  std::mt19937 random(2);
  const SparseMatrix generator = random_generator(400, 2, random);
  IncompleteLu factors(minimum_degree_order(generator));
  assert_true(factors.factor({}, generator, 100, {}));
  const Index whole = factors.fill();
  const double work = factors.work();
  assert_true(factors.factor({}, generator, 100, {1e-3, 1e-4}));
  assert_true(2 * factors.fill() < whole);
  std::vector<double> x = random_vector(400, random);
  const double mass = std::accumulate(x.begin(), x.end(), 0.0);
  factors.solve_left(x);
  assert_true(std::abs(std::accumulate(x.begin(), x.end(), 0.0) / mass - 1) < 1e-12);
  assert_false(factors.factor({}, generator, 100, {0, 0, work / 2}));
}

void superlu_serves_one_pattern_with_changing_values(void** /*state*/) {
  std::mt19937 random(3);
  SparseLu factors({}, random_generator(200, 3, random));
  for (int round = 0; round < 4; ++round) {
    const SparseMatrix matrix = random_generator(200, 3, random).identity_minus(50);
    assert_true(factors.factor(matrix));
    const std::vector<double> b = random_vector(200, random);
    std::vector<double> x = b;
    factors.solve(x);
    assert_true(residual(matrix, x, b, true) < 1e-11);
  }
}

void both_refuse_a_singular_matrix(void** /*state*/) {
  const std::vector<Triplet> identity{{0, 0, 1}, {1, 1, 1}};
  const SparseMatrix matrix(2, identity);
  assert_false(IncompleteLu(minimum_degree_order(matrix)).factor({}, matrix, 1, {}));
  assert_false(SparseLu({}, matrix).factor(matrix.identity_minus(1)));
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {
      cmocka_unit_test(without_dropping_the_incomplete_factors_solve_exactly),
      cmocka_unit_test(dropping_saves_fill_and_keeps_the_mass),
      cmocka_unit_test(superlu_serves_one_pattern_with_changing_values),
      cmocka_unit_test(both_refuse_a_singular_matrix)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
