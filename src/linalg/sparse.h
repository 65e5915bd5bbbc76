#pragma once

#include <span>
#include <vector>

#include "core/types.h"

namespace mmsm {

struct Triplet {
  Id row;
  Id column;
  double value;
};

/// A square matrix in compressed rows, with sorted columns.
class SparseMatrix {
 public:
  struct Entry {
    Id column;
    double value;
  };

  SparseMatrix() = default;
  /// Adds up repeated entries in the order given. Zeros are kept, so the pattern is the caller's.
  SparseMatrix(Id size, std::span<const Triplet> triplets);

  [[nodiscard]] Id size() const { return static_cast<Id>(starts_.size() - 1); }
  [[nodiscard]] Index stored() const { return std::ssize(entries_); }
  [[nodiscard]] std::span<const Entry> row(Id i) const {
    return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]};
  }
  [[nodiscard]] std::span<Entry> row(Id i) {
    return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]};
  }
  /// All entries, row after row.
  [[nodiscard]] std::span<const Entry> entries() const { return entries_; }
  [[nodiscard]] std::span<Entry> entries() { return entries_; }

  /// Where (i, j) is in entries(), or -1.
  [[nodiscard]] Index position(Id i, Id j) const;
  [[nodiscard]] double at(Id i, Id j) const;
  [[nodiscard]] double row_sum(Id i) const;
  /// The sum of row i without its diagonal. Unlike 1 - P[i][i], it keeps small values accurate.
  [[nodiscard]] double leaving(Id i) const;

  /// y = x A and y = A x, for a matrix that changes too often to lay out for the kernels.
  void multiply_left(std::span<const double> x, std::span<double> y) const;
  void multiply_right(std::span<const double> x, std::span<double> y) const;

  /// The entries that are not zero.
  [[nodiscard]] std::vector<Triplet> triplets() const;
  [[nodiscard]] SparseMatrix transposed() const;
  /// The same values, with a stored entry at every place on the diagonal.
  [[nodiscard]] SparseMatrix with_diagonal() const;

  /// I - factor A, for a matrix that stores its whole diagonal.
  [[nodiscard]] SparseMatrix identity_minus(double factor) const;

  /// The column of row i in which the running sum passes `uniform`, a number in [0, 1).
  [[nodiscard]] Id draw(Id i, double uniform) const;

 private:
  std::vector<Index> starts_{0};
  std::vector<Entry> entries_;
};

/// (1 - weight) first + weight second.
SparseMatrix blend(const SparseMatrix& first, const SparseMatrix& second, double weight);

}  // namespace mmsm
