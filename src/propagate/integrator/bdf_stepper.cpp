#include "propagate/integrator/bdf_stepper.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/float_mode.h"

namespace mmsm {
namespace {

/// By order. Faster growth would make the higher formulas unstable.
constexpr std::array<double, 6> most_growth{0, 10, 5, 3, 2.5, 2};
constexpr std::array<double, 6> factorials{1, 1, 2, 6, 24, 120};
/// The share of the allowed error that a step is chosen to make.
constexpr double aim = 0.3;

double sum_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

void add_multiple(std::vector<double>& sum, double factor, const std::vector<double>& term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += factor * term[i];
}

}  // namespace

BdfStepper::BdfStepper(OdeSystem& system, double tolerance)
    : system_(system), norm_(system.unknown(), tolerance), corrector_(system) {}

void BdfStepper::start(std::span<const double> y, double origin) {
  origin_ = origin;
  differences_[0].assign(y.begin(), y.end());
  differences_[1].resize(y.size());
  system_.rate(origin, y, differences_[1]);
  // The rate stands in for a second node.
  times_ = {0, system_.discrete() ? -1.0 : 0.0};
  total_ = sum_of(y);
  nodes_ = 2;
  order_ = 1;
  steps_since_change_ = 0;
  norm_.scale_to(y, system_.importance(origin));
  length_ = system_.discrete() ? 1 : std::clamp(30 / norm_(differences_[1]), 1e-100, 1.0);
  corrector_.discard_factors();
}

void BdfStepper::resume(std::span<const std::vector<double>> history, double spacing,
                        double origin) {
  origin_ = origin;
  nodes_ = 0;
  order_ = DenseOutput::highest_order;
  for (const std::vector<double>& node : history) {
    next_ = node;
    add_node(spacing * (nodes_ + 1 - history_size), next_);
  }
  total_ = sum_of(values());
  norm_.scale_to(values());
  length_ = std::clamp(best_length(order_), spacing, most_growth[order_] * spacing);
  steps_since_change_ = 0;
  corrector_.discard_factors();
}

void BdfStepper::predict(double time) {
  const double lag = system_.discrete() ? 1 : 0;
  next_ = differences_[0];
  if (lag > 0) equation_.point = differences_[0];
  equation_.slope.assign(next_.size(), 0.0);
  // Newton's basis polynomials at the new time and one lag before it, and their slope in between.
  double at_end = 1;
  double at_lag = 1;
  double slope = 0;
  for (int j = 1; j <= order_; ++j) {
    const double distance = time - times_[j - 1];
    slope = slope * distance + at_lag;
    at_end *= distance;
    at_lag *= distance - lag;
    add_multiple(next_, at_end, differences_[j]);
    add_multiple(equation_.slope, slope, differences_[j]);
    if (lag > 0) add_multiple(equation_.point, at_lag, differences_[j]);
  }
  if (lag == 0) equation_.point = next_;
  equation_.time = origin_ + time - lag;
  equation_.a = slope / at_end;
  equation_.b = at_lag / at_end;
}

double BdfStepper::attempt(const Context& context, double time) {
  predict(time);
  norm_.scale_to(values(), system_.importance(equation_.time));
  if (!corrector_.solve(context, equation_, norm_, correction_)) return infinity;
  add_multiple(next_, 1, correction_);
  const double error =
      norm_(correction_) * equation_.b * (time - times_[0]) / (time - times_[order_]);
  if (system_.unknown() == OdeSystem::Unknown::value) return error;
  // Negative mass is an error too, and can make rate equations run away.
  const std::size_t unsigned_masses = next_.size() - system_.signed_masses();
  for (std::size_t i = 0; i < next_.size(); ++i) {
    correction_[i] = i < unsigned_masses ? std::min(0.0, next_[i]) : 0;
    next_[i] -= correction_[i];
  }
  if (system_.unknown() == OdeSystem::Unknown::conserved_mass) {
    // The predictor would extrapolate any error in the total.
    const double scale = total_ / sum_of(next_);
    for (double& mass : next_) mass *= scale;
  }
  return std::max(error, norm_(correction_));
}

void BdfStepper::add_node(double time, std::vector<double>& y) {
  nodes_ = std::min({nodes_ + 1, order_ + 3, history_size});
  // Each round swaps the new difference in, and turns the old one into the next new one.
  for (int j = 0; j < nodes_; ++j) {
    differences_[j].swap(y);
    if (j + 1 == nodes_) break;
    const double inverse = 1 / (time - times_[j]);
    const std::vector<double>& newer = differences_[j];
    for (std::size_t i = 0; i < y.size(); ++i) y[i] = (newer[i] - y[i]) * inverse;
  }
  std::shift_right(times_.begin(), times_.end(), 1);
  times_[0] = time;
}

double BdfStepper::best_length(int order) const {
  const double error = norm_(differences_[order + 1]) * factorials[order];
  return std::pow(aim / std::max(error, 1e-300), 1.0 / (order + 1));
}

void BdfStepper::choose_next(double length) {
  double best = best_length(order_);
  if (++steps_since_change_ <= std::min(order_, 3)) {
    length_ = best < 0.9 * length ? std::max(best, length / 2) : length;
    return;
  }
  for (const int order : {used_order_ - 1, used_order_ + 1}) {
    if (order < 1 || order > DenseOutput::highest_order || order + 1 >= nodes_) continue;
    // A length past the limit on growth is of no use, and a low order may grow faster.
    const double other = std::min(best_length(order), most_growth[order] * length);
    if (other <= std::min(best, most_growth[order_] * length)) continue;
    best = other;
    order_ = order;
  }
  // A steady length keeps the factors in use.
  const bool steady = best >= 0.9 * length && best < 1.15 * length;
  length_ = steady ? length : std::clamp(best, length / 2, most_growth[order_] * length);
  if (length_ > length || order_ != used_order_) steps_since_change_ = 0;
}

bool BdfStepper::advance(const Context& context, double end, double shortest, double longest) {
  const FlushDenormals flush;
  const double resolution = system_.discrete() ? 1 : std::max(1e-100, 1e-15 * time());
  for (int failures = 0;; ++failures) {
    if (length_ < shortest) return false;
    double length = std::max(resolution, std::min(length_, longest));
    // A last step that is very short would cost the differences their digits.
    const double left = end - time();
    if (left < 1.3 * length) length = left < 1.1 * length ? left : left / 2;
    if (system_.discrete()) length = std::max(1.0, std::floor(length));
    const double time = length >= left ? end : times_[0] + length;
    length = time - times_[0];
    const double error = attempt(context, time);
    // Values obey linear equations, so a change too sudden for the clock can be stepped over.
    const bool finest = length < 2 * resolution;
    const bool linear = system_.unknown() == OdeSystem::Unknown::value;
    if (error <= 1 || (finest && linear && std::isfinite(error))) {
      used_order_ = order_;
      add_node(time, next_);
      choose_next(length);
      return true;
    }
    if (finest) return false;
    const double shrinkage = std::pow(aim / error, 1.0 / (order_ + 1));
    length_ = length * std::clamp(shrinkage, 0.2, failures == 0 ? 0.8 : 0.4);
    if (failures > 0) order_ = std::max(1, order_ - failures);
    steps_since_change_ = 0;
  }
}

}  // namespace mmsm
