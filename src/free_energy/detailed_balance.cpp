#include "free_energy/detailed_balance.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/random.h"
#include "free_energy/profile.h"
#include "linalg/sparse_lu.h"

namespace mmsm {
namespace {

/// Keeps the equations regular for states that no reaction ties down.
constexpr double ridge = 1e-9;
/// Newton's decrement at which the fit ends. A level that runs off to infinity then has an error of
/// over 1 / sqrt(that), which is well above `open_error`.
constexpr double settled_decrement = 1e-4;
constexpr double open_error = 25;
/// In kT. Constants that were typed with two digits pass.
constexpr double most_given_mismatch = 0.1;

/// A reaction together with its reverse.
struct Exchange {
  /// Each state's number among the products, less that among the reactants.
  std::vector<std::pair<Id, double>> change;
  /// Separate events.
  double forward = 0;
  double reverse = 0;
  /// ln(forward exposure / reverse exposure)
  double offset = 0;

  [[nodiscard]] double log_odds(std::span<const double> levels) const {
    double sum = offset;
    for (const auto& [state, number] : change) sum += number * levels[state];
    return sum;
  }
};

/// One monomer state of each type, whose level is 0 by definition.
std::vector<char> reference_states(const ModelBasis& basis) {
  const StateSpace& states = *basis.states;
  std::map<State, Id> commonest;
  for (const Id monomer : states.monomers()) {
    Id& best = commonest.try_emplace(states.makeup(monomer), monomer).first->second;
    if (basis.start[monomer] > basis.start[best]) best = monomer;
  }
  std::vector<char> fixed(states.count(), 0);
  for (const auto& entry : commonest) fixed[entry.second] = 1;
  return fixed;
}

std::vector<Exchange> exchanges_of(const MassActionModel& model, std::span<const char> fixed) {
  using Side = std::vector<Id>;
  std::map<Side, std::map<Side, const Reaction*>> by_reactants;
  for (const Reaction& reaction : model.reactions())
    by_reactants[reaction.reactants][reaction.products] = &reaction;
  std::vector<Exchange> exchanges;
  for (const Reaction& reaction : model.reactions()) {
    // Any reaction of the products tells how long they were watched.
    const auto onward = by_reactants.find(reaction.products);
    if (onward == by_reactants.end()) continue;
    const auto back = onward->second.find(reaction.reactants);
    const bool both_ways = back != onward->second.end();
    // After pruning, an absent reverse need not be one that never happened.
    if (both_ways ? reaction.products < reaction.reactants : model.options().prune > 1) continue;
    const Reaction& other = *(both_ways ? back : onward->second.begin())->second;
    const double overlap = std::max(reaction.overlap, both_ways ? other.overlap : 1);
    Exchange exchange{{},
                      reaction.windows() / overlap,
                      both_ways ? other.windows() / overlap : 0,
                      std::log(reaction.exposure) - std::log(other.exposure)};
    std::map<Id, double> change;
    for (const Id state : reaction.products) ++change[state];
    for (const Id state : reaction.reactants) --change[state];
    for (const auto& [state, number] : change) {
      if (number != 0 && fixed[state] == 0) exchange.change.emplace_back(state, number);
    }
    exchanges.push_back(std::move(exchange));
  }
  return exchanges;
}

double logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

/// The regression, with the factors of its information matrix at the last step.
class BalanceRegression {
 public:
  BalanceRegression(const Context& context, std::vector<Exchange> exchanges, Id states)
      : exchanges_(std::move(exchanges)),
        weights_(exchanges_.size(), 1.0),
        levels_(states, 0.0),
        factors_(context, information()) {}

  const std::vector<double>& fit(const Context& context) {
    start_from_counts();
    for (int iteration = 0; iteration < 200; ++iteration) {
      context.progress("free energy", iteration / (iteration + 10.0));
      if (newton_step() < settled_decrement) return levels_;
    }
    fail(Fault::numerical, "the fit of free energies to the reactions does not converge");
  }

  /// Of a weighted sum of the levels.
  double error_of(const std::vector<double>& gradient) {
    std::vector<double> solved = gradient;
    factors_.solve(solved);
    return std::sqrt(std::inner_product(gradient.begin(), gradient.end(), solved.begin(), 0.0));
  }

  /// Of every level, from a few random draws of the fit's noise in place of a solve for each.
  std::vector<double> rough_errors() {
    constexpr int draws = 16;
    std::vector<double> errors(levels_.size(), 0.0);
    for (int draw = 0; draw < draws; ++draw) {
      Random random(0, draw);
      const auto noise = [&](double variance) {
        return std::sqrt(12 * variance) * (random.uniform() - 0.5);
      };
      std::vector<double> shift(levels_.size());
      for (double& value : shift) value = noise(ridge);
      for (std::size_t k = 0; k < exchanges_.size(); ++k) spread(k, noise(weights_[k]), shift);
      factors_.solve(shift);
      for (std::size_t i = 0; i < shift.size(); ++i) errors[i] += shift[i] * shift[i] / draws;
    }
    for (double& error : errors) error = std::sqrt(error);
    return errors;
  }

 private:
  void spread(std::size_t exchange, double amount, std::vector<double>& by_state) const {
    for (const auto& [state, number] : exchanges_[exchange].change)
      by_state[state] += number * amount;
  }

  [[nodiscard]] SparseMatrix information() const {
    const auto size = static_cast<Id>(levels_.size());
    std::vector<Triplet> entries;
    entries.reserve(levels_.size() + 4 * exchanges_.size());
    for (Id state = 0; state < size; ++state) entries.push_back({state, state, ridge});
    for (std::size_t k = 0; k < exchanges_.size(); ++k) {
      for (const auto& [row, first] : exchanges_[k].change) {
        for (const auto& [column, second] : exchanges_[k].change)
          entries.push_back({row, column, weights_[k] * first * second});
      }
    }
    return {size, entries};
  }

  void factor_and_solve(std::vector<double>& right) {
    if (!factors_.factor(information()))
      fail(Fault::numerical, "the fit of free energies to the reactions is singular");
    factors_.solve(right);
  }

  /// Weighted least squares on the log odds of the counts, each raised by a half.
  void start_from_counts() {
    for (std::size_t k = 0; k < exchanges_.size(); ++k) {
      const double forward = exchanges_[k].forward + 0.5;
      const double reverse = exchanges_[k].reverse + 0.5;
      weights_[k] = 1 / (1 / forward + 1 / reverse);
      spread(k, weights_[k] * (std::log(forward / reverse) - exchanges_[k].offset), levels_);
    }
    factor_and_solve(levels_);
  }

  /// Minus the log-likelihood.
  [[nodiscard]] double cost(std::span<const double> levels) const {
    double sum = ridge / 2 * std::inner_product(levels.begin(), levels.end(), levels.begin(), 0.0);
    for (const Exchange& exchange : exchanges_) {
      const double odds = exchange.log_odds(levels);
      sum += exchange.forward * log_sum(0, -odds) + exchange.reverse * log_sum(0, odds);
    }
    return sum;
  }

  /// Returns the decrement.
  double newton_step() {
    std::vector<double> slope = levels_;
    for (double& value : slope) value *= -ridge;
    for (std::size_t k = 0; k < exchanges_.size(); ++k) {
      const Exchange& exchange = exchanges_[k];
      const double ahead = logistic(exchange.log_odds(levels_));
      const double behind = logistic(-exchange.log_odds(levels_));
      const double residual = exchange.forward * behind - exchange.reverse * ahead;
      // Far from its counts, a reaction has a slope but no curvature, and would throw the step.
      weights_[k] =
          std::max((exchange.forward + exchange.reverse) * ahead * behind, std::abs(residual) / 4);
      spread(k, residual, slope);
    }
    std::vector<double> step = slope;
    factor_and_solve(step);
    const double decrement = std::inner_product(slope.begin(), slope.end(), step.begin(), 0.0);
    const double before = cost(levels_);
    std::vector<double> trial(levels_.size());
    for (int halvings = 0; halvings < 30; ++halvings) {
      for (std::size_t i = 0; i < trial.size(); ++i)
        trial[i] = levels_[i] + std::ldexp(step[i], -halvings);
      if (!(cost(trial) < before)) continue;
      levels_ = std::move(trial);
      return decrement;
    }
    return 0;  // Only rounding is left.
  }

  std::vector<Exchange> exchanges_;
  std::vector<double> weights_;
  std::vector<double> levels_;
  SparseLu factors_;
};

/// ln of the product of the shares of the monomers that a state is made of.
double log_mix(const ModelBasis& basis, Id state) {
  const StateSpace& states = *basis.states;
  double sum = 0;
  for (Index k = 1 + std::ssize(states.descriptors().counts); k < std::ssize(states[state]); ++k) {
    if (states[state][k] == 0) continue;
    double share = 0;
    for (Id monomer = 0; monomer < states.count() && states.size_of(monomer) == 1; ++monomer)
      share += states[monomer][k] * basis.start[monomer];
    sum += states[state][k] * std::log(share);
  }
  return sum;
}

}  // namespace

BalanceFit fit_detailed_balance(const Context& context, const MassActionModel& model) {
  const StateSpace& states = model.states();
  const std::vector<char> fixed = reference_states(model.basis());
  BalanceRegression regression(context, exchanges_of(model, fixed), states.count());
  BalanceFit fit{regression.fit(context), {}};
  const std::vector<double> errors = regression.rough_errors();
  std::vector<double> log_totals(states.largest_size() + 1, -infinity);
  for (Id state = 0; state < states.count(); ++state) {
    double& level = fit.log_concentrations[state];
    level = fixed[state] == 0 && errors[state] > open_error ? -infinity
                                                            : level + log_mix(model.basis(), state);
    log_totals[states.size_of(state)] = log_sum(log_totals[states.size_of(state)], level);
  }

  fit.size_errors.assign(log_totals.size(), missing);
  for (Id size = 1; size <= states.largest_size(); ++size) {
    if (log_totals[size] == -infinity) continue;
    std::vector<double> gradient(states.count(), 0.0);
    for (Id state = 0; state < states.count(); ++state) {
      const Id subunits = states.size_of(state);
      const Id power = (subunits == size ? 1 : 0) - (subunits == 1 ? size : 0);
      if (power != 0 && fixed[state] == 0)
        gradient[state] = power * std::exp(fit.log_concentrations[state] - log_totals[subunits]);
    }
    fit.size_errors[size] = regression.error_of(gradient);
  }
  std::map<State, std::vector<Id>> makeups;
  for (Id state = 0; states.is_mixture() && state < states.count(); ++state) {
    if (fit.log_concentrations[state] > -infinity) makeups[states.makeup(state)].push_back(state);
  }
  for (const auto& [makeup, members] : makeups) {
    double log_total = -infinity;
    for (const Id state : members) log_total = log_sum(log_total, fit.log_concentrations[state]);
    std::vector<double> gradient(states.count(), 0.0);
    for (const Id state : members)
      gradient[state] = fixed[state] == 0 ? std::exp(fit.log_concentrations[state] - log_total) : 0;
    fit.makeup_errors[makeup] = regression.error_of(gradient);
  }
  // All the monomers together get the concentration 1.
  for (Id state = 0; state < states.count(); ++state)
    fit.log_concentrations[state] -= states.size_of(state) * log_totals[1];
  return fit;
}

std::vector<double> equilibrium_levels(const MassActionModel& model) {
  const ModelBasis& basis = model.basis();
  const StateSpace& states = model.states();
  std::map<std::pair<std::vector<Id>, std::vector<Id>>, double> constants;
  for (const Reaction& reaction : model.reactions()) {
    if (std::max(reaction.reactants.back(), reaction.products.back()) < states.first_class())
      constants[{reaction.reactants, reaction.products}] += reaction.constant();
  }
  std::vector<double> levels(states.count(), -infinity);
  for (const Id monomer : states.monomers()) levels[monomer] = 0;
  // They come by rising reactant, so the states that one splits into have their levels already.
  for (const auto& [sides, constant] : constants) {
    const auto& [reactants, products] = sides;
    const auto reverse = constants.find({products, reactants});
    if (reactants.size() > 1 || products.back() > reactants.front() || reverse == constants.end())
      continue;
    double level = std::log(reverse->second / constant);
    for (const Id piece : products) level += levels[piece];
    double& known = levels[reactants.front()];
    if (!basis.counts && products.size() > 1 && std::isfinite(known - level) &&
        std::abs(known - level) > most_given_mismatch) {
      fail(Fault::bad_input,
           "the constants do not obey detailed balance: two ways to {} differ by {:.2g} kT, so it "
           "has no free energy",
           states.label(reactants.front()), std::abs(known - level));
    }
    if (std::isfinite(level)) known = level;
  }
  return levels;
}

BalanceFit read_detailed_balance(const MassActionModel& model) {
  const ModelBasis& basis = model.basis();
  const StateSpace& states = model.states();
  BalanceFit fit{equilibrium_levels(model), basis.free_energy_errors};
  fit.size_errors.resize(states.largest_size() + 1, 0.0);
  std::vector<double>& levels = fit.log_concentrations;
  const std::vector<double> mass =
      basis.counts ? mean_mass(basis) : std::vector(levels.size(), 1.0);
  double monomers = -infinity;
  for (Id state = 0; state < states.count(); ++state) {
    levels[state] = mass[state] > 0 ? levels[state] + log_mix(basis, state) : -infinity;
    if (states.size_of(state) == 1) monomers = log_sum(monomers, levels[state]);
    if (basis.fit && states.is_mixture() && mass[state] > 0)
      fit.makeup_errors[states.makeup(state)] = basis.fit->makeup_errors[state];
  }
  for (Id state = 0; state < states.count(); ++state)
    levels[state] -= states.size_of(state) * monomers;
  return fit;
}

}  // namespace mmsm
