#pragma once

#include <span>
#include <vector>

#include "core/context.h"
#include "linalg/sparse.h"

namespace mmsm {

/// An approximation L D U to I - shift A, for Newton's method in implicit steps: threshold
/// incomplete LU (Saad's ILUT), in the modified form that keeps every row's sum, and so the mass.
///
/// It does not pivot. A Markov chain's generator needs no pivoting, and where rate equations do,
/// Newton's method fails to converge and the step is shortened.
class IncompleteLu {
 public:
  struct Limits {
    /// Entries below `absolute` + `relative` times their row's diagonal are dropped.
    double absolute = 0;
    double relative = 0;
    /// In multiplications.
    double work = infinity;
  };

  /// `order` lists the states as they are to be eliminated.
  explicit IncompleteLu(std::span<const Id> order);

  /// Returns false if a pivot is zero or not finite, or the work passes its limit.
  bool factor(const Context& context, const SparseMatrix& matrix, double shift,
              const Limits& limits);

  /// Replace b by the x of x (I - shift A) = b, and of (I - shift A) x = b.
  void solve_left(std::span<double> b) const;
  void solve_right(std::span<double> b) const;

  /// The entries of the factors, and the multiplications that made them.
  [[nodiscard]] Index fill() const { return std::ssize(lower_) + std::ssize(upper_); }
  [[nodiscard]] double work() const { return work_; }

 private:
  /// Returns the row's sum.
  double load_row(const SparseMatrix& matrix, Id state, double shift);
  /// Returns the pivot.
  double eliminate_row(Id place, double sum, double threshold);

  std::vector<Id> order_;
  std::vector<Id> places_;
  /// Row after row, without the unit diagonals. Rows are so short that one flat loop over the
  /// entries beats a loop per row.
  std::vector<Triplet> lower_;
  std::vector<Triplet> upper_;
  std::vector<double> inverse_pivots_;
  double work_ = 0;

  /// By place, for factor(): where each row of U starts, and its sum.
  std::vector<Index> upper_starts_;
  std::vector<double> upper_sums_;
  /// By place: the row being eliminated, and which of its entries are in use.
  std::vector<double> row_;
  std::vector<char> used_;
};

}  // namespace mmsm
