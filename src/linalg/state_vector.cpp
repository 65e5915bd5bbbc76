#include "linalg/state_vector.h"

#include <algorithm>
#include <numeric>

#include "linalg/vectorised.h"

namespace mmsm {

namespace {

MMSM_VECTORISED void multiply_each(double* __restrict values, const double* __restrict factors,
                                   std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) values[i] *= factors[i];
}

MMSM_VECTORISED void divide_each(double* __restrict values, const double* __restrict divisors,
                                 std::size_t count) {
  // Adding the least normal number spares a branch, and is lost in any divisor that matters.
  for (std::size_t i = 0; i < count; ++i)
    values[i] /= divisors[i] + std::numeric_limits<double>::min();
}

}  // namespace

Order natural_order(Id size) {
  auto order = std::make_shared<std::vector<Id>>(size);
  std::iota(order->begin(), order->end(), 0);
  return order;
}

StateVector::StateVector(std::span<const double> by_state)
    : order_(natural_order(static_cast<Id>(by_state.size()))),
      values_((std::ssize(by_state) + lanes - 1) / lanes * lanes, 0.0) {
  std::copy(by_state.begin(), by_state.end(), values_.begin());
}

std::vector<double> StateVector::by_state() const {
  std::vector<double> result;
  result.reserve(order_->size());
  for (const Id place : *order_) result.push_back(values_[place]);
  return result;
}

double StateVector::sum() const {
  double total = 0;
  for (const Id place : *order_) total += values_[place];
  return total;
}

void StateVector::multiply_by(const StateVector& other) {
  arrange(other.order_);
  multiply_each(values_.data(), other.values_.data(), values_.size());
}

void StateVector::divide_by(const StateVector& other) {
  arrange(other.order_);
  divide_each(values_.data(), other.values_.data(), values_.size());
}

void StateVector::permute(const Order& order) {
  spare_.resize(values_.size(), 0.0);
  const std::vector<Id>& from = *order_;
  const std::vector<Id>& to = *order;
  for (std::size_t state = 0; state < from.size(); ++state) {
    spare_[to[state]] = values_[from[state]];
  }
  values_.swap(spare_);
  order_ = order;
}

}  // namespace mmsm
