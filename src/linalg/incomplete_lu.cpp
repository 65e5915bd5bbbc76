#include "linalg/incomplete_lu.h"

#include <cmath>
#include <cstring>

namespace mmsm {

IncompleteLu::IncompleteLu(std::span<const Id> order)
    : order_(order.begin(), order.end()),
      places_(order.size()),
      inverse_pivots_(order.size()),
      upper_starts_(order.size() + 1, 0),
      upper_sums_(order.size()),
      row_(order.size(), 0.0),
      used_(order.size(), 0) {
  for (Id place = 0; place < std::ssize(order); ++place) places_[order[place]] = place;
}

double IncompleteLu::load_row(const SparseMatrix& matrix, Id state, double shift) {
  double sum = 0;
  double magnitude = 0;
  for (const auto& [column, value] : matrix.row(state)) {
    row_[places_[column]] = -shift * value;
    used_[places_[column]] = 1;
    sum += value;
    magnitude += std::abs(value);
  }
  // A row that conserves mass sums to 0 only to rounding, which a long step would multiply.
  return std::abs(sum) < 1e-14 * magnitude ? 1 : 1 - shift * sum;
}

double IncompleteLu::eliminate_row(Id place, double sum, double threshold) {
  const Id state = order_[place];
  char* const used = used_.data();
  double* const row = row_.data();
  const Id* const places = places_.data();
  const std::size_t size = used_.size();
  double kept = 0;
  for (std::size_t k = 0; k < size; ++k) {
    const void* const next = std::memchr(used + k, 1, size - k);
    if (next == nullptr) break;
    k = static_cast<const char*>(next) - used;
    used[k] = 0;
    const double value = std::exchange(row[k], 0);
    if (std::cmp_equal(k, place) || std::abs(value) <= threshold) continue;
    if (std::cmp_greater(k, place)) {
      upper_.push_back({state, order_[k], value});
      kept += value;
      continue;
    }
    lower_.push_back({state, order_[k], value * inverse_pivots_[order_[k]]});
    sum -= value * upper_sums_[k];
    const std::span pivot_row(upper_.data() + upper_starts_[k],
                              upper_.data() + upper_starts_[k + 1]);
    for (const Triplet& entry : pivot_row) {
      const Id column = places[entry.column];
      row[column] -= value * entry.value;
      used[column] = 1;
    }
    work_ += static_cast<double>(pivot_row.size());
  }
  // Taking the pivot from the row's sum moves what was dropped to the diagonal. As in the GTH
  // algorithm, it also spares a generator any subtraction.
  const double pivot = sum - kept;
  const double inverse = inverse_pivots_[state] = 1 / pivot;
  upper_sums_[place] = sum * inverse;
  upper_starts_[place + 1] = std::ssize(upper_);
  for (Triplet& entry : std::span(upper_).subspan(upper_starts_[place])) entry.value *= inverse;
  return pivot;
}

bool IncompleteLu::factor(const Context& context, const SparseMatrix& matrix, double shift,
                          const Limits& limits) {
  lower_.clear();
  upper_.clear();
  // Visiting an entry costs about as much as five multiplications.
  work_ = 5 * static_cast<double>(matrix.stored());
  for (Id place = 0; place < matrix.size(); ++place) {
    // A vector that grows holds its old and its new entries for a moment.
    context.require_memory(3.0 * sizeof(Triplet) * static_cast<double>(fill()),
                           "the factors for implicit steps");
    const double sum = load_row(matrix, order_[place], shift);
    const double threshold = limits.absolute + limits.relative * std::abs(row_[place]);
    if (!std::isnormal(eliminate_row(place, sum, threshold)) || work_ > limits.work) return false;
  }
  work_ += 5 * static_cast<double>(fill());
  return true;
}

void IncompleteLu::solve_left(std::span<double> b) const {
  for (const Triplet& entry : upper_) b[entry.column] -= entry.value * b[entry.row];
  for (std::size_t i = 0; i < b.size(); ++i) b[i] *= inverse_pivots_[i];
  for (auto entry = lower_.rbegin(); entry != lower_.rend(); ++entry)
    b[entry->column] -= entry->value * b[entry->row];
}

void IncompleteLu::solve_right(std::span<double> b) const {
  const auto substitute = [b](auto entry, auto end) {
    while (entry != end) {
      const Id row = entry->row;
      double sum = b[row];
      for (; entry != end && entry->row == row; ++entry) sum -= entry->value * b[entry->column];
      b[row] = sum;
    }
  };
  substitute(lower_.begin(), lower_.end());
  for (std::size_t i = 0; i < b.size(); ++i) b[i] *= inverse_pivots_[i];
  substitute(upper_.rbegin(), upper_.rend());
}

}  // namespace mmsm
