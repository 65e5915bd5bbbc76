#include "experiment/stand_ins.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/limits.h"
#include "models/reactions/rules/rule_reactions.h"

namespace mmsm {
namespace {

/// Much wider classes make the equations unstable.
constexpr double coarse_widening = 0.25;

ModelBasis with_classes(const MassActionModel& model, Id first, double widening) {
  const StateSpace& fine = model.states();
  StateSpace states(fine.descriptors());
  for (Id state = 0; fine.size_of(state) < first; ++state)
    fine.is_fresh(state) ? states.add_fresh(fine[state]) : states.intern(fine[state]);
  states.add_classes({first, widening, fine.classes().box});
  ModelBasis basis = model.basis();
  basis.start.resize(states.count());
  basis.states = std::make_shared<const StateSpace>(std::move(states));
  return basis;
}

/// The size from which on the rules treat all clusters alike, and nothing else names any.
Id first_alike(const MassActionModel& model) {
  const StateSpace& states = model.states();
  Id last = 1;
  const auto name = [&](const std::vector<Id>& side) {
    for (const Id state : side) last = std::max(last, states.size_of(state));
  };
  for (const Reaction& reaction : model.single_reactions()) {
    name(reaction.reactants);
    name(reaction.products);
  }
  for (const SizeRule& rule : model.rules()) {
    name(rule.takes);
    name(rule.gives);
    last = std::max(last, (rule.hosts.is_bounded() ? rule.hosts.high : rule.hosts.low) +
                              std::max(rule.before, rule.after));
  }
  for (Id state = 0; state < states.count(); ++state) {
    if (model.basis().start[state] > 0) name({state});
  }
  return std::min(last + 1, states.classes().first);
}

/// Whether the number of the large clusters and their mass obey equations of their own, and give
/// the signal.
bool moments_close(const MassActionModel& model, std::string_view signal) {
  const Id first = model.states().classes().first;
  const auto is_linear = [&](const SizeRule& rule) {
    if (rule.kind != SizeRule::Kind::change) return false;
    if (rule.hosts.is_bounded()) return rule.hosts.high + std::max(rule.before, rule.after) < first;
    const auto at = [&](Id further) { return rule.constant(first + further, first + further); };
    return std::abs(at(0) + 1000 * (at(1000) - at(0)) - at(1'000'000)) < 1e-6 * at(1'000'000);
  };
  return std::ranges::all_of(model.rules(), is_linear) &&
         (signal == "bound" || signal == "number" || signal == "n1");
}

/// Two pivots, one at either end, carry those two moments. Nearly all the clusters are then at the
/// first, so none of those may shrink out of the classes.
std::shared_ptr<const MassActionModel> with_two_moments(const Context& context,
                                                        const MassActionModel& model) {
  ModelBasis basis = with_classes(model, first_alike(model), limits::cluster_size / 2.0);
  const StateSpace& states = *basis.states;
  const Id first = states.first_class();
  const double far = states.size_of(first + 1);
  std::vector<Reaction> reactions(model.single_reactions().begin(), model.single_reactions().end());
  for (Reaction& reaction : reactions_of_rules(context, states, model.rules())) {
    const SizeRule& rule = model.rules()[reaction.point.rule];
    if (const double gain = rule.after - rule.before;
        reaction.reactants.back() == first && gain < 0) {
      std::map<Id, double> changes{{first + 1, gain * far / (far - states.size_of(first))}};
      changes[first] = gain - changes[first + 1];
      for (const Id state : rule.takes) changes[state] -= states.size_of(state);
      for (const Id state : rule.gives) changes[state] += states.size_of(state);
      reaction.changes.assign(changes.begin(), changes.end());
    }
    reactions.push_back(std::move(reaction));
  }
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions),
                                           std::make_shared<SharedNetwork>(), model.rules());
}

}  // namespace

std::vector<std::shared_ptr<const MassActionModel>> stand_ins(
    const Context& context, const std::shared_ptr<const MassActionModel>& model,
    std::string_view signal) {
  // An appearance has a label for each class.
  if (!model->states().has_classes() || model->basis().appearance) return {model};
  const std::span<const Reaction> singles = model->single_reactions();
  std::vector<std::shared_ptr<const MassActionModel>> all;
  if (moments_close(*model, signal)) all.push_back(with_two_moments(context, *model));
  all.push_back(MassActionModel::with_rules(
      context, with_classes(*model, model->states().classes().first, coarse_widening),
      {singles.begin(), singles.end()}, model->rules()));
  all.push_back(model);
  return all;
}

}  // namespace mmsm
