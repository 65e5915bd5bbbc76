// Our incomplete LU beside SuperLU, on the matrix of Newton's method late in a solve.
// Usage: bench_factors MODEL
#include <fmt/core.h>

#include <chrono>

#include "linalg/incomplete_lu.h"
#include "linalg/sparse_lu.h"
#include "models/model_store.h"
#include "propagate/solution.h"

using namespace mmsm;

namespace {

double milliseconds(const std::function<void()>& work) {
  double best = infinity;
  for (int repeat = 0; repeat < 5; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    work();
    const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    best = std::min(best, time.count());
  }
  return best;
}

}  // namespace

int main(int /*count*/, char** arguments) try {
  constexpr Index step = 10'000;
  constexpr double shift = 300;
  const Context context;
  const std::shared_ptr<const Model> model = load_model(context, arguments[1]);
  PropagateOptions options;
  options.horizon.steps = step;
  const std::unique_ptr<RateLaw> law = model->rate_law({});
  const SparseMatrix& jacobian = law->jacobian(step, propagate(context, model, options).last.mass);
  SparseMatrix newton = jacobian;
  for (Id state = 0; state < newton.size(); ++state) {
    for (auto& [column, value] : newton.row(state))
      value = (column == state ? 1 : 0) - shift * value;
  }
  IncompleteLu ours(law->elimination_order());
  SparseLu theirs(context, newton);
  bool factored = true;
  // A hundredth of the limits that a solve starts with, as it tightens them where Newton is slow.
  const double own = milliseconds([&] {
    factored &= ours.factor(context, jacobian, shift, {1e-4, 1e-5});
  });
  const double peer = milliseconds([&] { factored &= theirs.factor(newton); });
  fmt::print("| A factorisation for Newton's method | {:.3g} ms | SuperLU | {:.3g} ms | {:.3g} |\n",
             own, peer, peer / own);
  return factored ? 0 : 1;
} catch (...) {
  return 1;
}
