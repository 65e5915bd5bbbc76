#include "models/reactions/fitted/likelihood.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/parallel.h"

namespace mmsm {
namespace {

/// A change that no chain of steps explains must not decide the fit.
constexpr double least_chance = 1e-12;
/// Per lag. Frames cannot tell a faster state from one this fast, and it would only cost jumps.
constexpr double fastest_exit = 30;
constexpr double fastest_join = 500;

}  // namespace

StepLikelihood::StepLikelihood(const StepNetwork& network, const Observations& observations,
                               Index settings)
    : network_(network), observations_(observations), settings_(settings) {
  std::vector<Triplet> entries;
  for (Id r = 0; r < network.fitted_steps; ++r) {
    const auto& [guest, host, product, share, returns] = network.steps[r];
    if (!network.is_followed(host)) continue;
    const bool equals =
        guest >= 0 && guest != host && network.group(guest).makeup == network.group(host).makeup;
    moves_.push_back({r, host, guest, equals ? 0.5 : 1});
    if (equals) moves_.push_back({r, guest, host, 0.5});
    for (const Move& move : std::span(moves_).last(equals ? 2 : 1)) {
      entries.push_back({move.from, product, 0});
      if (returns) entries.push_back({product, move.from, 0});
    }
  }
  Part blank{{}, {}, {}, {network.fitted_states, entries}, {}};
  for (Move& move : moves_) {
    const Id product = network.steps[move.step].product;
    move.forward_entry = static_cast<Id>(blank.rates.position(move.from, product));
    if (network.steps[move.step].returns)
      move.backward_entry = static_cast<Id>(blank.rates.position(product, move.from));
  }
  for (Id state = 0; state < network.fitted_states; ++state)
    blank.shares.push_back(network.has_twin(state) ? 0.5 : 1);
  for (Id group = 0; group < std::ssize(network.grouping.groups); ++group)
    fresh_at_first_.insert(fresh_at_first_.end(), 2, network.states_in(group) > 1 ? 0.5 : 0);

  parts_.assign(observations.environments.size(), blank);
  std::map<std::pair<Id, Id>, std::vector<Id>> cells;
  for (Id c = 0; c < std::ssize(observations.cells); ++c) {
    const ObservedChange& cell = observations.cells[c];
    if (cell.half < 0) cells[{cell.environment, cell.from}].push_back(c);
  }
  for (const auto& [key, of_start] : cells) {
    Row row{network.first_states[key.second], of_start};
    for (const Id c : of_start) {
      const Id to = observations.cells[c].to;
      for (Id k = 0; k < network.states_in(to); ++k)
        row.ends.push_back(network.first_states[to] + k);
    }
    for (; row.state < network.first_states[key.second + 1]; ++row.state)
      parts_[key.first].rows.push_back(row);
  }
  for (Index e = 0; e < std::ssize(parts_); ++e) {
    const std::size_t stride = 8 * parts_[e].rows.size() > cells.size() ? 4 : 1;
    for (std::size_t first = 0; first < stride; ++first) slices_.push_back({e, first, stride});
  }
}

double StepLikelihood::partners_of(Index environment, const Move& move) const {
  if (move.partner < 0) return 1;
  const Index place = Index{network_.group_of_state[move.from]} * observations_.guests +
                      observations_.guest_places[network_.group_of_state[move.partner]];
  return move.weight * observations_.environments[environment].partners[place] *
         parts_[environment].shares[move.partner];
}

// Both directions are slowed alike, which keeps the equilibrium.
std::vector<double> StepLikelihood::slowing(const StepValues& constants) const {
  const Id steps = network_.fitted_steps;
  std::vector<double> exits(settings_ * network_.fitted_states, 0.0);
  std::vector<double> factors(constants.size());
  for (const bool summed : {false, true}) {
    for (Index setting = 0; setting < settings_; ++setting) {
      for (Id r = 0; r < steps; ++r) {
        const Index place = place_of(setting, steps, r, false);
        double& exit = exits[setting * network_.fitted_states + network_.steps[r].product];
        if (!summed && network_.steps[r].returns) exit += constants[place + 1];
        const double fastest = network_.steps[r].rearranges() ? fastest_exit : fastest_join;
        factors[place] = factors[place + 1] =
            1 / std::max({1.0, exit / fastest_exit, constants[place] / fastest});
      }
    }
  }
  return factors;
}

void StepLikelihood::set_rates(Index environment, const StepValues& constants) {
  Part& part = parts_[environment];
  const double* const of_setting = &constants[place_of(
      observations_.environments[environment].setting, network_.fitted_steps, 0, false)];
  const std::span<SparseMatrix::Entry> entries = part.rates.entries();
  for (SparseMatrix::Entry& entry : entries) entry.value = 0;
  for (const Move& move : moves_) {
    entries[move.forward_entry].value += of_setting[2 * move.step] * partners_of(environment, move);
    if (move.backward_entry >= 0)
      entries[move.backward_entry].value += of_setting[2 * move.step + 1] * move.weight;
  }
  part.exits.clear();
  for (Id state = 0; state < part.rates.size(); ++state)
    part.exits.push_back(part.rates.row_sum(state));
}

void StepLikelihood::find_chances(const Slice& slice, bool replan,
                                  std::vector<CellValues>& chances) {
  Part& part = parts_[slice.environment];
  for (std::size_t place = slice.first; place < part.rows.size(); place += slice.stride) {
    Row& row = part.rows[place];
    if (replan || !row.chain) {
      // What is left out would have happened in a tenth of one of the group's windows.
      const double least = std::min(1e-3, 0.1 / (network_.group(row.state).windows + 1));
      row.chain.emplace(part.rates, part.exits, row.state, row.ends, least);
    }
    const std::vector<double> found = row.chain->chances(part.rates, part.exits);
    auto next = found.begin();
    for (const Id cell : row.cells) {
      for (Id k = 0; k < network_.states_in(observations_.cells[cell].to); ++k)
        chances[cell][(network_.states.is_fresh(row.state) ? 2 : 0) + k] = *next++ + least_chance;
    }
  }
}

void StepLikelihood::expect(Slice& slice, const std::vector<CellValues>& slopes) const {
  const Part& part = parts_[slice.environment];
  slice.taken.assign(part.rates.stored(), 0.0);
  slice.times.assign(network_.fitted_states, 0.0);
  std::vector<double> weights;
  for (std::size_t place = slice.first; place < part.rows.size(); place += slice.stride) {
    const Row& row = part.rows[place];
    weights.clear();
    for (const Id cell : row.cells) {
      for (Id k = 0; k < network_.states_in(observations_.cells[cell].to); ++k)
        weights.push_back(slopes[cell][(network_.states.is_fresh(row.state) ? 2 : 0) + k]);
    }
    row.chain.value().add_expected(part.rates, part.exits, weights, slice.taken, slice.times);
  }
}

std::array<StepValues, 2> StepLikelihood::tally(Index environment, const StepValues& constants) {
  Part& part = parts_[environment];
  std::vector<double> taken(part.rates.stored(), 0.0);
  part.times.assign(network_.fitted_states, 0.0);
  for (const Slice& slice : slices_) {
    if (slice.environment != environment) continue;
    std::ranges::transform(taken, slice.taken, taken.begin(), std::plus());
    std::ranges::transform(part.times, slice.times, part.times.begin(), std::plus());
  }

  const double* const of_setting = &constants[place_of(
      observations_.environments[environment].setting, network_.fitted_steps, 0, false)];
  StepValues events(2 * Index{network_.fitted_steps}, 0.0);
  StepValues exposures = events;
  for (const Move& move : moves_) {
    const Index place = 2 * Index{move.step};
    const double partners = partners_of(environment, move);
    events[place] += of_setting[place] * partners * taken[move.forward_entry];
    exposures[place] += partners * part.times[move.from];
    if (move.backward_entry < 0) continue;
    events[place + 1] += of_setting[place + 1] * move.weight * taken[move.backward_entry];
    exposures[place + 1] += move.weight * part.times[network_.steps[move.step].product];
  }
  return {std::move(events), std::move(exposures)};
}

Tallies StepLikelihood::at(const Context& context, const StepValues& logs, bool replan,
                           bool by_visit) {
  if (std::ranges::any_of(logs, [](double value) { return std::isnan(value); }))
    fail(Fault::numerical, "the fit of the reaction model led to a rate that is not a number");
  StepValues constants;
  constants.reserve(logs.size());
  for (const double value : logs) constants.push_back(std::exp(std::clamp(value, -200.0, 200.0)));
  const std::vector<double> factors = slowing(constants);
  for (std::size_t k = 0; k < constants.size(); ++k) constants[k] *= factors[k];

  const Index count = std::ssize(parts_);
  std::vector<CellValues> chances(observations_.cells.size());
  const auto for_each = [&](Index tasks, const auto& task) {
    parallel_for(context, "fitting", tasks, [&](Index k, const Context&) { task(k); });
  };
  for_each(count, [&](Index e) { set_rates(e, constants); });
  for_each(std::ssize(slices_), [&](Index k) { find_chances(slices_[k], replan, chances); });
  ChainSums sums(observations_, std::move(chances), fresh_at_first_, by_visit);
  firsts_ = std::move(sums.firsts);
  std::vector<std::array<StepValues, 2>> by_environment(count);
  for_each(std::ssize(slices_), [&](Index k) { expect(slices_[k], sums.slopes); });
  for_each(count, [&](Index e) { by_environment[e] = tally(e, constants); });

  const StepValues zeros(logs.size(), 0.0);
  Tallies all{sums.log_likelihood,
              zeros,
              zeros,
              zeros,
              zeros,
              std::vector<double>(network_.fitted_states, 0.0),
              std::move(sums.fresh_windows)};
  for (Index e = 0; e < count; ++e) {
    const Environment& environment = observations_.environments[e];
    const Index first = place_of(environment.setting, network_.fitted_steps, 0, false);
    const auto& [events, exposures] = by_environment[e];
    for (Index k = 0; k < std::ssize(events); ++k) {
      all.events[first + k] += events[k];
      all.exposures[first + k] += exposures[k] * factors[first + k];
      if (!environment.late) continue;
      all.late_events[first + k] += events[k];
      all.late_exposures[first + k] += exposures[k] * factors[first + k];
    }
    for (Id state = 0; state < network_.fitted_states; ++state)
      all.times[state] += parts_[e].times[state];
  }
  return all;
}

void StepLikelihood::update_shares() {
  for (Id fresh = 0; fresh < network_.fitted_states; ++fresh) {
    if (!network_.states.is_fresh(fresh)) continue;
    for (const Id inherited : {0, 1}) {
      const Id kind = 2 * network_.group_of_state[fresh] + inherited;
      const auto [settled_first, fresh_first] = firsts_[kind];
      fresh_at_first_[kind] = (fresh_first + 1) / (settled_first + fresh_first + 2);
    }
    double fresh_time = 1e-3;
    double time = 2e-3;
    for (const Part& part : parts_) {
      fresh_time += part.times[fresh];
      time += part.times[fresh - 1] + part.times[fresh];
    }
    for (Part& part : parts_) {
      part.shares[fresh] =
          (part.times[fresh] + fresh_time / time) / (part.times[fresh - 1] + part.times[fresh] + 1);
      part.shares[fresh - 1] = 1 - part.shares[fresh];
    }
  }
}

}  // namespace mmsm
