#include "free_energy/free_energy.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "core/text.h"
#include "free_energy/regimes.h"
#include "models/reactions/mass_action_model.h"
#include "models/sampling.h"

namespace mmsm {
namespace {

double total_concentration(const Model& model, double given) {
  const double stated = model.options().concentration;
  if (std::isnan(stated) && std::isnan(given)) {
    fail(Fault::bad_argument,
         "free energies need the total concentration, and this model's runs have no volume; give "
         "`total_concentration`, or volumes in a manifest");
  }
  if (std::abs(given / stated - 1) > 1e-3) {
    fail(Fault::bad_argument, "the total concentration given is {}, but the model's is {}", given,
         stated);
  }
  return std::isnan(stated) ? given : stated;
}

Table regime_columns() {
  return {{"bin", Table::Integers{}}, {"monomer_fraction", Table::Reals{}}};
}

}  // namespace

FreeEnergy::FreeEnergy(const Context& context, std::shared_ptr<const Model> model,
                       FreeEnergyOptions options)
    : model_(std::move(model)), options_(options) {
  require_positive(options.standard_concentration, "the standard concentration");
  const double concentration = total_concentration(*model_, options.total_concentration);
  const EquilibriumRegimes source(context.part(0, 0.5), *model_);
  const std::vector<Regime>& regimes = source.regimes;
  errors_ = source.errors;
  makeup_errors_ = source.makeup_errors;
  profiles_.resize(regimes.size());
  parallel_for(
      context.part(0.5, 1), "free energy", std::ssize(regimes), [&](Index i, const Context& inner) {
        profiles_[i] =
            profile_of(inner, model_->states(), regimes[i], concentration, options.convention);
      });
  trusted_up_to_ = largest_trusted_size(source.mismatches);
  warn(context);
}

double FreeEnergy::helmholtz(Id size, double log_constant) const {
  return -log_constant - (size - 1) * std::log(options_.standard_concentration);
}

Moments FreeEnergy::size_average(Id size) const {
  Moments average;
  for (const Profile& profile : profiles_) {
    const double value = profile.log_size_constants[size];
    if (!std::isnan(value)) average.add(value, profile.size_weights[size]);
  }
  return average;
}

Moments FreeEnergy::state_average(Id state) const {
  Moments average;
  for (const Profile& profile : profiles_) {
    if (!std::isnan(profile.log_constants[state]))
      average.add(profile.log_constants[state], profile.weights[state]);
  }
  return average;
}

Id FreeEnergy::largest_trusted_size(const std::vector<std::vector<double>>& mismatches) const {
  Id trusted = 1;
  for (Id size = 2; size <= model_->states().largest_size(); ++size) {
    const Moments average = size_average(size);
    if (average.count() == 0) continue;
    Moments bias;
    Moments mismatch;
    for (std::size_t i = 0; i < profiles_.size(); ++i) {
      const Profile& profile = profiles_[i];
      if (std::isnan(profile.log_size_constants[size])) continue;
      bias.add(std::min(profile.bias[size], 10.0), profile.size_weights[size]);
      mismatch.add(std::clamp(mismatches[i][size], -10.0, 10.0), profile.size_weights[size]);
    }
    if (bias.mean() > tolerated_bias || std::abs(mismatch.mean()) > tolerated_bias ||
        errors_[size] > tolerated_noise || average.spread() > tolerated_spread)
      break;
    trusted = size;
  }
  return trusted;
}

void FreeEnergy::warn(const Context& context) const {
  const StateSpace& space = model_->states();
  std::vector<Id> absent;
  for (Id state = 0; state < space.first_class(); ++state) {
    const auto keeps = [&](const Profile& profile) {
      return profile.log_stationary[state] > -infinity;
    };
    if (std::none_of(profiles_.begin(), profiles_.end(), keeps)) absent.push_back(state);
  }
  if (const auto& counts = model_->basis().counts;
      counts && !absent.empty() && context.on_message) {
    const std::vector<double> mass = mean_mass(model_->basis());
    std::ranges::stable_sort(absent, [&](Id a, Id b) { return mass[a] > mass[b]; });
    std::erase_if(absent, [&](Id state) { return mass[state] == 0; });
  }
  if (!absent.empty()) {
    context.warn(
        "these states have no free energy, as the {} show no way both to them from the "
        "monomer and back: {}",
        model_->basis().counts ? "runs" : "reactions", space.labels(absent));
  }
  for (const Profile& profile : profiles_) {
    std::vector<Id> full;
    for (const auto& [state, mass] : profile.removed) {
      if (mass > 0.01) full.push_back(state);
    }
    if (full.empty()) continue;
    context.warn(
        "at monomer fraction {:.3g}, these states hold over 1% of the mass but are "
        "absorbing or cut off, and were removed: {}",
        profile.fraction, space.labels(full));
  }
}

Table FreeEnergy::sizes() const {
  Table table{{"size", Table::Integers{}},      {"helmholtz", Table::Reals{}},
              {"spread", Table::Reals{}},       {"trusted", Table::Integers{}},
              {"log_constant", Table::Reals{}}, {"error", Table::Reals{}}};
  for (Id size = 1; size <= model_->states().largest_size(); ++size) {
    const Moments average = size_average(size);
    if (average.count() == 0) continue;
    table.add_row({size, helmholtz(size, average.mean()), average.spread(),
                   size <= trusted_up_to_ ? 1 : 0, average.mean(), errors_[size]});
  }
  return table;
}

Table FreeEnergy::states() const {
  const StateSpace& space = model_->states();
  Table table{{"state", Table::Texts{}},      {"size", Table::Integers{}},
              {"helmholtz", Table::Reals{}},  {"spread", Table::Reals{}},
              {"trusted", Table::Integers{}}, {"log_constant", Table::Reals{}}};
  // A state of a trusted size can still be too rare itself.
  const auto& counts = model_->basis().counts;
  std::vector<double> exits(space.count(), counts ? 0 : infinity);
  const auto& fit = model_->basis().fit;
  for (const Reaction& reaction :
       fit ? as_mass_action(*model_, "").reactions() : std::vector<Reaction>()) {
    if (reaction.reactants.size() == 1)
      exits[reaction.reactants.front()] += 2 * reaction.events * static_cast<double>(counts->lag);
  }
  for (std::size_t run = 0; counts && !fit && run < counts->runs.size(); ++run) {
    for (const Transition& t : counts->runs[run].transitions) {
      if (t.from != t.to) exits[t.from] += static_cast<double>(t.events);
    }
  }
  for (Id state = 0; state < space.count(); ++state) {
    const Moments average = state_average(state);
    if (average.count() == 0) continue;
    const Id size = space.size_of(state);
    const bool trusted =
        size <= trusted_up_to_ && average.spread() <= tolerated_spread &&
        (size == 1 ||
         std::sqrt(2 / separate_events(exits[state], counts ? counts->lag : 1)) <= tolerated_noise);
    table.add_row({space.label(state), size, helmholtz(size, average.mean()), average.spread(),
                   trusted ? 1 : 0, average.mean()});
  }
  return table;
}

Table FreeEnergy::grand(double monomer_concentration) const {
  require_positive(monomer_concentration, "the monomer concentration");
  Table table{{"size", Table::Integers{}},
              {"grand", Table::Reals{}},
              {"trusted", Table::Integers{}},
              {"error", Table::Reals{}}};
  for (Id size = 1; size <= model_->states().largest_size(); ++size) {
    const Moments average = size_average(size);
    if (average.count() == 0) continue;
    table.add_row({size, -average.mean() - (size - 1) * std::log(monomer_concentration),
                   size <= trusted_up_to_ ? 1 : 0, errors_[size]});
  }
  return table;
}

Table FreeEnergy::bin_sizes() const {
  Table table = regime_columns();
  table.add_columns({{"size", Table::Integers{}},
                     {"helmholtz", Table::Reals{}},
                     {"log_constant", Table::Reals{}},
                     {"bias", Table::Reals{}}});
  for (const Profile& profile : profiles_) {
    for (Id size = 1; size <= model_->states().largest_size(); ++size) {
      const double value = profile.log_size_constants[size];
      if (!std::isnan(value))
        table.add_row({profile.bin, profile.fraction, size, helmholtz(size, value), value,
                       profile.bias[size]});
    }
  }
  return table;
}

Table FreeEnergy::bin_states() const {
  const StateSpace& space = model_->states();
  Table table = regime_columns();
  table.add_columns({{"state", Table::Texts{}},
                     {"size", Table::Integers{}},
                     {"stationary", Table::Reals{}},
                     {"helmholtz", Table::Reals{}}});
  for (const Profile& profile : profiles_) {
    for (Id state = 0; state < space.count(); ++state) {
      if (profile.log_stationary[state] == -infinity) continue;
      table.add_row({profile.bin, profile.fraction, space.label(state), space.size_of(state),
                     std::exp(profile.log_stationary[state]),
                     helmholtz(space.size_of(state), profile.log_constants[state])});
    }
  }
  return table;
}

Table FreeEnergy::removed() const {
  const StateSpace& space = model_->states();
  Table table = regime_columns();
  table.add_columns(
      {{"state", Table::Texts{}}, {"size", Table::Integers{}}, {"mass", Table::Reals{}}});
  for (const Profile& profile : profiles_) {
    for (const auto& [state, mass] : profile.removed) {
      table.add_row(
          {profile.bin, profile.fraction, space.label(state), space.size_of(state), mass});
    }
  }
  return table;
}

}  // namespace mmsm
