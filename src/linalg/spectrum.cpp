#include "linalg/spectrum.h"

#include <algorithm>
#include <cmath>

#include "core/random.h"
#include "linalg/armadillo.h"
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

/// The inverse of the factored system within a Krylov space of up to `most` dimensions, by
/// Arnoldi's method. It is written out because Armadillo's enters ARPACK, which is not thread-safe.
arma::mat projected_inverse(SparseLu& lu, Index states, Index most) {
  arma::mat basis(states, most);
  arma::mat hessenberg(most, most, arma::fill::zeros);
  arma::vec next(states);
  Random random(0, 0);
  next.imbue([&] { return random.uniform(); });
  for (Index size = 0;; ++size) {
    const double before = arma::norm(next);
    // Gram-Schmidt twice keeps the basis orthogonal.
    for (int pass = 0; pass < 2; ++pass) {
      // Differences of distributions sum to 0, which leaves out the stationary mode.
      next -= arma::mean(next);
      if (size == 0) continue;
      const arma::vec parts = basis.head_cols(size).t() * next;
      next -= basis.head_cols(size) * parts;
      hessenberg.col(size - 1).head(size) += parts;
    }
    const double norm = arma::norm(next);
    if (size == most || norm < 1e-11 * before)
      return hessenberg.submat(0, 0, arma::size(size, size));
    if (size > 0) hessenberg(size, size - 1) = norm;
    next /= norm;
    basis.col(size) = next;
    lu.solve({next.memptr(), next.n_elem});
  }
}

}  // namespace

std::vector<double> relaxation_times(const Context& context, const SparseMatrix& chain, Id anchor,
                                     Index count) {
  const SparseMatrix system = shifted_system(chain, members_of(connected_with(chain, anchor)));
  SparseLu lu(context, system);
  if (system.size() < 2 || !lu.factor(system)) return {};

  const Index most = std::min<Index>(system.size() - 1, 30 + 2 * count);
  const arma::mat small = projected_inverse(lu, system.size(), most);
  arma::cx_vec values;
  if (!small.is_finite() || !arma::eig_gen(values, small))
    fail(Fault::numerical, "the eigenvalues were not found");
  std::vector<double> times;
  for (const std::complex<double> value : values) {
    const std::complex<double> eigenvalue = 1 + shift - 1.0 / value;
    if (eigenvalue.real() > 0 && std::abs(eigenvalue) < 1)
      times.push_back(-1 / std::log(std::abs(eigenvalue)));
  }
  std::sort(times.rbegin(), times.rend());
  times.resize(std::min(count, std::ssize(times)));
  return times;
}

}  // namespace mmsm
