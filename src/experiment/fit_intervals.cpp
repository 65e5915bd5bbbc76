#include "experiment/fit_intervals.h"

#include <algorithm>
#include <cmath>

#include "linalg/cholesky.h"

namespace mmsm {
namespace {

Cholesky factorised(std::vector<double> matrix, Index count) {
  Cholesky factor;
  // Rounding can hide a prior that is far wider than the data's errors.
  for (Index k = 0; k < count; ++k) matrix[k * count + k] *= 1 + 1e-13;
  if (!factor.factorise(std::move(matrix), count))
    fail(Fault::numerical, "the fit's parameters cannot be told apart; fix some of them");
  return factor;
}

/// The least cost at each value of one parameter, with the others free.
struct LikelihoodProfile {
  const Context& context;
  const LeastSquares& posterior;
  const FitTrial& best;
  const LeastSquares::Slopes& slopes;
  /// Among the free parameters, and its row of their covariance.
  Index held;
  std::span<const double> covariance;

  /// The root of the rise in cost at `distance` from the peak. It sets out from `from`, and moves
  /// it there.
  double height(Coordinates& from, double distance, double wanted) const {
    const Index place = posterior.free()[held];
    const double change = best.at[place] + distance - from[place];
    for (std::size_t k = 0; k < covariance.size(); ++k)
      from[posterior.free()[k]] += change * covariance[k] / covariance[held];
    FitTrial trial = posterior.trial(context, from);
    const auto rise = [&] { return std::sqrt(std::max(0.0, trial.cost - best.cost)); };
    if (!posterior.settle(context, trial, slopes, held) && rise() > 1.05 * wanted)
      posterior.minimise(context, trial, 4, held);
    from = trial.at;
    return rise();
  }

  /// The distance at which the height is `wanted`, on the side of `sign`.
  [[nodiscard]] double end(double sign, double wanted, double farthest) const {
    Coordinates inside = best.at;
    std::pair low(0.0, 0.0);
    std::pair high(farthest, infinity);
    double distance = std::min(farthest, wanted * std::sqrt(covariance[held]));
    for (int round = 0; round < 7; ++round) {
      Coordinates at = inside;
      const double reached = height(at, sign * distance, wanted);
      if (std::abs(reached / wanted - 1) < 0.2)
        return std::min(farthest, distance * wanted / reached);
      (reached < wanted ? low : high) = {distance, reached};
      if (reached < wanted) inside = at;
      if (low.first == farthest) break;
      const double share = std::clamp((wanted - low.second) / (high.second - low.second), 0.2, 0.8);
      distance = high == std::pair(farthest, infinity)
                     ? std::min(farthest, distance * std::min(4.0, wanted / reached))
                     : low.first + share * (high.first - low.first);
    }
    return high.first;
  }
};

std::vector<Coordinates> deviations_of(const Experiment& experiment, const std::vector<Index>& free,
                                       std::span<const double> covariance, double widening) {
  std::vector<std::size_t> kept;
  for (std::size_t k = 0; k < free.size(); ++k) {
    if (free[k] == FitParameter::time_unit || experiment.parameters[free[k]].kinetic())
      kept.push_back(k);
  }
  const Index count = std::ssize(kept);
  std::vector<double> part;
  for (const std::size_t i : kept) {
    for (const std::size_t j : kept) part.push_back(covariance[i * free.size() + j]);
  }
  const Cholesky precision = factorised(factorised(part, count).inverse(), count);
  std::vector<Coordinates> deviations(count, Coordinates(experiment.parameters.size(), 0.0));
  for (Index k = 0; k < count; ++k) {
    std::vector<double> own(count, 0.0);
    own[k] = widening;
    precision.solve_upper(own);
    for (Index j = 0; j < count; ++j) deviations[k][free[kept[j]]] = own[j];
  }
  return deviations;
}

}  // namespace

FitIntervals::FitIntervals(const Context& context, const Experiment& experiment,
                           const LeastSquares& posterior, const FitTrial& best, double degrees) {
  const std::vector<Index>& free = posterior.free();
  const Index count = std::ssize(free);
  const LeastSquares::Slopes slopes = posterior.slopes(context, best, true);
  const std::vector<double> covariance = factorised(posterior.precision(slopes), count).inverse();
  // Student's t, by its series in 1 / degrees.
  const double wanted = 1.96 + (2.372 + (2.823 + 5.55 / degrees) / degrees) / degrees;
  deviations = deviations_of(experiment, free, covariance, wanted / 1.96);
  for (const double at : best.at) ends.emplace_back(at, at);
  for (Index k = 0; k < count; ++k) {
    const FitParameter& parameter = experiment.parameters[free[k]];
    if (parameter.kind == FitParameter::direction) continue;
    const Context part = context.part_of(k, 1, count);
    const LikelihoodProfile profile{
        part, posterior, best, slopes, k, std::span(covariance).subspan(k * count, count)};
    const auto reach = [&](double sign) {
      if (parameter.kind == FitParameter::curve_baseline)
        return wanted * std::sqrt(covariance[k * count + k]);
      return profile.end(sign, wanted,
                         wanted * parameter.width + std::abs(best.at[free[k]] - parameter.start));
    };
    ends[free[k]] = {best.at[free[k]] - reach(-1), best.at[free[k]] + reach(1)};
  }
}

}  // namespace mmsm
