#include "linalg/spectrum.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/random.h"
#include "linalg/dense.h"
#include "linalg/graph.h"
#include "linalg/sparse_lu.h"

namespace mmsm {
namespace {

constexpr double shift = 1e-6;

/// (1 + shift) I - P on the kept states, whose inverse makes the slowest modes the largest.
SparseMatrix shifted_system(const SparseMatrix& chain, const std::vector<Id>& kept) {
  std::vector<Id> place(chain.size(), -1);
  for (Id k = 0; k < std::ssize(kept); ++k) place[kept[k]] = k;
  std::vector<Triplet> entries;
  for (const Id state : kept) {
    entries.push_back({place[state], place[state], shift});
    for (const auto& [to, chance] : chain.row(state)) {
      if (to == state || place[to] < 0) continue;
      entries.push_back({place[state], place[to], -chance});
      entries.push_back({place[state], place[state], chance});
    }
  }
  return {static_cast<Id>(kept.size()), entries};
}

double inner_product(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

// Arnoldi's method, written out because Armadillo's enters ARPACK, which is not thread-safe.
std::vector<double> relaxation_times(const Context& context, const SparseMatrix& chain, Id anchor,
                                     Index count) {
  const SparseMatrix system = shifted_system(chain, members_of(connected_with(chain, anchor)));
  SparseLu lu(context, system);
  if (system.size() < 2 || !lu.factor(system)) return {};

  const Index most = std::min<Index>(system.size() - 1, 30 + 2 * count);
  std::vector<std::vector<double>> basis;
  std::vector<std::vector<double>> projections;
  std::vector<double> next(system.size());
  Random random(0, 0);
  for (double& value : next) value = random.uniform();
  while (true) {
    // Differences of distributions sum to 0, which leaves out the stationary mode.
    const double before = std::sqrt(inner_product(next, next));
    std::vector<double> column(basis.size() + 1, 0.0);
    for (int pass = 0; pass < 2; ++pass) {
      const double mean = std::accumulate(next.begin(), next.end(), 0.0) / system.size();
      for (double& value : next) value -= mean;
      for (std::size_t k = 0; k < basis.size(); ++k) {
        const double part = inner_product(next, basis[k]);
        column[k] += part;
        for (std::size_t i = 0; i < next.size(); ++i) next[i] -= part * basis[k][i];
      }
    }
    const double norm = column.back() = std::sqrt(inner_product(next, next));
    if (!basis.empty()) projections.push_back(std::move(column));
    if (std::ssize(basis) == most || norm < 1e-11 * before) break;
    for (double& value : next) value /= norm;
    basis.push_back(next);
    lu.solve(next);
  }

  const Index size = std::ssize(projections);
  std::vector<double> small(size * size, 0.0);
  for (Index j = 0; j < size; ++j)
    std::copy_n(projections[j].begin(), std::min(size, j + 2), &small[j * size]);
  std::vector<double> times;
  for (const std::complex<double> value : eigenvalues(small, size)) {
    const std::complex<double> eigenvalue = 1 + shift - 1.0 / value;
    if (eigenvalue.real() > 0 && std::abs(eigenvalue) < 1)
      times.push_back(-1 / std::log(std::abs(eigenvalue)));
  }
  std::sort(times.rbegin(), times.rend());
  times.resize(std::min(count, std::ssize(times)));
  return times;
}

}  // namespace mmsm
