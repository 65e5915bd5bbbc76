#include "selection/lag_tests.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/parallel.h"
#include "linalg/spectrum.h"
#include "models/binned/binned_estimator.h"
#include "selection/size_retention.h"

namespace mmsm {
namespace {

constexpr Index slowest_kept = 3;
/// A slow timescale may change by this factor when the lag doubles.
constexpr double plateau = 1.25;

struct AtLag {
  Index lag;
  /// By bin.
  std::map<Index, Regime> regimes;
  std::map<Index, std::vector<double>> times;
  std::map<Index, double> windows;
};

AtLag at_lag(const Context& context, const ModelBasis& binned, const History& history, Index lag) {
  const Context quiet = context.quiet();
  const bool counted = lag == binned.counts->lag && binned.counts->history() == history &&
                       binned.counts->bridge == 0 && binned.counts->pooled_bonds.empty();
  const auto counts =
      counted ? binned.counts
              : std::make_shared<const Counts>(count(quiet, history, lag, Tallied::transitions));
  BuildOptions options = binned.options;
  options.prune = 1;
  const auto model = estimate_binned(quiet, basis_from(counts, options));
  AtLag result{lag, {}, {}, {}};
  std::vector<Regime> regimes = model->regimes(quiet, Regime::Use::equilibrium);
  std::vector<std::vector<double>> times(regimes.size());
  parallel_for(quiet.part(1, 1), "validating", std::ssize(regimes),
               [&](Index k, const Context& inner) {
                 times[k] = relaxation_times(inner, regimes[k].matrix, 0, slowest_kept);
               });
  for (std::size_t k = 0; k < regimes.size(); ++k) {
    Regime& regime = regimes[k];
    for (const double steps : times[k])
      result.times[regime.bin].push_back(steps * counts->lag_time);
    result.windows[regime.bin] = model->bins()[regime.bin].windows;
    regime.matrix = model->bins()[regime.bin].matrix;
    result.regimes[regime.bin] = std::move(regime);
  }
  return result;
}

/// The median factor by which the two slowest timescales differ between two lags, per doubling.
double drift(const AtLag& shorter, const AtLag& longer) {
  std::vector<double> changes;
  for (const auto& [bin, times] : shorter.times) {
    const auto other = longer.times.find(bin);
    for (std::size_t rank = 0;
         other != longer.times.end() &&
         rank < std::min({times.size(), other->second.size(), std::size_t{2}});
         ++rank) {
      changes.push_back(std::abs(std::log(other->second[rank] / times[rank])));
    }
  }
  if (changes.empty()) return missing;
  std::sort(changes.begin(), changes.end());
  return std::exp(changes[changes.size() / 2] /
                  std::log2(static_cast<double>(longer.lag) / static_cast<double>(shorter.lag)));
}

/// Adds the rows of one bin and one multiple of the lag. Returns the largest gap that noise does
/// not explain.
double add_chapman_kolmogorov(const StateSpace& states, const Regime& single, const Regime& direct,
                              Index multiple, Index lag, Table& table) {
  std::map<Id, std::vector<SparseMatrix::Entry>> starts;
  for (Id state = 0; state < states.count(); ++state) {
    if (direct.mass[state] > 0)
      starts[states.size_of(state)].push_back({state, direct.mass[state]});
  }
  SizeRetention at_once(states, direct.matrix, 1);
  SizeRetention by_steps(states, single.matrix, multiple);
  double worst = 0;
  for (const auto& [size, start] : starts) {
    double share = 0;
    for (const SparseMatrix::Entry& entry : start) share += entry.value;
    // Windows overlap, so only one in `lag` is independent.
    const double samples = share * direct.weight / size / static_cast<double>(lag);
    if (samples < 10) continue;
    const double observed = at_once.retained(start) / share;
    const double predicted = by_steps.retained(start) / share;
    const double error = std::sqrt(std::max(observed * (1 - observed), 1 / samples) / samples);
    table.add_row({single.bin, size, lag, predicted, observed, error});
    worst = std::max(worst, std::abs(predicted - observed) - 2 * error);
  }
  return worst;
}

}  // namespace

LagTests test_lags(const Context& context, const ModelBasis& binned, const History& history,
                   Index most_lag) {
  const Index model_lag = binned.counts->lag;
  std::vector<Index> lags;
  for (Index lag = 1; lag < model_lag; lag *= 2) lags.push_back(lag);
  const Index own_place = std::ssize(lags);
  for (Index lag = model_lag; lag == model_lag || lag <= most_lag; lag *= 2) lags.push_back(lag);
  const StateSpace states = united_states(history).states;

  LagTests tests{{{"bin", Table::Integers{}},
                  {"lag", Table::Integers{}},
                  {"rank", Table::Integers{}},
                  {"timescale", Table::Reals{}}},
                 {{"bin", Table::Integers{}},
                  {"size", Table::Integers{}},
                  {"lag", Table::Integers{}},
                  {"predicted", Table::Reals{}},
                  {"observed", Table::Reals{}},
                  {"error", Table::Reals{}}},
                 {},
                 model_lag};
  std::vector<AtLag> all;
  for (const Index lag : lags) {
    all.push_back(
        at_lag(context.part_of(std::ssize(all), 1, std::ssize(lags)), binned, history, lag));
    for (const auto& [bin, times] : all.back().times) {
      for (Index rank = 0; rank < std::ssize(times); ++rank)
        tests.timescales.add_row({bin, lag, rank + 1, times[rank]});
    }
  }
  if (own_place + 1 == std::ssize(all)) return tests;

  Check markov{"chapman_kolmogorov", 0, 0.15, ""};
  for (Index k = own_place + 1; k < std::min(std::ssize(all), own_place + 3); ++k) {
    for (const auto& [bin, direct] : all[k].regimes) {
      const auto single = all[own_place].regimes.find(bin);
      if (single == all[own_place].regimes.end()) continue;
      markov.value = std::max(
          markov.value, add_chapman_kolmogorov(states, single->second, direct, lags[k] / model_lag,
                                               lags[k], tests.chapman_kolmogorov));
    }
  }
  if (markov.value > markov.limit) {
    markov.problem = fmt::format(
        "clusters remember more than their state: over a few lags, the model's chance to "
        "keep a size is off by {:.2f} beyond noise; try a longer lag, or a second cutoff on the "
        "bonds",
        markov.value);
  }
  Check settled{"timescales", drift(all[own_place], all[own_place + 1]), plateau, ""};
  if (settled.value > plateau) {
    double least = settled.value;
    for (Index k = own_place + 1; k + 1 < std::ssize(all) && least > plateau; ++k) {
      if (!(drift(all[k], all[k + 1]) < least)) continue;
      least = drift(all[k], all[k + 1]);
      tests.suggested_lag = lags[k];
    }
    settled.problem = fmt::format(
        "the slow timescales change {:.2f}-fold when the lag doubles, so the lag is too short "
        "or slow events are too few",
        settled.value);
  }
  tests.checks = {settled, markov};
  return tests;
}

}  // namespace mmsm
