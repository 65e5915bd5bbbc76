#include "linalg/shifted_lu.h"

#include <algorithm>
#include <queue>

#include "linalg/sparse_lu.h"
#include "linalg/vectorised.h"

namespace mmsm {
namespace {

using Eight = double __attribute__((vector_size(64), may_alias));

struct Pattern {
  Id size;
  const Index* starts;
  const Index* diagonals;
  const Id* columns;
};

/// Row by row. The diagonal ends up inverted, so that solving needs no division.
MMSM_VECTORISED void eliminate(Pattern pattern, Eight* __restrict values, Eight* __restrict row) {
  const Id* const columns = pattern.columns;
  for (Id i = 0; i < pattern.size; ++i) {
    for (Index k = pattern.starts[i]; k < pattern.starts[i + 1]; ++k) row[columns[k]] = values[k];
    for (Index k = pattern.starts[i]; k < pattern.diagonals[i]; ++k) {
      const Id j = columns[k];
      const Eight factor = values[k] = row[j] * values[pattern.diagonals[j]];
      const Index end = pattern.starts[j + 1];
      for (Index m = pattern.diagonals[j] + 1; m < end; ++m) row[columns[m]] -= factor * values[m];
    }
    for (Index k = pattern.diagonals[i]; k < pattern.starts[i + 1]; ++k)
      values[k] = row[columns[k]];
    values[pattern.diagonals[i]] = 1 / values[pattern.diagonals[i]];
  }
}

MMSM_VECTORISED void substitute(Pattern pattern, const Eight* __restrict values,
                                Eight* __restrict x) {
  for (Id i = 0; i < pattern.size; ++i) {
    Eight sum = x[i];
    for (Index k = pattern.starts[i]; k < pattern.diagonals[i]; ++k)
      sum -= values[k] * x[pattern.columns[k]];
    x[i] = sum;
  }
  for (Id i = pattern.size; i-- > 0;) {
    Eight sum = x[i];
    for (Index k = pattern.starts[i + 1]; --k > pattern.diagonals[i];)
      sum -= values[k] * x[pattern.columns[k]];
    x[i] = sum * values[pattern.diagonals[i]];
  }
}

Eight* as_eights(AlignedVector<double>& values) { return reinterpret_cast<Eight*>(values.data()); }

}  // namespace

ShiftedLu::ShiftedLu(const Context& context, const SparseMatrix& columns)
    : place_(SparseLu(context, columns).elimination_places()), scratch_(lanes * columns.size()) {
  std::vector<Triplet> permuted;
  for (Id j = 0; j < columns.size(); ++j) {
    for (const SparseMatrix::Entry& entry : columns.row(j))
      permuted.push_back({place_[entry.column], place_[j], 1});
  }
  find_fill(context, {columns.size(), permuted});
  for (const Triplet& entry : permuted) {
    const auto begin = columns_.begin();
    targets_.push_back(
        std::lower_bound(begin + starts_[entry.row], begin + starts_[entry.row + 1], entry.column) -
        begin);
  }
}

void ShiftedLu::find_fill(const Context& context, const SparseMatrix& rows) {
  std::vector<Id> last_row(rows.size(), -1);
  std::priority_queue<Id, std::vector<Id>, std::greater<>> open;
  for (Id i = 0; i < rows.size(); ++i) {
    if (i % 256 == 0) {
      context.progress("propagating", 0);
      context.require_memory(70.0 * static_cast<double>(fill()), "striding (--exact needs less)");
    }
    const auto add = [&](Id column) {
      if (std::exchange(last_row[column], i) != i) open.push(column);
    };
    for (const SparseMatrix::Entry& entry : rows.row(i)) add(entry.column);
    while (!open.empty()) {
      const Id j = open.top();
      open.pop();
      if (j == i) diagonals_.push_back(fill());
      columns_.push_back(j);
      if (j >= i) continue;
      work_ += static_cast<double>(starts_[j + 1] - diagonals_[j]);
      for (Index m = diagonals_[j] + 1; m < starts_[j + 1]; ++m) add(columns_[m]);
    }
    starts_.push_back(fill());
  }
}

void ShiftedLu::factor(const SparseMatrix& columns, const Shifts& shifts) {
  values_.assign(lanes * fill(), 0.0);
  for (Index k = 0; k < columns.stored(); ++k) {
    for (Index lane = 0; lane < lanes; ++lane)
      values_[lanes * targets_[k] + lane] = -shifts[lane] * columns.entries()[k].value;
  }
  for (const Index diagonal : diagonals_) {
    for (Index lane = 0; lane < lanes; ++lane) values_[lanes * diagonal + lane] += 1;
  }
  eliminate({columns.size(), starts_.data(), diagonals_.data(), columns_.data()},
            as_eights(values_), as_eights(scratch_));
}

void ShiftedLu::solve(std::span<double> values) {
  const auto size = static_cast<Id>(place_.size());
  for (Id state = 0; state < size; ++state)
    std::copy_n(&values[lanes * state], lanes, &scratch_[lanes * place_[state]]);
  substitute({size, starts_.data(), diagonals_.data(), columns_.data()}, as_eights(values_),
             as_eights(scratch_));
  for (Id state = 0; state < size; ++state)
    std::copy_n(&scratch_[lanes * place_[state]], lanes, &values[lanes * state]);
}

}  // namespace mmsm
