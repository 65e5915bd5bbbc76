#include <cmath>
#include <random>

#include "core/float_mode.h"
#include "linalg/sliced_matrix.h"

#include "unit.h"

using namespace mmsm;

namespace {

/// Mostly short rows, with some empty, long and dense ones.
SparseMatrix random_matrix(Id size, std::mt19937& random) {
  std::uniform_real_distribution<double> uniform;
  std::vector<Triplet> entries;
  for (Id row = 0; row < size; ++row) {
    const auto kind = random() % 40;
    const Index length = kind == 0 ? size : kind == 1 ? 40 : static_cast<Index>(random() % 7);
    for (Index k = 0; k < length; ++k) {
      entries.push_back({row, static_cast<Id>(random() % size), uniform(random)});
    }
  }
  return {size, entries};
}

void each_kernel_equals_the_portable_one_and_a_plain_sum(void** /*state*/) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  for (Id size = 1; size < 400; size += 1 + size / 10) {
    const SparseMatrix first = random_matrix(size, random);
    const SparseMatrix second = random_matrix(size, random);
    std::vector<double> x(size);
    for (double& value : x) value = uniform(random);
    for (const double weight : {0.0, 0.3}) {
      std::vector<double> expected(size, 0.0);
      for (const Triplet& t : first.triplets())
        expected[t.row] += (1 - weight) * t.value * x[t.column];
      for (const Triplet& t : second.triplets()) expected[t.row] += weight * t.value * x[t.column];
      std::vector<double> portable;
      for (const NamedKernel& kernel : usable_kernels()) {
        StateVector in(x);
        StateVector out(x);
        SlicedMatrix(first, weight > 0 ? &second : nullptr, nullptr, kernel.multiply)
            .multiply(weight, in, out);
        if (portable.empty()) portable = out.by_state();
        assert_true(out.by_state() == portable);
        assert_true(in.by_state() == x);
      }
      for (Id i = 0; i < size; ++i)
        assert_true(std::abs(portable[i] - expected[i]) <= 1e-14 * expected[i]);
    }
  }
}

void denormals_are_flushed_only_inside_the_scope(void** /*state*/) {
  volatile double tiny = 1e-300;
  volatile double product = 1;
  {
    const FlushDenormals flush;
    product = tiny * 1e-10;
  }
#if defined(__x86_64__) || defined(__aarch64__)
  assert_true(product == 0);
#endif
  product = tiny * 1e-10;
  assert_true(product > 0);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(each_kernel_equals_the_portable_one_and_a_plain_sum),
                              cmocka_unit_test(denormals_are_flushed_only_inside_the_scope)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
