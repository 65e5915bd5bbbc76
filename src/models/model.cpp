#include "models/model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "models/model_units.h"

namespace mmsm {
namespace {

/// Shares the mass among the monomer states as the most concentrated runs do. With the composition
/// in the state, bound subunits count for the monomer of their type.
std::vector<double> monomer_start(const Counts& counts) {
  const StateSpace& states = counts.states;
  const std::vector<Id> monomers = states.monomers();
  if (monomers.empty()) return {};
  const Index first_type = 1 + std::ssize(states.descriptors().counts);
  const double highest = counts.highest_concentration();
  std::vector<double> start(states.count(), 0.0);
  double total = 0;
  for (const RunCounts& run : counts.runs) {
    if (counts.concentration(run) < 0.99 * highest) continue;
    for (const Census::Entry& entry : run.census.frame(0)) {
      for (const Id monomer : monomers) {
        Index share = entry.state == monomer ? 1 : 0;
        for (Index k = first_type; k < std::ssize(states[monomer]); ++k) {
          if (states[monomer][k] == 1) share = states[entry.state][k];
        }
        start[monomer] += static_cast<double>(share * entry.clusters);
        total += static_cast<double>(share * entry.clusters);
      }
    }
  }
  for (const Id monomer : monomers) {
    start[monomer] =
        total > 0 ? start[monomer] / total : 1.0 / static_cast<double>(monomers.size());
  }
  return start;
}

}  // namespace

double Snapshot::total() const { return std::accumulate(mass.begin(), mass.end(), 0.0); }

std::vector<double> Snapshot::fractions() const {
  std::vector<double> shares = mass;
  const double sum = total();
  for (double& share : shares) share /= sum;
  return shares;
}

void Coverage::add(const Step& step, double steps) {
  borrowed_mass = std::max(borrowed_mass, step.borrowed_mass);
  stuck_mass = std::max(stuck_mass, step.stuck_mass);
  borrowed_flow += step.borrowed_flow * steps;
}

const char* name_of(Estimator estimator) {
  constexpr std::array names{"binned", "mass-action", "elementary", "reactions", "given"};
  return names.at(static_cast<std::size_t>(estimator));
}

const Counts& Model::counts(std::string_view purpose) const {
  if (!basis_.counts) {
    fail(Fault::bad_argument, "{} needs counts, but this model was made from {}", purpose,
         discrete() ? "matrices" : "a table of rate constants");
  }
  return *basis_.counts;
}

bool ModelBasis::outgrows_own_sizes() const {
  return appearance && std::any_of(appearance->mass.begin() + states->first_class(),
                                   appearance->mass.end(), [](double mass) { return mass > 0; });
}

double ModelBasis::reference_concentration() const {
  const bool own_units = counts && !counts->has_volumes();
  return own_units || std::isnan(options.concentration) ? 1 : options.concentration;
}

Table Model::summary() const {
  const Counts* const data = basis_.counts.get();
  const Id target = data != nullptr ? largest_populated_state(data->states, data->mean_mass()) : -1;
  Table table = Table::record({
      {"estimator", std::string(name_of(options().estimator))},
      {"states", states().count()},
      {"largest_size", states().largest_size()},
      {"target", target < 0 ? std::string() : data->states.label(target)},
      {"runs", data != nullptr ? std::ssize(data->runs) : 0},
      {"windows", data != nullptr ? data->windows() : 0},
      {"lag", basis_.step_frames()},
      {"lag_time", basis_.lag_time},
      {"concentration", options().concentration},
      {"prune", options().prune},
  });
  table.add_columns(own_summary());
  table.add_columns(Table::record({{"counted_lag", data != nullptr ? data->lag : 1},
                                   {"bridge", basis_.bridge()},
                                   {"counted_bridge", data != nullptr ? data->bridge : 0}}));
  if (states().has_classes())
    table.add_column("size_classes", Table::Integers{states().count() - states().first_class()});
  if (const auto& fit = basis_.fit) {
    Index fresh = 0;
    for (Id state = 0; state < states().count(); ++state) fresh += states().is_fresh(state) ? 1 : 0;
    table.add_columns(Table::record({{"contact", fit->persistence.contact},
                                     {"touching", fit->touching},
                                     {"fresh_states", fresh},
                                     {"size_limit", std::string(name_of(fit->size_limit))},
                                     {"fit", std::string(name_of(fit->termination))},
                                     {"rounds", fit->rounds}}));
  }
  if (!std::isnan(basis_.step_seconds()))
    table.add_column("lag_seconds", Table::Reals{basis_.step_seconds()});
  if (!std::isnan(basis_.total_molar()))
    table.add_column("molar", Table::Reals{basis_.total_molar()});
  return table;
}

ModelBasis basis_from(const std::shared_ptr<const Counts>& counts, BuildOptions options) {
  settle_units(options, counts.get());
  if (std::isnan(options.concentration) && counts->has_volumes()) {
    options.concentration = counts->highest_concentration();
  }
  const std::shared_ptr<const StateSpace> states(counts, &counts->states);
  ModelBasis basis{states, counts, std::move(options), counts->lag_time, monomer_start(*counts)};
  basis.appearance = bridged_appearance(counts);
  basis.lag_time /= basis.steps_per_lag();
  basis.parameters = varied_parameters(basis.options.vary, counts->infos());
  basis.parameters.set(basis.options.set);
  return basis;
}

}  // namespace mmsm
