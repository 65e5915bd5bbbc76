#include "experiment/least_squares.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "linalg/cholesky.h"

namespace mmsm {
namespace {

/// Both in units of a parameter's reach.
constexpr double difference = 0.02;
constexpr double longest_step = 3;
/// What is left to gain at the peak. A standard error is 1.
constexpr double least_gain = 0.02;

bool is_linear(const FitParameter& parameter) {
  return parameter.kind == FitParameter::scale || parameter.kind == FitParameter::baseline ||
         parameter.kind == FitParameter::curve_baseline;
}

/// The step to the least of the parabola. Empty if there is none.
std::vector<double> damped_step(std::vector<double> matrix, std::vector<double> descent,
                                double damping, Index held) {
  const Index count = std::ssize(descent);
  for (Index k = 0; k < count; ++k) {
    if (held >= 0 && k != held) matrix[k * count + held] = matrix[held * count + k] = 0;
    matrix[k * count + k] *= 1 + damping;
  }
  if (held >= 0) descent[held] = 0;
  Cholesky factor;
  if (!factor.factorise(std::move(matrix), count)) return {};
  factor.solve(descent);
  return descent;
}

}  // namespace

LeastSquares::LeastSquares(const Experiment& experiment, std::vector<double> errors,
                           double tolerance)
    : experiment_(experiment), errors_(std::move(errors)), tolerance_(tolerance) {
  for (Index k = 0; k < std::ssize(experiment.parameters); ++k) {
    if (experiment.parameters[k].free) free_.push_back(k);
  }
}

FitTrial LeastSquares::trial(const Context& context, Coordinates at) const {
  FitTrial trial{std::move(at)};
  trial.curves = std::move(experiment_.solve(context, {&trial.at, 1}, tolerance_).front());
  trial.predicted = experiment_.predicted(trial.at, trial.curves);
  double cost = 0;
  for (std::size_t k = 0; k < errors_.size(); ++k)
    cost += std::pow((experiment_.points[k].value - trial.predicted[k]) / errors_[k], 2);
  for (const Index k : free_)
    cost += std::pow(
        (trial.at[k] - experiment_.parameters[k].start) / experiment_.parameters[k].width, 2);
  if (!std::isnan(cost)) trial.cost = cost;
  return trial;
}

LeastSquares::Slopes LeastSquares::slopes(const Context& context, const FitTrial& trial,
                                          bool central) const {
  const auto moved = [&](Index place, double sign) {
    Coordinates at = trial.at;
    at[place] += sign * difference * experiment_.parameters[place].reach();
    return at;
  };
  std::vector<Coordinates> kinetic;
  for (const Index place : free_) {
    if (!experiment_.parameters[place].kinetic()) continue;
    kinetic.push_back(moved(place, 1));
    if (central) kinetic.push_back(moved(place, -1));
  }
  const std::vector<Curves> solved =
      experiment_.solve(context, kinetic, central ? 1e-6 : tolerance_);
  auto next = solved.begin();
  Slopes all;
  for (const Index place : free_) {
    const FitParameter& parameter = experiment_.parameters[place];
    const bool both = central || !parameter.kinetic();
    const auto side = [&](double sign) {
      return experiment_.predicted(moved(place, sign),
                                   parameter.kinetic() ? *next++ : trial.curves);
    };
    std::vector<double>& column = all.emplace_back(side(1));
    const std::vector<double> below = both ? side(-1) : trial.predicted;
    for (std::size_t k = 0; k < column.size(); ++k) {
      column[k] =
          (column[k] - below[k]) / ((both ? 2 : 1) * difference * parameter.reach() * errors_[k]);
      if (!std::isfinite(column[k])) column[k] = 0;
    }
  }
  return all;
}

std::vector<double> LeastSquares::precision(const Slopes& slopes) const {
  const std::size_t count = free_.size();
  std::vector<double> matrix(count * count, 0.0);
  // Most points have nothing to do with most baselines.
  std::vector<std::size_t> moving;
  for (std::size_t point = 0; point < errors_.size(); ++point) {
    moving.clear();
    for (std::size_t k = 0; k < count; ++k) {
      if (slopes[k][point] != 0) moving.push_back(k);
    }
    for (const std::size_t i : moving) {
      for (const std::size_t j : moving)
        matrix[i * count + j] += slopes[i][point] * slopes[j][point];
    }
  }
  for (std::size_t k = 0; k < count; ++k)
    matrix[k * count + k] += std::pow(experiment_.parameters[free_[k]].width, -2);
  return matrix;
}

std::vector<double> LeastSquares::descent(const Slopes& slopes, const FitTrial& trial) const {
  std::vector<double> all;
  for (std::size_t k = 0; k < free_.size(); ++k) {
    const FitParameter& parameter = experiment_.parameters[free_[k]];
    double sum = (parameter.start - trial.at[free_[k]]) / (parameter.width * parameter.width);
    for (std::size_t point = 0; point < errors_.size(); ++point)
      sum += slopes[k][point] * (experiment_.points[point].value - trial.predicted[point]) /
             errors_[point];
    all.push_back(sum);
  }
  return all;
}

LeastSquares::Outcome LeastSquares::step(const Context& context, FitTrial& best,
                                         const Slopes& slopes, Index held, double& damping,
                                         int attempts) const {
  const std::vector<double> matrix = precision(slopes);
  const std::vector<double> down = descent(slopes, best);
  // Where the residuals are larger than the errors, so are the parameters' errors.
  const double enough = least_gain * std::max(1.0, best.cost / static_cast<double>(errors_.size()));
  if (const std::vector<double> whole = damped_step(matrix, down, 1e-12, held);
      !whole.empty() && std::inner_product(whole.begin(), whole.end(), down.begin(), 0.0) < enough)
    return Outcome::peak;
  for (; attempts > 0; --attempts, damping = std::max(1e-6, 10 * damping)) {
    const std::vector<double> change = damped_step(matrix, down, damping + 1e-12, held);
    if (change.empty()) continue;
    double length = longest_step;
    for (std::size_t k = 0; k < free_.size(); ++k) {
      const FitParameter& parameter = experiment_.parameters[free_[k]];
      if (!is_linear(parameter)) length = std::max(length, std::abs(change[k]) / parameter.reach());
    }
    Coordinates at = best.at;
    for (std::size_t k = 0; k < free_.size(); ++k)
      at[free_[k]] += change[k] * longest_step / length;
    FitTrial next = trial(context, std::move(at));
    if (!(next.cost < best.cost)) continue;
    const bool slight = best.cost - next.cost < enough / 2;
    best = std::move(next);
    damping /= 10;
    return slight ? Outcome::peak : Outcome::better;
  }
  return Outcome::stuck;
}

bool LeastSquares::minimise(const Context& context, FitTrial& best, Index rounds,
                            Index held) const {
  double damping = 0;
  for (; rounds > 0 && best.cost < infinity; --rounds) {
    // If not even a short step downhill gains, the slopes' own errors are all that is left.
    if (step(context, best, slopes(context, best, false), held, damping, 9) != Outcome::better)
      return true;
  }
  return false;
}

bool LeastSquares::settle(const Context& context, FitTrial& best, const Slopes& slopes,
                          Index held) const {
  Outcome outcome = best.cost < infinity ? Outcome::better : Outcome::stuck;
  double damping = 0;
  for (int round = 0; round < 5 && outcome == Outcome::better; ++round)
    outcome = step(context, best, slopes, held, damping, 1);
  return outcome == Outcome::peak;
}

}  // namespace mmsm
