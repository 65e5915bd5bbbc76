#include "models/reactions/fitted/regression.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

/// Spreads are loose at first, or an odd state could be held to the others for good.
constexpr double first_spread = 0.7;

std::span<double> span_of(arma::vec& values) { return {values.memptr(), values.n_elem}; }

}  // namespace

StepRegression::StepRegression(const StepPrior& prior, Id fitted_steps,
                               std::vector<std::vector<double>> terms)
    : prior_(prior), steps_(fitted_steps), terms_(std::move(terms)), spreads_(pools().size()) {
  for (std::size_t pool = 0; pool < pools().size(); ++pool)
    spreads_[pool] = std::max(pools()[pool].learnt ? first_spread : 0, pools()[pool].spread);
  weights_ = zero();
  weights_.shared += 1;
  weights_.own += 1;
  set_precisions();
}

StepCoefficients StepRegression::zero() const {
  return {arma::vec(prior_.coefficients.size(), arma::fill::zeros),
          arma::vec(steps_, arma::fill::zeros)};
}

void StepRegression::set_precisions() {
  precisions_ = weights_;
  for (arma::uword k = 0; k < weights_.shared.n_elem; ++k)
    precisions_.shared[k] /= std::pow(spreads_[prior_.coefficients[k].pool], 2);
  for (Id r = 0; r < steps_; ++r) precisions_.own[r] /= std::pow(spreads_[prior_.own_pools[r]], 2);
}

double StepRegression::rise(const arma::vec& values, Id coefficient) const {
  const Id previous = prior_.coefficients[coefficient].previous;
  return values[coefficient] -
         (previous < 0 ? pools()[prior_.coefficients[coefficient].pool].mean : values[previous]);
}

std::span<const double> StepRegression::pull_of(Id step) const {
  return std::span(pulls_).subspan(prior_.starts[step], prior_.of_step(step).size());
}

template <class Add>
double StepRegression::sum_features(Id step, const StepValues& weights, const Add& add) const {
  const auto features = prior_.of_step(step);
  double total = 0;
  for (Index setting = 0; setting < std::ssize(terms_); ++setting) {
    const double ahead = weights[place_of(setting, steps_, step, false)];
    const double back = weights[place_of(setting, steps_, step, true)];
    total += ahead + back;
    for (std::size_t i = 0; i < features.size(); ++i) {
      const auto& [coefficient, forward, backward] = features[i];
      add(i, (ahead * forward + back * backward) * scale(coefficient, terms_[setting]));
    }
  }
  return total;
}

StepValues StepRegression::logs(const StepCoefficients& point) const {
  StepValues all(2 * terms_.size() * steps_);
  for (Index setting = 0; setting < std::ssize(terms_); ++setting) {
    arma::vec scaled = point.shared;
    for (Id k = 0; k < static_cast<Id>(scaled.n_elem); ++k) scaled[k] *= scale(k, terms_[setting]);
    for (Id r = 0; r < steps_; ++r) {
      double forward = prior_.offsets[r] + point.own[r];
      double backward = forward;
      for (const StepPrior::Feature& feature : prior_.of_step(r)) {
        forward += feature.forward * scaled[feature.coefficient];
        backward += feature.backward * scaled[feature.coefficient];
      }
      all[place_of(setting, steps_, r, false)] = forward;
      all[place_of(setting, steps_, r, true)] = backward;
    }
  }
  return all;
}

double StepRegression::log_prior(const StepCoefficients& point) const {
  double sum = arma::accu(precisions_.own % arma::square(point.own));
  for (Id k = 0; k < static_cast<Id>(point.shared.n_elem); ++k)
    sum += precisions_.shared[k] * std::pow(rise(point.shared, k), 2);
  return -sum / 2;
}

void StepRegression::factorise(const StepValues& information) {
  information_ = information;
  const auto count = static_cast<Id>(prior_.coefficients.size());
  arma::mat precision(count, count, arma::fill::zeros);
  for (Id k = 0; k < count; ++k) {
    precision.at(k, k) += precisions_.shared[k];
    if (const Id previous = prior_.coefficients[k].previous; previous >= 0) {
      precision.at(previous, previous) += precisions_.shared[k];
      precision.at(previous, k) -= precisions_.shared[k];
    }
  }
  own_precisions_ = precisions_.own;
  pulls_.assign(prior_.starts[steps_], 0.0);
  std::vector<std::array<double, 2>> values;
  for (Id r = 0; r < steps_; ++r) {
    const auto features = prior_.of_step(r);
    const std::span pull = std::span(pulls_).subspan(prior_.starts[r], features.size());
    own_precisions_[r] +=
        sum_features(r, information, [&](std::size_t i, double part) { pull[i] += part; });
    for (double& value : pull) value /= own_precisions_[r];
    // Eliminating the own term takes the pull from one factor of each product of features.
    for (Index setting = 0; setting < std::ssize(terms_); ++setting) {
      const double* const weights = &information[place_of(setting, steps_, r, false)];
      values.clear();
      for (const auto& [coefficient, forward, backward] : features) {
        const double factor = scale(coefficient, terms_[setting]);
        const double pulled = pull[values.size()];
        values.push_back({forward * factor, backward * factor});
        const double ahead = weights[0] * (forward * factor - pulled);
        const double back = weights[1] * (backward * factor - pulled);
        double* const column = precision.colptr(coefficient);
        for (std::size_t i = 0; i < values.size(); ++i)
          column[features[i].coefficient] += ahead * values[i][0] + back * values[i][1];
      }
    }
  }
  // Features that nearly cancel leave rounding errors, which must not pass for negative precision.
  precision.diag() *= 1 + 1e-11;
  arma::inplace_trans(precision);
  if (!factor_.factorise({precision.begin(), precision.end()}, count))
    fail(Fault::numerical, "the reaction model's equations have no solution");
}

StepCoefficients StepRegression::step(const StepCoefficients& point,
                                      const StepValues& slopes) const {
  StepCoefficients slope{arma::vec(point.shared.n_elem, arma::fill::zeros),
                         -precisions_.own % point.own};
  for (Id k = 0; k < static_cast<Id>(point.shared.n_elem); ++k) {
    const double force = precisions_.shared[k] * rise(point.shared, k);
    slope.shared[k] -= force;
    if (const Id previous = prior_.coefficients[k].previous; previous >= 0)
      slope.shared[previous] += force;
  }
  for (Id r = 0; r < steps_; ++r) {
    const auto features = prior_.of_step(r);
    slope.own[r] += sum_features(r, slopes, [&](std::size_t i, double part) {
      slope.shared[features[i].coefficient] += part;
    });
    for (std::size_t i = 0; i < features.size(); ++i)
      slope.shared[features[i].coefficient] -= slope.own[r] * pull_of(r)[i];
  }
  if (!slope.shared.is_finite()) fail(Fault::numerical, "the reaction model's fit ran away");
  StepCoefficients change{slope.shared, slope.own / own_precisions_};
  factor_.solve(span_of(change.shared));
  for (Id r = 0; r < steps_; ++r) {
    const auto features = prior_.of_step(r);
    for (std::size_t i = 0; i < features.size(); ++i)
      change.own[r] -= pull_of(r)[i] * change.shared[features[i].coefficient];
  }
  return change;
}

double StepRegression::variance_of(std::span<const std::pair<Id, double>> weights) const {
  double sum = 0;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const auto [column, weight] = weights[k];
    if (weight == 0) continue;
    const double* const entries = &covariance_[column * prior_.coefficients.size()];
    double earlier = 0;
    for (const auto& [row, other] : weights.first(k)) earlier += other * entries[row];
    sum += weight * (2 * earlier + weight * entries[column]);
  }
  return std::max(0.0, sum);
}

double StepRegression::own_variance(Id step) const {
  return step < steps_ ? 1 / own_precisions_[step] : std::pow(spreads_[prior_.own_pools[step]], 2);
}

std::vector<std::pair<Id, double>> StepRegression::response(Id step, bool backward,
                                                            std::span<const double> terms) const {
  std::vector<std::pair<Id, double>> weights;
  weights.reserve(prior_.of_step(step).size());
  for (const auto& [coefficient, forward, back] : prior_.of_step(step)) {
    weights.emplace_back(coefficient, (backward ? back : forward) * scale(coefficient, terms) -
                                          (step < steps_ ? pull_of(step)[weights.size()] : 0));
  }
  return weights;
}

std::array<double, 2> StepRegression::step_variances(Id step, std::span<const double> terms) const {
  return {variance_of(response(step, false, terms)) + own_variance(step),
          variance_of(response(step, true, terms)) + own_variance(step)};
}

std::vector<std::vector<double>> StepRegression::covariances(
    std::span<const AtTerms> weights, std::span<const std::vector<double>> wanted) const {
  arma::vec shared(prior_.coefficients.size(), arma::fill::zeros);
  std::vector<double> own(prior_.offsets.size(), 0.0);
  for (const auto& [terms, values] : weights) {
    for (Id k = 0; k < std::ssize(values); ++k) {
      own[k / 2] += own_variance(k / 2) * values[k];
      for (const auto& [coefficient, value] : response(k / 2, k % 2 == 1, terms))
        shared[coefficient] += values[k] * value;
    }
  }
  factor_.solve(span_of(shared));
  std::vector<std::vector<double>> all;
  for (const std::vector<double>& terms : wanted) {
    std::vector<double>& result = all.emplace_back();
    for (Id k = 0; k < 2 * std::ssize(own); ++k) {
      double& sum = result.emplace_back(own[k / 2]);
      for (const auto& [coefficient, value] : response(k / 2, k % 2 == 1, terms))
        sum += value * shared[coefficient];
    }
  }
  return all;
}

void StepRegression::add_information(std::span<const AtTerms> more) {
  StepValues information = information_;
  for (const auto& [terms, values] : more) {
    const Index setting = std::ranges::find(terms_, terms) - terms_.begin();
    if (setting == std::ssize(terms_)) terms_.push_back(terms);
    information.resize(2 * terms_.size() * steps_, 0.0);
    for (Id k = 0; k < 2 * steps_; ++k)
      information[place_of(setting, steps_, 0, false) + k] += values[k];
  }
  factorise(information);
}

StepValues StepRegression::log_variances(const StepCoefficients& mean, bool learn) {
  covariance_ = factor_.inverse();
  StepValues variances(2 * terms_.size() * steps_);
  for (Index setting = 0; setting < std::ssize(terms_); ++setting) {
    for (Id r = 0; r < steps_; ++r)
      std::ranges::copy(step_variances(r, terms_[setting]),
                        &variances[place_of(setting, steps_, r, false)]);
  }
  if (!learn) return variances;

  arma::vec squares(pools().size(), arma::fill::zeros);
  arma::vec determined(pools().size(), arma::fill::zeros);
  const auto add = [&](Id pool, double value, double variance, double precision, double& weight) {
    if (const double degrees = pools()[pool].degrees; degrees > 0)
      weight = (degrees + 1) / (degrees + (value * value + variance) / std::pow(spreads_[pool], 2));
    squares[pool] += weight * value * value;
    determined[pool] += std::max(0.0, 1 - variance * precision);
  };
  std::vector<std::pair<Id, double>> weights;
  for (Id k = 0; k < static_cast<Id>(mean.shared.n_elem); ++k) {
    const auto& [pool, previous, term] = prior_.coefficients[k];
    weights = {{k, 1}};
    if (previous >= 0) weights.emplace_back(previous, -1);
    add(pool, rise(mean.shared, k), variance_of(weights), precisions_.shared[k],
        weights_.shared[k]);
  }
  for (Id r = 0; r < steps_; ++r) {
    weights.clear();
    for (const StepPrior::Feature& feature : prior_.of_step(r))
      weights.emplace_back(feature.coefficient, pull_of(r)[weights.size()]);
    add(prior_.own_pools[r], mean.own[r], variance_of(weights) + own_variance(r),
        precisions_.own[r], weights_.own[r]);
  }
  for (std::size_t pool = 0; pool < pools().size(); ++pool) {
    if (pools()[pool].learnt)
      spreads_[pool] =
          std::sqrt((squares[pool] + std::pow(pools()[pool].spread, 2)) / (determined[pool] + 1));
  }
  set_precisions();
  return variances;
}

StepCoefficients StepRegression::deviation(Random& random) const {
  StepCoefficients change{arma::vec(prior_.coefficients.size()), arma::vec(prior_.offsets.size())};
  for (double& value : change.shared) value = random.normal();
  factor_.solve_upper(span_of(change.shared));
  for (Id r = 0; r < static_cast<Id>(change.own.n_elem); ++r) {
    change.own[r] = std::sqrt(own_variance(r)) * random.normal();
    const auto features = prior_.of_step(r);
    for (std::size_t i = 0; i < features.size() && r < steps_; ++i)
      change.own[r] -= pull_of(r)[i] * change.shared[features[i].coefficient];
  }
  return change;
}

}  // namespace mmsm
