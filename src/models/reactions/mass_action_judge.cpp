#include "models/reactions/mass_action_judge.h"

#include <algorithm>
#include <cmath>

#include "core/limits.h"
#include "core/random.h"
#include "core/selector.h"
#include "core/text.h"
#include "models/reactions/mass_action_law.h"

namespace mmsm {

MassActionJudge::MassActionJudge(const MassActionModel& model, Conditions conditions)
    : model_(model), conditions_(std::move(conditions)) {
  std::vector<char> left(model.states().count(), 0);
  for (const Reaction& reaction : model.reactions()) {
    for (const Triplet& flow : reaction.flows) {
      if (flow.row != flow.column) left[flow.row] = 1;
    }
  }
  for (Id state = 0; state < model.states().count(); ++state) {
    if (left[state] == 0) absorbing_.push_back(state);
  }
}

Coverage::Step MassActionJudge::support(const StateVector& mass) const {
  return {0, 0, mass.sum(absorbing_) / mass.sum()};
}

std::unique_ptr<RateLaw> MassActionJudge::perturbed_law() const {
  if (!model_.counted()) return nullptr;
  std::vector<double> constants;
  Random random(0, 0);
  bool any = false;
  for (const Reaction& reaction : model_.reactions()) {
    const double error = reaction.events < few_events ? 1 / std::sqrt(reaction.events) : 0;
    constants.push_back(reaction.constant() * std::exp(random.uniform() < 0.5 ? error : -error));
    any = any || error > 0;
  }
  return any ? std::make_unique<MassActionLaw>(model_, constants, conditions_) : nullptr;
}

void MassActionJudge::warn_of_rare_reactions(const Context& context,
                                             const Coverage& coverage) const {
  const StateSpace& states = model_.states();
  std::vector<std::pair<double, const Reaction*>> rare;
  for (const Reaction& reaction : model_.reactions()) {
    if (reaction.events >= few_events) continue;
    double flux = reaction.constant() * states.size_of(reaction.reactants.back());
    for (const Id state : reaction.reactants) {
      flux *=
          conditions_.concentration_ratio * coverage.rare_from.mass[state] / states.size_of(state);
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
      "errors move a yield by {:.2g}. The busiest are {}; add runs, or compare with `prune = 2`",
      coverage.rare_from.step, few_events, coverage.rare_change, listed(busiest));
}

void MassActionJudge::warn_of_unseen_sizes(const Context& context, const Snapshot& last) const {
  const StateSpace& states = model_.states();
  if (states.has_classes() && share_above(states, last.mass, limits::cluster_size / 2) > 1e-3) {
    context.warn(
        "by step {}, clusters have reached the model's last size class, of about a billion "
        "subunits, "
        "as in a gel; the sizes from there on are too small",
        last.step);
  }
  if (!model_.basis().counts) return;
  const Id seen = model_.basis().counts->largest_seen();
  const double unseen = share_above(states, last.mass, seen);
  if (unseen <= 0.05) return;
  context.warn(
      "by step {}, {:.2g} of the mass is in clusters larger than any in the runs ({} subunits). "
      "Their rates continue the trend of the smaller ones{}",
      last.step, unseen, seen,
      states.has_classes() ? "" : fmt::format(", and growth stops at {}", states.largest_size()));
}

void MassActionJudge::warn(const Context& context, const Coverage& coverage,
                           const Snapshot& last) const {
  if (!coverage.rare_from.mass.empty()) warn_of_rare_reactions(context, coverage);
  if (!model_.counted()) warn_of_unseen_sizes(context, last);
  if (coverage.stuck_mass <= 0.01 || !model_.basis().counts) return;
  const Counts& counts = *model_.basis().counts;
  const std::vector<double> seen = mean_mass(model_.basis());
  double subunit_lags = 0;
  for (const RunCounts& run : counts.runs) {
    subunit_lags += static_cast<double>(run.info.frames) /
                    static_cast<double>(model_.basis().step_frames()) * run.info.subunits;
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
