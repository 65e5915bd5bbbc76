#include "models/reactions/mass_action_dynamics.h"

#include <algorithm>
#include <cmath>

#include "core/random.h"
#include "core/text.h"

namespace mmsm {
namespace {

std::vector<double> constants_of(const MassActionModel& model, bool shake) {
  std::vector<double> constants;
  Random random(0, 0);
  for (const Reaction& reaction : model.reactions()) {
    const double error = shake && reaction.events < MassActionDynamics::few_events
                             ? 1 / std::sqrt(reaction.events)
                             : 0;
    constants.push_back(reaction.constant() * std::exp(random.uniform() < 0.5 ? error : -error));
  }
  return constants;
}

}  // namespace

MassActionDynamics::MassActionDynamics(const MassActionModel& model, const Conditions& conditions,
                                       bool shake)
    : model_(model),
      conditions_(conditions),
      law_(model.states(), model.reactions(), constants_of(model, shake), conditions),
      order_(natural_order(model.states().count())),
      monomers_(model.states().monomers()),
      setting_(model.states().count(), 0.0),
      matrix_(law_.flow_pattern()) {
  for (Id state = 0; state < matrix_.size(); ++state) {
    if (matrix_.leaving(state) == 0) absorbing_.push_back(state);
  }
}

void MassActionDynamics::read_setting(const StateVector& mass, std::span<double> setting) const {
  for (Id state = 0; state < matrix_.size(); ++state) setting[state] = mass[state];
}

void MassActionDynamics::select(std::span<const double> setting) {
  std::copy(setting.begin(), setting.end(), setting_.begin());
  filled_ = false;
}

const SparseMatrix& MassActionDynamics::current() const {
  if (!std::exchange(filled_, true)) {
    law_.fill_transitions(setting_, matrix_);
    if (rewrite_) rewrite_(matrix_);
  }
  return matrix_;
}

void MassActionDynamics::forward(StateVector& x, StateVector& y) {
  x.arrange(order_);
  y.relabel(order_);
  current().multiply_left(x.raw(), y.raw());
}

void MassActionDynamics::backward(StateVector& x, StateVector& y) {
  x.arrange(order_);
  y.relabel(order_);
  current().multiply_right(x.raw(), y.raw());
}

SparseMatrix MassActionDynamics::graph() const {
  SparseMatrix all = law_.flow_pattern();
  if (rewrite_) rewrite_(all);
  return all;
}

std::unique_ptr<Dynamics> MassActionDynamics::rewritten(const Rewrite& rewrite) const {
  auto copy = std::make_unique<MassActionDynamics>(model_, conditions_);
  copy->order_ = order_;
  copy->rewrite_ = rewrite;
  return copy;
}

void MassActionDynamics::finish_step(Index /*step*/, const StateVector& before,
                                     StateVector& after) const {
  if (!conditions_.hold_monomers) return;
  for (const Id monomer : monomers_) after[monomer] = before[monomer];
}

void MassActionDynamics::intervene(Index step, StateVector& mass) const {
  for (const Intervention& change : conditions_.interventions) {
    if (change.step != step) continue;
    for (double& value : mass.raw()) value /= change.dilution;
    for (const Id monomer : monomers_) {
      mass[monomer] += model_.basis().start[monomer] * change.added / conditions_.concentration;
    }
  }
}

Support MassActionDynamics::support(const StateVector& mass) const {
  return {0, 0, mass.sum(absorbing_) / mass.sum()};
}

std::unique_ptr<Dynamics> MassActionDynamics::shaken() const {
  const std::vector<Reaction>& all = model_.reactions();
  if (std::none_of(all.begin(), all.end(),
                   [](const Reaction& one) { return one.events < few_events; }))
    return nullptr;
  return std::make_unique<MassActionDynamics>(model_, conditions_, true);
}

void MassActionDynamics::warn_of_rare_reactions(const Context& context, const Trust& trust) const {
  const StateSpace& states = model_.states();
  std::vector<std::pair<double, const Reaction*>> rare;
  for (const Reaction& reaction : model_.reactions()) {
    if (reaction.events >= few_events) continue;
    double flux = reaction.constant() * states.size_of(reaction.reactants.back());
    for (const Id state : reaction.reactants) {
      flux *= conditions_.concentration * trust.fragile_from.mass[state] / states.size_of(state);
    }
    rare.emplace_back(flux, &reaction);
  }
  std::stable_sort(rare.begin(), rare.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<std::string> busiest;
  for (std::size_t i = 0; i < std::min<std::size_t>(3, rare.size()); ++i) {
    busiest.push_back(
        fmt::format("{} (seen {:.0f})", rare[i].second->text(states), rare[i].second->events));
  }
  context.warn(
      "from about step {}, the prediction rests on reactions seen fewer than {} times: their "
      "errors move a yield by {:.2g}. The busiest are {}; add runs, or compare with --prune 2",
      trust.fragile_from.step, few_events, trust.fragility, listed(busiest));
}

void MassActionDynamics::warn(const Context& context, const Trust& trust,
                              const Snapshot& last) const {
  if (!trust.fragile_from.mass.empty()) warn_of_rare_reactions(context, trust);
  if (trust.stuck_mass <= 0.01) return;
  const Counts& counts = *model_.basis().counts;
  const std::vector<double> seen = counts.mean_mass();
  double subunit_lags = 0;
  for (const RunCounts& run : counts.runs) {
    subunit_lags +=
        static_cast<double>(run.info.frames) / static_cast<double>(counts.lag) * run.info.subunits;
  }
  for (const Id state : absorbing_) {
    const double watched = seen[state] * subunit_lags / model_.states().size_of(state);
    if (last.mass[state] <= 0.01 || watched > static_cast<double>(last.step)) continue;
    context.warn(
        "{} holds {:.2g} of the mass and never reacts, but it was watched for only {:.0f} "
        "steps in all; that it lasts longer is an assumption",
        model_.states().label(state), last.fractions()[state], watched);
  }
}

}  // namespace mmsm
