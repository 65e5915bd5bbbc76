#include "experiment/first_guess.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mmsm {
namespace {

using P = FitParameter;

constexpr double rough_tolerance = 1e-3;
constexpr std::size_t readings_per_curve = 16;
/// The last reading is tried at every step from the first of these to the second.
constexpr double shortest_span = 1e-3;
constexpr double longest_span = 1e10;

struct Guess {
  Coordinates at = {};
  double squares = infinity;
  double score = infinity;
};

/// One solution of the equations holds every unit of time, and the scale and the baselines follow
/// from a regression. So only the other parameters cost solutions.
class Scorer {
 public:
  explicit Scorer(const Experiment& experiment) : experiment_(experiment) {
    auto point = experiment.points.begin();
    for (const MeasuredCurve& curve : experiment.data.curves) {
      const std::size_t count = curve.readings.size();
      const std::size_t kept = std::min(count, readings_per_curve);
      for (std::size_t k = 1; k <= kept; ++k)
        points_.push_back(point[static_cast<Index>(k * count / kept - 1)]);
      point += static_cast<Index>(count);
    }
    for (const Experiment::Point& reading : experiment.points) {
      if (reading.time < infinity) span_ = std::max(span_, reading.time);
    }
  }

  [[nodiscard]] bool scans_time() const {
    return experiment_.parameters[P::time_unit].free && span_ > 0;
  }

  [[nodiscard]] Guess best_for(Coordinates at, const Curves& curves) const {
    Guess best = regressed(at, curves);
    const auto attempt = [&](double unit) {
      at[P::time_unit] = unit;
      if (Guess guess = regressed(at, curves); guess.score < best.score) best = std::move(guess);
    };
    if (!scans_time()) return best;
    for (int k = 0; k < std::log(longest_span / shortest_span); ++k)
      attempt(std::log(span_ / longest_span) + k + 0.01);
    for (const double step : {0.5, 0.25, 0.12, 0.06}) {
      const double centre = best.at[P::time_unit];
      for (const double unit : {centre - step, centre + step}) attempt(unit);
    }
    return best;
  }

 private:
  struct Sums {
    double weight = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  };

  [[nodiscard]] Guess regressed(Coordinates at, const Curves& curves) const {
    const std::vector<P>& parameters = experiment_.parameters;
    std::vector<Sums> by_baseline(parameters.size());
    const double given = std::exchange(at[P::scale], 1);
    for (const Experiment::Point& point : points_) {
      const double x = experiment_.gain(at, point.sample) *
                       curves[point.sample].at(Experiment::step_at(at, point.time));
      const double y = point.value - experiment_.offset(at, point.curve);
      const double weight = std::pow(experiment_.samples[point.sample].range, -2);
      Sums& sums = by_baseline[experiment_.baseline_of(point.curve)];
      sums = {sums.weight + weight,     sums.x + weight * x,      sums.y + weight * y,
              sums.xx + weight * x * x, sums.xy + weight * x * y, sums.yy + weight * y * y};
    }
    Sums all;
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      const Sums& totals = by_baseline[k];
      const double centring = parameters[k].free && totals.weight > 0 ? 1 / totals.weight : 0;
      all.xx += totals.xx - centring * totals.x * totals.x;
      all.xy += totals.xy - centring * totals.x * totals.y;
      all.yy += totals.yy - centring * totals.y * totals.y;
    }
    const double scale = at[P::scale] =
        parameters[P::scale].free ? all.xy / (all.xx + std::pow(parameters[P::scale].width, -2))
                                  : given;
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      const Sums& totals = by_baseline[k];
      if (parameters[k].free && totals.weight > 0)
        at[k] += (totals.y - scale * totals.x) / totals.weight;
    }
    const auto count = static_cast<double>(points_.size());
    // Misses of a hundredth of the range are all as good, so the priors decide among those.
    const double squares = (all.yy - 2 * scale * all.xy + scale * scale * all.xx) / count + 1e-4;
    if (!(squares > 0)) return {std::move(at)};
    double score = count * std::log(squares);
    for (std::size_t k = 0; k < parameters.size(); ++k) {
      if (parameters[k].free)
        score += std::pow((at[k] - parameters[k].start) / parameters[k].width, 2);
    }
    return {std::move(at), squares, score};
  }

  const Experiment& experiment_;
  std::vector<Experiment::Point> points_;
  double span_ = 0;
};

std::vector<double> powers_in_question(const Experiment& experiment) {
  const P& power = experiment.parameters[P::concentration_power];
  const auto differs = [&](const Experiment::Mixed& mixed) {
    return mixed.total != experiment.samples.front().total;
  };
  if ((power.named && !power.free) || !std::isnan(experiment.data.signal_molar) ||
      std::ranges::none_of(experiment.samples, differs))
    return {power.start};
  return {0, 1};
}

}  // namespace

std::vector<Coordinates> first_guesses(const Context& context, const Experiment& experiment) {
  const Scorer scorer(experiment);
  const std::vector<double> powers = powers_in_question(experiment);
  std::vector<Guess> best(powers.size());
  // Returns the score of each.
  const auto attempt = [&](const std::vector<Coordinates>& all) {
    const std::vector<Curves> curves = experiment.solve(
        context, all, rough_tolerance, scorer.scans_time() ? longest_span : missing);
    std::vector<double> scores(all.size(), infinity);
    for (std::size_t k = 0; k < all.size(); ++k) {
      for (std::size_t p = 0; p < powers.size(); ++p) {
        Coordinates at = all[k];
        at[P::concentration_power] = powers[p];
        Guess guess = scorer.best_for(std::move(at), curves[k]);
        scores[k] = std::min(scores[k], guess.score);
        if (guess.score < best[p].score) best[p] = std::move(guess);
      }
    }
    return scores;
  };
  std::vector<Index> kinetic;
  for (Index k = 0; k < std::ssize(experiment.parameters); ++k) {
    if (experiment.parameters[k].free && experiment.parameters[k].kinetic()) kinetic.push_back(k);
  }
  Coordinates centre = experiment.start();
  double lowest = attempt({centre}).front();
  for (int sweep = 0; sweep < (kinetic.size() > 1 ? 2 : 1); ++sweep) {
    for (const Index place : kinetic) {
      const P::Kind kind = experiment.parameters[place].kind;
      const double stride = kind == P::constant      ? std::numbers::ln10
                            : kind == P::bond_energy ? 0.5
                                                     : 1;
      std::vector<Coordinates> line;
      for (const double strides : {-5.0, -3.0, -2.0, -1.0, 1.0, 2.0, 3.0, 5.0})
        line.emplace_back(centre)[place] += strides * stride / (1 + sweep);
      const std::vector<double> scores = attempt(line);
      if (const auto least = std::ranges::min_element(scores); *least < lowest)
        std::tie(lowest, centre) = std::pair(*least, line[least - scores.begin()]);
    }
  }
  if (lowest == infinity)
    fail(Fault::numerical, "the model's equations cannot be followed at the data's concentrations");
  std::ranges::sort(best, {}, &Guess::score);
  std::vector<Coordinates> guesses;
  for (const Guess& kept : best) {
    if (kept.squares < 6 * best.front().squares) guesses.push_back(kept.at);
  }
  return guesses;
}

}  // namespace mmsm
