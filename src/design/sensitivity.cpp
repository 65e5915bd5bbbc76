#include "design/sensitivity.h"

#include <algorithm>
#include <cmath>

#include "linalg/sparse_lu.h"
#include "models/binned/binned_estimator.h"
#include "models/reactions/mass_action_model.h"

namespace mmsm {
namespace {

/// Adds `steps` times each parameter's flux times the worth of what it moves.
using Accumulate =
    std::function<void(const Dynamics&, std::span<const double> mass, std::span<const double> worth,
                       double steps, std::vector<double>& response)>;

Accumulate list_transitions(const BinnedModel& model, std::vector<Parameter>& parameters) {
  const StateSpace& states = model.states();
  const std::vector<BinCounts> counted =
      bin_counts(*model.basis().counts, model.edges(), model.basis().reference_concentration());
  std::vector<Index> offsets;
  for (Index bin = 0; bin < std::ssize(counted); ++bin) {
    offsets.push_back(std::ssize(parameters));
    for (const auto& [from, to, events] : counted[bin].events.triplets()) {
      parameters.push_back({fmt::format("{} -> {}", states.label(from), states.label(to)), bin,
                            separate_events(events, model.basis().counts->lag),
                            states.size_of(from)});
    }
  }
  return [&model, counted, offsets](const Dynamics& dynamics, std::span<const double> mass,
                                    std::span<const double> worth, double steps,
                                    std::vector<double>& response) {
    const Blend blend = dynamics.blend();
    for (const auto& [bin, weight] :
         {std::pair(blend.lower, 1 - blend.weight), std::pair(blend.upper, blend.weight)}) {
      for (Id from = 0; from < std::ssize(mass) && weight > 0; ++from) {
        // A borrowed row is as uncertain as the counts that it comes from.
        const Id source = model.bins()[bin].row_sources[from];
        if (source == Bin::no_source) continue;
        for (const auto& [to, chance] : model.bins()[bin].matrix.row(from)) {
          response[offsets[source] + counted[source].events.position(from, to)] +=
              steps * weight * mass[from] * chance * (worth[to] - worth[from]);
        }
      }
    }
  };
}

Accumulate list_reactions(const MassActionModel& model, double ratio,
                          std::vector<Parameter>& parameters) {
  const StateSpace& states = model.states();
  for (const Reaction& reaction : model.reactions()) {
    parameters.push_back(
        {reaction.text(states), -1, reaction.events, states.size_of(reaction.reactants.back())});
  }
  return [&model, &states, ratio](const Dynamics& /*dynamics*/, std::span<const double> mass,
                                  std::span<const double> worth, double steps,
                                  std::vector<double>& response) {
    for (std::size_t r = 0; r < response.size(); ++r) {
      const Reaction& reaction = model.reactions()[r];
      double rate = reaction.constant() / ratio;
      double gain = 0;
      for (const Id state : reaction.reactants) {
        rate *= ratio * mass[state] / states.size_of(state);
        gain -= states.size_of(state) * worth[state];
      }
      for (const Id state : reaction.products) gain += states.size_of(state) * worth[state];
      response[r] += steps * rate * gain;
    }
  };
}

}  // namespace

Sensitivity sensitivity_of(const Context& context, const Solution& solution,
                           const std::vector<Id>& yield_states) {
  const Model& model = *solution.model;
  const double ratio = solution.conditions.concentration;
  Sensitivity result;
  const Accumulate accumulate =
      model.options().estimator == Estimator::binned
          ? list_transitions(as_binned(model, ""), result.parameters)
          : list_reactions(as_mass_action(model, ""), ratio, result.parameters);
  result.response.assign(Sensitivity::slices, std::vector<double>(result.parameters.size(), 0.0));
  result.extrapolated.assign(Sensitivity::slices, 0.0);

  const Selection monomers{"", model.states().monomers()};
  const Selection yield{"", yield_states};
  const std::unique_ptr<Dynamics> dynamics = solution.dynamics(context);
  RateLaw& law = dynamics->rate_law();
  // What a unit of mass in each state adds to the final yield. It goes back by implicit Euler
  // steps, which is accurate enough for a ranking.
  std::vector<double> worth(model.states().count(), 0.0);
  for (const Id state : yield_states) worth[state] = 1;
  for (Index k = std::ssize(solution.kept) - 1; k > 0; --k) {
    context.progress("sensitivity",
                     1 - static_cast<double>(k) / static_cast<double>(solution.kept.size()));
    const Snapshot& early = solution.kept[k - 1];
    const Snapshot& late = solution.kept[k];
    const auto steps = static_cast<double>(late.step - early.step);
    std::vector<double> mass = early.mass;
    for (std::size_t i = 0; i < mass.size(); ++i) mass[i] = (mass[i] + late.mass[i]) / 2;
    law.enter(mass);
    const SparseMatrix system =
        law.jacobian(mass).identity_minus(steps).transposed().with_diagonal();
    SparseLu lu(context, system);
    if (!lu.factor(system))
      fail(Fault::numerical, "the sensitivity cannot be followed back past step {}", late.step);
    lu.solve(worth);

    const auto slice =
        std::clamp<Index>(static_cast<Index>(monomers.sum(mass) * ratio * Sensitivity::slices), 0,
                          Sensitivity::slices - 1);
    dynamics->select_for(StateVector(mass));
    accumulate(*dynamics, mass, worth, steps, result.response[slice]);
    if (!dynamics->well_sampled())
      result.extrapolated[slice] += std::abs(yield.sum(late.mass) - yield.sum(early.mass));
  }
  return result;
}

}  // namespace mmsm
