#include "linalg/sparse.h"

#include <algorithm>
#include <numeric>

#include "core/counting_sort.h"

namespace mmsm {

SparseMatrix::SparseMatrix(Id size, std::span<const Triplet> triplets) : starts_(size + 1, 0) {
  std::vector<Triplet> sorted;
  if (!std::is_sorted(triplets.begin(), triplets.end(), [](const Triplet& a, const Triplet& b) {
        return a.row != b.row ? a.row < b.row : a.column < b.column;
      })) {
    sorted = sorted_by<Triplet>(&Triplet::row, size, sorted_by(&Triplet::column, size, triplets));
    triplets = sorted;
  }
  entries_.reserve(triplets.size());
  Id last_row = -1;
  for (const Triplet& triplet : triplets) {
    if (triplet.row == last_row && triplet.column == entries_.back().column) {
      entries_.back().value += triplet.value;
    } else {
      entries_.push_back({triplet.column, triplet.value});
      ++starts_[triplet.row + 1];
      last_row = triplet.row;
    }
  }
  if (2 * entries_.size() < triplets.size()) entries_.shrink_to_fit();
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

Index SparseMatrix::position(Id i, Id j) const {
  const std::span<const Entry> entries = row(i);
  const auto found = std::partition_point(entries.begin(), entries.end(),
                                          [j](const Entry& entry) { return entry.column < j; });
  return found != entries.end() && found->column == j ? starts_[i] + (found - entries.begin()) : -1;
}

double SparseMatrix::at(Id i, Id j) const {
  const Index place = position(i, j);
  return place < 0 ? 0 : entries_[place].value;
}

double SparseMatrix::row_sum(Id i) const {
  double sum = 0;
  for (const Entry& entry : row(i)) sum += entry.value;
  return sum;
}

double SparseMatrix::leaving(Id i) const {
  double sum = 0;
  for (const Entry& entry : row(i)) sum += entry.column == i ? 0 : entry.value;
  return sum;
}

void SparseMatrix::multiply_left(std::span<const double> x, std::span<double> y) const {
  std::fill(y.begin(), y.end(), 0.0);
  for (Id i = 0; i < size(); ++i) {
    for (const Entry& entry : row(i)) y[entry.column] += x[i] * entry.value;
  }
}

void SparseMatrix::multiply_right(std::span<const double> x, std::span<double> y) const {
  for (Id i = 0; i < size(); ++i) {
    double sum = 0;
    for (const Entry& entry : row(i)) sum += entry.value * x[entry.column];
    y[i] = sum;
  }
}

std::vector<Triplet> SparseMatrix::triplets() const {
  std::vector<Triplet> result;
  result.reserve(entries_.size());
  for (Id i = 0; i < size(); ++i) {
    for (const Entry& entry : row(i)) {
      if (entry.value != 0) result.push_back({i, entry.column, entry.value});
    }
  }
  return result;
}

SparseMatrix SparseMatrix::transposed() const {
  std::vector<Triplet> swapped = triplets();
  for (Triplet& triplet : swapped) std::swap(triplet.row, triplet.column);
  return {size(), swapped};
}

SparseMatrix SparseMatrix::with_diagonal() const {
  std::vector<Triplet> all = triplets();
  for (Id i = 0; i < size(); ++i) all.push_back({i, i, 0});
  return {size(), all};
}

SparseMatrix SparseMatrix::identity_minus(double factor) const {
  SparseMatrix result = *this;
  for (Id i = 0; i < size(); ++i) {
    for (auto& [j, value] : result.row(i)) value = (i == j ? 1 : 0) - factor * value;
  }
  return result;
}

Id SparseMatrix::draw(Id i, double uniform) const {
  for (const Entry& entry : row(i)) {
    uniform -= entry.value;
    if (uniform < 0) return entry.column;
  }
  return i;  // The row's sum rounded to just under 1.
}

SparseMatrix blend(const SparseMatrix& first, const SparseMatrix& second, double weight) {
  std::vector<Triplet> sum;
  const auto add = [&](const SparseMatrix& matrix, double factor) {
    if (factor == 0) return;
    for (const Triplet& t : matrix.triplets()) sum.push_back({t.row, t.column, factor * t.value});
  };
  add(first, 1 - weight);
  add(second, weight);
  return {first.size(), sum};
}

}  // namespace mmsm
