#include "models/reactions/fitted/fit.h"

#include <algorithm>
#include <cmath>

#include "models/reactions/fitted/misfits.h"

namespace mmsm {
namespace {

constexpr Index warm_up_rounds = 8;
/// The variances and the spreads cost more than a round, and are updated once in this many.
constexpr Index rounds_per_update = 4;
/// In which the spreads are learnt.
Index learning_rounds_of(Effort effort) { return effort == Effort::full ? 32 : 12; }
/// By then it shows whether the runs obey detailed balance.
constexpr Index balance_rounds = 8;
constexpr Index most_rounds = 160;
/// The fit has converged once a round gains less than this in the log-posterior, and as much again
/// for each thousand steps.
constexpr double least_gain = 0.1;

StepCoefficients moved(const StepCoefficients& point, double length,
                       const StepCoefficients& direction) {
  return {point.shared + length * direction.shared, point.own + length * direction.own};
}

/// From how often each group shrinks, and how often any grows. A fresh state starts out as the
/// likelier to split, which is all that tells it from its twin.
StepValues first_guess(const StepNetwork& network, const Lineages& lineages, Index settings) {
  const Grouping& grouping = network.grouping;
  std::vector<double> losses(grouping.groups.size(), 0.1);
  double gains = 1;
  double windows = 1;
  for (const RunLineages& run : lineages.runs) {
    for (const Visit& visit : run.visits) {
      const Id group = grouping.group_of[visit.state];
      const Id size = grouping.groups[group].size();
      const Id later =
          visit.next < 0 ? size : lineages.states.size_of(run.visits[visit.next].state);
      losses[group] += later < size ? visit.copies : 0;
      gains += size > 1 && later > size ? visit.copies * std::sqrt(later - size) : 0;
      windows += size > 1 ? visit.copies * visit.windows() : 0;
    }
  }
  StepValues logs;
  for (Index setting = 0; setting < settings; ++setting) {
    for (const Step& step : std::span(network.steps).first(network.fitted_steps)) {
      const double growth = 3 * gains / windows;
      if (step.rearranges()) {
        logs.insert(logs.end(), 2, std::log(0.05 * growth));
        continue;
      }
      const double rarity = network.states.size_of(step.guest) > 1 ? 0.05 : 1;
      const double apart =
          network.has_twin(step.product) ? (network.states.is_fresh(step.product) ? 1.5 : -1.5) : 0;
      logs.push_back(std::log(rarity * growth * step.share));
      logs.push_back(std::log(rarity * losses[network.group_of_state[step.product]] /
                              (network.group(step.product).windows + 10)) +
                     apart);
    }
  }
  return logs;
}

// The frames tell less than the events would if all were seen. A step that runs x times in a lag
// keeps the share tanh(x / 2) / (x / 2), as for two states, and one between hidden states half. An
// event against the net flow shows only if none with the flow falls in its window.
std::vector<double> efficiencies_of(const StepNetwork& network, const Tallies& tallies) {
  std::vector<double> events(2 * Index{network.fitted_steps}, 0.0);
  for (std::size_t k = 0; k < tallies.events.size(); ++k)
    events[k % events.size()] += tallies.events[k];
  std::vector<double> shares;
  for (const Step& step : std::span(network.steps).first(network.fitted_steps)) {
    const double forward = events[shares.size()];
    const double backward = events[shares.size() + 1];
    const double x = 1e-9 + forward / (tallies.times[step.host] + 1) +
                     backward / (tallies.times[step.returns ? step.product : step.host] + 1);
    const double kept = std::tanh(x / 2) / (x / 2) * (network.is_hidden(step) ? 0.5 : 1);
    const double flow = (forward - backward) / (forward + backward + 1);
    for (const double against : {-flow, flow})
      shares.push_back(
          std::min(kept, 1 / (1 + std::max(0.0, against) * std::expm1(std::min(x, 2.0)))));
  }
  return shares;
}

class StepFitter {
 public:
  StepFitter(const StepNetwork& network, StepLikelihood& likelihood, const LargeWindows& large,
             StepFit& fit)
      : network_(network),
        likelihood_(likelihood),
        large_(large),
        regression_(fit.regression),
        fit_(fit) {}

  /// Each constant by itself for a few rounds, and then a regression on those.
  void start(const Context& context, StepValues logs, Index rounds) {
    for (Index round = 0; round < rounds; ++round) {
      expect(context, logs, round % 3 == 0);
      for (std::size_t k = 0; k < logs.size(); ++k) {
        logs[k] = std::log((tallies().events[k] + 0.01) /
                           (tallies().exposures[k] + 0.01 * std::exp(-logs[k])));
      }
    }
    fit_.mean = regression_.zero();
    StepValues weights(logs.size());
    StepValues slopes = regression_.logs(fit_.mean);
    for (std::size_t k = 0; k < logs.size(); ++k) {
      weights[k] = tallies().events[k] + 1e-3 * std::min(tallies().exposures[k], 100.0);
      slopes[k] = weights[k] * (std::min(logs[k], std::log((tallies().events[k] + 0.05) /
                                                           (tallies().exposures[k] + 1))) -
                                slopes[k]);
    }
    regression_.factorise(weights);
    fit_.mean = regression_.step(fit_.mean, slopes);
    raises_.assign(logs.size(), 0.0);
    for (int round = 0; round < 6; ++round) maximise(true);
  }

  [[nodiscard]] Index rounds() const { return round_; }
  /// The logarithm of each constant's posterior mean.
  [[nodiscard]] StepValues logs() const { return raised(regression_.logs(fit_.mean)); }

  Termination climb(const Context& context, Index last_round, Effort effort) {
    const Index learning_rounds = learning_rounds_of(effort);
    StepCoefficients before = fit_.mean;
    Index streak = 0;
    for (Index& round = round_; round < last_round; ++round) {
      const Context part =
          context.part_of(std::min(round, 2 * learning_rounds), 0, 2 * learning_rounds);
      const StepCoefficients last = fit_.mean;
      const StepValues last_logs = regression_.logs(last);
      // Momentum must not carry any constant far.
      const StepValues earlier = regression_.logs(before);
      double momentum =
          std::min(0.95, static_cast<double>(streak) / static_cast<double>(streak + 3));
      for (std::size_t k = 0; k < earlier.size(); ++k)
        momentum = std::min(momentum, 1 / (std::abs(last_logs[k] - earlier[k]) + 1e-9));
      fit_.mean = moved(last, momentum, moved(last, -1, before));
      before = last;

      const bool updated = round % rounds_per_update == 0;
      const StepValues ahead = regression_.logs(fit_.mean);
      expect(part, raised(ahead), updated);
      const double gain = maximise(updated);
      const StepValues logs = regression_.logs(fit_.mean);
      double agreement = 0;
      for (std::size_t k = 0; k < logs.size(); ++k)
        agreement += tallies().events[k] * (logs[k] - ahead[k]) * (logs[k] - last_logs[k]);
      streak = agreement > 0 ? streak + 1 : 0;

      const double enough =
          least_gain * (1 + network_.fitted_steps / 1000.0) * (effort == Effort::full ? 1 : 5);
      if (round > learning_rounds + 2 * rounds_per_update && gain < enough)
        return gain < 0 ? Termination::stalled : Termination::converged;
      if ((round + 1) % rounds_per_update == 0 && round < learning_rounds + rounds_per_update)
        update_variances(round < learning_rounds);
    }
    return Termination::out_of_rounds;
  }

  void finish(const Context& context) {
    fit_.tallies = likelihood_.at(context, logs(), false, true);
    large_.add_to(logs(), fit_.tallies);
    update_variances(false);
  }

 private:
  [[nodiscard]] const Tallies& tallies() const { return fit_.tallies; }

  void expect(const Context& context, const StepValues& logs, bool replan) {
    fit_.tallies = likelihood_.at(context, logs, replan);
    large_.add_to(logs, fit_.tallies);
    likelihood_.update_shares();
  }

  // A constant's mean is above that of its logarithm by half the variance. Fitting the means to the
  // events (the variational approximation) keeps a step that no run shows well below one event,
  // where the posterior's mode would be near one.
  [[nodiscard]] StepValues raised(StepValues logs) const {
    for (std::size_t k = 0; k < logs.size(); ++k) logs[k] += raises_[k];
    return logs;
  }

  [[nodiscard]] double height(const StepCoefficients& point) const {
    const StepValues logs = raised(regression_.logs(point));
    double sum = regression_.log_prior(point);
    for (std::size_t k = 0; k < logs.size(); ++k)
      sum += tallies().events[k] * logs[k] - expected_events(tallies().exposures[k], logs[k]);
    return sum;
  }

  /// One Newton step for the present tallies. Returns what it gained, or -1 if it found no way up.
  double maximise(bool factorise) {
    const StepValues logs = raised(regression_.logs(fit_.mean));
    StepValues slopes(logs.size());
    StepValues information(logs.size());
    for (std::size_t k = 0; k < logs.size(); ++k) {
      const double expected = std::min(expected_events(tallies().exposures[k], logs[k]),
                                       1e3 * (tallies().events[k] + 1));
      slopes[k] = tallies().events[k] - expected;
      information[k] = std::max(expected, tallies().events[k] / 2);
    }
    if (factorise) regression_.factorise(information);
    const StepCoefficients direction = regression_.step(fit_.mean, slopes);
    const double here = height(fit_.mean);
    for (double length = 1; length > 1e-4; length /= 2) {
      StepCoefficients next = moved(fit_.mean, length, direction);
      const double gain = height(next) - here;
      if (!(gain > -1e-6)) continue;
      fit_.mean = std::move(next);
      // A short step says nothing of how near the top is.
      return std::max(0.0, gain) / length;
    }
    return factorise ? -1 : maximise(true);
  }

  void update_variances(bool learn) {
    const StepValues logs = raised(regression_.logs(fit_.mean));
    fit_.efficiencies = efficiencies_of(network_, tallies());
    StepValues information(logs.size());
    for (std::size_t k = 0; k < logs.size(); ++k) {
      information[k] = std::min(expected_events(tallies().exposures[k], logs[k]),
                                10 * (tallies().events[k] + 1)) *
                       fit_.efficiencies[k % fit_.efficiencies.size()];
    }
    regression_.factorise(information);
    const StepValues variances = regression_.log_variances(fit_.mean, learn);
    for (std::size_t k = 0; k < logs.size(); ++k)
      raises_[k] = (raises_[k] + std::min(variances[k], most_log_variance) / 2) / 2;
  }

  const StepNetwork& network_;
  StepLikelihood& likelihood_;
  const LargeWindows& large_;
  StepRegression& regression_;
  StepFit& fit_;
  Index round_ = 0;
  StepValues raises_;
};

}  // namespace

StepFit::StepFit(const Context& context, const StepNetwork& network,
                 std::vector<std::vector<double>> terms, std::span<const Id> driven)
    : prior(network, std::ssize(terms.front()), driven),
      regression(prior, network.fitted_steps, std::move(terms)) {
  const auto coefficients = static_cast<double>(prior.coefficients.size());
  context.require_memory(
      40 * coefficients * coefficients + 32 * static_cast<double>(prior.features.size()),
      "fitting the reaction model");
}

std::unique_ptr<StepFit> fit_steps(const Context& context, const StepNetwork& network,
                                   const Lineages& lineages, const Observations& observations,
                                   const LargeWindows& large,
                                   const std::vector<std::vector<double>>& terms, Effort effort,
                                   FitRecord& record) {
  StepLikelihood likelihood(network, observations, std::ssize(terms));
  auto fit = std::make_unique<StepFit>(context, network, terms, std::span<const Id>());
  std::optional<StepFitter> fitter(std::in_place, network, likelihood, large, *fit);
  fitter->start(context.part(0, 0), first_guess(network, lineages, std::ssize(terms)),
                warm_up_rounds);
  fitter->climb(context.part(0, 0.1), balance_rounds, effort);

  const StepValues logs = fitter->logs();
  const Imbalance imbalance(network, fit->tallies, logs);
  record.imbalance = lineages.timed ? imbalance.share : missing;
  if (record.is_driven()) {
    fit = std::make_unique<StepFit>(context, network, terms, imbalance.steps);
    fitter.emplace(network, likelihood, large, *fit);
    fitter->start(context.part(0.1, 0.1), logs, 1);
  }
  record.termination = fitter->climb(context.part(0.1, 1), most_rounds, effort);
  record.rounds = fitter->rounds();
  fitter->finish(context.part(1, 1));
  if (lineages.timed) {
    record.join_drift = drift_of(network, fit->tallies, false);
    record.split_drift = drift_of(network, fit->tallies, true);
  }
  return fit;
}

}  // namespace mmsm
