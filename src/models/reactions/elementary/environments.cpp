#include "models/reactions/elementary/environments.h"

#include <cmath>
#include <map>

namespace mmsm {

std::vector<SubunitMove> subunit_moves(const ElementaryNetwork& network) {
  std::vector<SubunitMove> moves;
  const auto steps = std::span(network.steps).first(network.fitted_steps);
  for (const ElementaryStep& step : steps)
    moves.insert(moves.end(), {{step.small, step.joined}, {step.large, step.joined}});
  for (const ElementaryStep& step : steps)
    moves.insert(moves.end(), {{step.joined, step.small}, {step.joined, step.large}});
  return moves;
}

EnvironmentLedger::EnvironmentLedger(const Counts& counts, const ElementaryNetwork& network,
                                     double reference, bool by_age)
    : network_(network) {
  // Each environment costs a dense exponential, so large networks get fewer.
  const double ratio = network.fitted_sizes > 100 ? 1.7 : 1.3;
  std::map<std::pair<Id, Index>, std::vector<Period>> sorted;
  for (Index run = 0; run < std::ssize(counts.runs); ++run) {
    const double box = counts.volume(counts.runs[run]) * reference;
    std::vector<Period> periods = periods_of(counts, run, box);
    for (Id period = 0; period < std::ssize(periods); ++period) {
      Period& own = periods[period];
      if (own.box == 0) continue;
      // A few monomers more or less make no other environment.
      const double monomers = own.clusters[0] / own.box + 10 / box;
      const auto level = static_cast<Index>(std::floor(std::log(monomers) / std::log(ratio)));
      sorted[{by_age ? period / 2 : 0, level}].push_back(std::move(own));
    }
  }
  for (auto& entry : sorted) {
    for (Period& period : entry.second) periods_.push_back(std::move(period));
    ends_.push_back(periods_.size());
  }
}

std::vector<EnvironmentLedger::Period> EnvironmentLedger::periods_of(const Counts& counts,
                                                                     Index run, double box) const {
  const RunCounts& own = counts.runs[run];
  std::vector<Period> periods(period_of(own.info.frames) + 1);
  for (Period& period : periods) {
    period.run = run;
    period.clusters.zeros(network_.fitted_sizes);
    period.pairs.zeros(network_.fitted_steps);
  }
  arma::vec present(network_.fitted_sizes);
  own.for_each_window(counts.lag, [&](Index frame) {
    Period& period = periods[period_of(frame)];
    present.zeros();
    for (const Census::Entry& entry : own.census.frame(frame))
      present[network_.place_of(counts.states.size_of(entry.state))] += entry.clusters;
    period.clusters += present;
    for (Id k = 0; k < network_.fitted_steps; ++k) {
      const ElementaryStep& step = network_.steps[k];
      period.pairs[k] +=
          present[step.small] * (present[step.large] - (step.small == step.large ? 1 : 0)) / box;
    }
    period.box += box;
    period.time += box * (static_cast<double>(frame) + static_cast<double>(counts.lag) / 2);
  });
  for (const SizeChange& change : own.size_changes) {
    periods[change.period].changes.push_back({network_.place_of(change.from),
                                              network_.place_of(change.to),
                                              static_cast<double>(change.subunits)});
  }
  return periods;
}

Environment EnvironmentLedger::sum(std::span<const Period> periods, RunWeights weights) const {
  const Id size_count = network_.fitted_sizes;
  const Id step_count = network_.fitted_steps;
  Environment result{arma::mat(size_count, size_count, arma::fill::zeros), {}, 0};
  arma::vec clusters(size_count, arma::fill::zeros);
  arma::vec pairs(step_count, arma::fill::zeros);
  double box = 0;
  for (const Period& period : periods) {
    const double weight = weight_of(weights, period.run);
    clusters += weight * period.clusters;
    pairs += weight * period.pairs;
    box += weight * period.box;
    result.time += weight * period.time;
    for (const auto& [from, to, subunits] : period.changes)
      result.flows(from, to) += weight * subunits;
  }
  if (box == 0) return {};
  result.time /= box;
  arma::vec sizes(size_count);
  for (Id i = 0; i < size_count; ++i) sizes[i] = network_.sizes[i].size;
  result.flows.diag() =
      arma::clamp(clusters % sizes - arma::sum(result.flows, 1), 0, infinity).eval();
  // A partner that is being used up is scarcer in the middle of a window than at its start.
  const arma::vec later = arma::sum(result.flows, 0).t() / sizes;
  const arma::vec midway = (clusters + later + 10) / (2 * clusters + 10);

  result.factors.set_size(4 * step_count);
  for (Id k = 0; k < step_count; ++k) {
    const ElementaryStep& step = network_.steps[k];
    // As the frames that held `own` had it, or for a rare size as all frames did.
    const auto met = [&](Id own, Id partner) {
      return (pairs[k] + 2 * clusters[partner] / box) / (clusters[own] + 2) * midway[partner];
    };
    result.factors[2 * k] = met(step.small, step.large);
    result.factors[2 * k + 1] = met(step.large, step.small);
    result.factors[2 * (step_count + k)] = sizes[step.small] / sizes[step.joined];
    result.factors[2 * (step_count + k) + 1] = sizes[step.large] / sizes[step.joined];
  }
  return result;
}

std::vector<Environment> EnvironmentLedger::separate(RunWeights weights) const {
  std::vector<Environment> environments;
  std::size_t begin = 0;
  for (const std::size_t end : ends_) {
    Environment own = sum(std::span(periods_).subspan(begin, end - begin), weights);
    if (!own.flows.empty()) environments.push_back(std::move(own));
    begin = end;
  }
  return environments;
}

Environment EnvironmentLedger::pooled(RunWeights weights) const { return sum(periods_, weights); }

}  // namespace mmsm
