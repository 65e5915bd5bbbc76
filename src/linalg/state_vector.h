#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <vector>

#include "core/types.h"

namespace mmsm {

/// Rows that a kernel works on at once, on every processor.
inline constexpr Index lanes = 8;

/// Aligns to cache lines, so that no vector load straddles two.
template <class T>
struct LineAllocator {
  using value_type = T;
  LineAllocator() = default;
  template <class U>
  explicit LineAllocator(const LineAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) {
    return static_cast<T*>(::operator new (count * sizeof(T), std::align_val_t{64}));
  }
  void deallocate(T* data, std::size_t /*count*/) {
    ::operator delete (data, std::align_val_t{64});
  }
  bool operator==(const LineAllocator&) const = default;
};

template <class T>
using AlignedVector = std::vector<T, LineAllocator<T>>;

/// The place of each state in a vector.
using Order = std::shared_ptr<const std::vector<Id>>;

Order natural_order(Id size);

/// One number per state, stored in whichever order the last kernel wanted. A long stretch of steps
/// with one matrix then permutes nothing.
class StateVector {
 public:
  explicit StateVector(std::span<const double> by_state);

  [[nodiscard]] double operator[](Id state) const { return values_[(*order_)[state]]; }
  [[nodiscard]] double& operator[](Id state) { return values_[(*order_)[state]]; }
  [[nodiscard]] std::vector<double> by_state() const;
  /// Added in state order, so that it does not depend on the arrangement.
  [[nodiscard]] double sum() const;
  [[nodiscard]] double sum(std::span<const Id> states) const {
    double total = 0;
    for (const Id state : states) total += (*this)[state];
    return total;
  }

  /// State by state. Dividing by 0 gives 0 where this vector is 0 too.
  void multiply_by(const StateVector& other);
  void divide_by(const StateVector& other);

  void swap(StateVector& other) noexcept {
    order_.swap(other.order_);
    values_.swap(other.values_);
  }

  [[nodiscard]] const Order& order() const { return order_; }
  /// Moves the values into `order`.
  void arrange(const Order& order) {
    if (order_ != order) permute(order);
  }
  /// Takes on `order` without moving values, for a vector that is about to be overwritten.
  void relabel(const Order& order) {
    if (order_ != order) order_ = order;
  }

  /// The values in the current order, padded with zeros to a whole number of lanes.
  [[nodiscard]] std::span<double> raw() { return values_; }
  [[nodiscard]] std::span<const double> raw() const { return values_; }

 private:
  void permute(const Order& order);

  Order order_;
  AlignedVector<double> values_;
  AlignedVector<double> spare_;
};

}  // namespace mmsm
