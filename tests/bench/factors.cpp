// Our incomplete LU beside SuperLU, on the matrix of Newton's method late in a solve.
// Usage: bench_factors MODEL
#include <fmt/core.h>

#include <chrono>

#include "core/float_mode.h"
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
  // The solve of the T=3 stand-in has about so many for each factorisation.
  constexpr int solves = 36;
  const FlushDenormals as_in_the_library;
  const Context context;
  const std::shared_ptr<const Model> model = load_model(context, arguments[1]);
  PropagateOptions options;
  options.horizon.steps = step;
  const std::unique_ptr<RateLaw> law = model->rate_law({});
  const std::vector<double> mass = propagate(context, model, options).last.mass;
  const SparseMatrix& jacobian = law->jacobian(step, mass);
  SparseMatrix newton = jacobian;
  for (Id state = 0; state < newton.size(); ++state) {
    for (auto& [column, value] : newton.row(state))
      value = (column == state ? 1 : 0) - shift * value;
  }
  IncompleteLu ours(law->elimination_order());
  SparseLu theirs(context, newton);
  bool factored = true;
  const auto time = [&](const auto& factor, const auto& solve) {
    return milliseconds([&] {
      factored &= factor();
      for (int k = 0; k < solves; ++k) {
        std::vector<double> side = mass;
        solve(side);
      }
    });
  };
  const double peer = time([&] { return theirs.factor(newton); },
                           [&](std::span<double> side) { theirs.solve(side); });
  // A solve starts with the first limits, and tightens them only while Newton's method is slow.
  for (const double limit : {1e-2, 1e-4}) {
    const double own = time(
        [&] {
          return ours.factor(context, jacobian, shift, {limit, limit / 10});
        },
        [&](std::span<double> side) { ours.solve_left(side); });
    fmt::print(
        "| A factorisation and {} solves, dropping below {} | {:.3g} ms | SuperLU | {:.3g} ms | "
        "{:.3g} |\n",
        solves, limit, own, peer, peer / own);
  }
  return factored ? 0 : 1;
} catch (...) {
  return 1;
}
