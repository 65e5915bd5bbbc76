#include "models/reactions/given/given_model.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "models/model_units.h"
#include "models/reactions/given/reaction_file.h"
#include "models/reactions/mass_action_model.h"
#include "models/reactions/rules/rule_reactions.h"
#include "models/state_labels.h"

namespace mmsm {
namespace {

constexpr Id least_own_size = 16;
/// Growth at the ends leaves a steep front, and costs little. Joins of any two clusters smooth the
/// sizes, and cost the square of the number of classes.
constexpr double widening_of_growth = 0.02;
constexpr double widening_of_joins = 0.16;

using Rows = std::vector<ReactionFile::Row>;

template <class Work>
auto in_row(const ReactionFile::Row& row, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.fault() != Fault::bad_input && error.fault() != Fault::bad_argument) throw;
    fail(Fault::bad_input, "line {}: {}", row.line, error.what());
  }
}

/// The largest cluster that a rule can make or take. Nothing if it has no end.
std::optional<Index> reach_of(const SizeRule& rule) {
  const Index reach =
      rule.kind == SizeRule::Kind::change
          ? Index{rule.hosts.high} + std::max({0, rule.before, rule.after})
          : std::min(Index{rule.sums.high},
                     Index{rule.hosts.high} + std::min(rule.guests.high, rule.hosts.high));
  return reach < CountRange().high ? std::optional(reach) : std::nullopt;
}

/// Sizes have states of their own for as far as any rule begins or ends.
Id own_sizes_for(const SizeRule& rule) {
  if (const auto reach = reach_of(rule)) return static_cast<Id>(*reach);
  return std::max({least_own_size, rule.hosts.low + std::max(rule.before, rule.after) - 1,
                   rule.guests.low - 1, rule.guests.is_bounded() ? rule.guests.high : 0,
                   rule.sums.low - 1});
}

void end_growth(Id largest, Rows& rows) {
  for (auto& row : rows) {
    if (!row.reaction.rule) continue;
    SizeRule& rule = *row.reaction.rule;
    CountRange& range = rule.kind == SizeRule::Kind::change ? rule.hosts : rule.sums;
    range.high = std::clamp(largest - std::max(rule.before, rule.after), 0, range.high);
  }
}

StateSpace states_of(const Context& context, const Rows& rows) {
  std::vector<std::string> labels;
  for (const auto& row : rows) {
    for (const std::vector<std::string>& side : row.reaction.sides) {
      for (const std::string& label : side) {
        labels.push_back(label);
        in_row(row, [&] {
          descriptors_of({labels.front(), label});
          if (pattern_of_label(label).types.empty() !=
              pattern_of_label(labels.front()).types.empty())
            fail(Fault::bad_input, "only one of {} and {} names its types", labels.front(), label);
        });
      }
    }
  }
  StateSpace states(labels.empty() ? Descriptors() : descriptors_of(labels));
  // A fresh state comes after the settled ones of its size.
  std::set<std::tuple<Id, bool, State>> all;
  std::set<Id> sizes;
  for (const std::string& label : labels) {
    const State state = state_of(label, states);
    all.emplace(state[0], label.ends_with(fresh_ending), state);
    sizes.insert(state[0]);
  }

  Id ruled = 0;
  double widening = 0;
  for (const auto& row : rows) {
    const auto& rule = row.reaction.rule;
    if (!rule) continue;
    if (!states.type_names().empty())
      fail(Fault::bad_input, "line {}: a rule goes by sizes alone, but the labels name types",
           row.line);
    ruled = std::max({ruled, own_sizes_for(*rule), sizes.empty() ? 0 : *sizes.rbegin()});
    if (!reach_of(*rule))
      widening = std::max(
          widening, rule->kind == SizeRule::Kind::change ? widening_of_growth : widening_of_joins);
  }
  context.require_memory(1000.0 * ruled, "the states");
  State plain(1 + states.descriptors().width(), 0);
  for (plain[0] = 1; plain[0] <= ruled; ++plain[0]) {
    if (!sizes.contains(plain[0])) all.emplace(plain[0], false, plain);
  }
  for (const auto& [size, fresh, state] : all)
    fresh ? states.add_fresh(state) : states.intern(state);
  if (states.monomers().empty()) fail(Fault::bad_input, "no reaction has a monomer, such as n1");
  // Each further rule of growth costs as much again.
  const auto rules =
      std::ranges::count_if(rows, [](const auto& row) { return row.reaction.rule.has_value(); });
  if (widening > 0)
    states.add_classes({ruled + 1, std::clamp(widening_of_growth * static_cast<double>(rules) / 8,
                                              widening, widening_of_joins)});
  return states;
}

class LabelFinder {
 public:
  explicit LabelFinder(const StateSpace& states) : states_(states) {
    for (Id state = 0; state < states.first_class(); ++state)
      ids_[{states[state], states.is_fresh(state)}] = state;
  }

  [[nodiscard]] Id id_of(const std::string& label) const {
    const auto found = ids_.find({state_of(label, states_), label.ends_with(fresh_ending)});
    if (found == ids_.end()) fail(Fault::bad_input, "no reaction has the state {}", label);
    return found->second;
  }

  [[nodiscard]] std::vector<Id> ids_of(const std::vector<std::string>& labels) const {
    std::vector<Id> ids;
    ids.reserve(labels.size());
    for (const std::string& label : labels) ids.push_back(id_of(label));
    std::ranges::sort(ids);
    return ids;
  }

 private:
  const StateSpace& states_;
  std::map<std::pair<State, bool>, Id> ids_;
};

Reaction single_reaction(const StateSpace& states, std::vector<Id> reactants,
                         std::vector<Id> products) {
  Reaction reaction{std::move(reactants), std::move(products), 1, 1, {}};
  // A cluster that is on both sides keeps its subunits.
  std::array<std::vector<Id>, 2> changed;
  std::ranges::set_difference(reaction.reactants, reaction.products,
                              std::back_inserter(changed[0]));
  std::ranges::set_difference(reaction.products, reaction.reactants,
                              std::back_inserter(changed[1]));
  std::array<std::vector<Index>, 2> sizes;
  for (const int side : {0, 1}) {
    for (const Id state : changed[side]) sizes[side].push_back(states.size_of(state));
  }
  for (const auto& [from, to, subunits] : flows_between(sizes[0], sizes[1]))
    reaction.flows.push_back({changed[0][from], changed[1][to], subunits});
  return reaction;
}

std::vector<double> start_of(const ReactionFile& file, const StateSpace& states,
                             const LabelFinder& finder) {
  std::vector<double> start(states.count(), 0.0);
  for (const auto& [label, share] : file.start) {
    descriptors_of({states.label(0), label});
    start[finder.id_of(label)] += share;
  }
  for (const Id monomer : file.start.empty() ? states.monomers() : std::vector<Id>())
    start[monomer] = 1;
  const double total = std::accumulate(start.begin(), start.end(), 0.0);
  require_positive(total, "the sum of the start's shares");
  for (double& share : start) share /= total;
  return start;
}

std::shared_ptr<const Model> model_of(const Context& context, ReactionFile file,
                                      const BuildOptions& options, double lag_time) {
  if (options.largest > 0) end_growth(options.largest, file.rows);
  const auto states = std::make_shared<const StateSpace>(states_of(context, file.rows));
  const LabelFinder finder(*states);
  const auto first_known = [](double given, double stated) {
    return !std::isnan(given) ? given : !std::isnan(stated) ? stated : 1;
  };
  ModelBasis basis{states,
                   nullptr,
                   {Estimator::given, {}},
                   first_known(lag_time, file.step_time),
                   start_of(file, *states, finder)};
  basis.options.concentration = first_known(options.concentration, file.concentration);
  basis.options.units = file.units;
  basis.options.stated = options.stated;
  settle_units(basis.options, nullptr);
  const double c0 = basis.options.concentration;

  std::vector<Reaction> reactions;
  std::vector<SizeRule> rules;
  for (auto& row : file.rows) {
    if (row.rate == 0) continue;
    in_row(row, [&] {
      std::vector<Id> reactants = finder.ids_of(row.reaction.sides[0]);
      std::vector<Id> products = finder.ids_of(row.reaction.sides[1]);
      const auto& rule = row.reaction.rule;
      const Index order = !rule ? std::ssize(reactants) : rule->order() + std::ssize(reactants);
      const double constant = row.rate * std::pow(c0, order - 1);
      if (!std::isnormal(constant) || !std::isnormal(1 / constant))
        fail(Fault::bad_input, "at the concentration {}, the rate is past the range of numbers",
             c0);
      if (!rule) {
        return reactions
            .emplace_back(single_reaction(*states, std::move(reactants), std::move(products)))
            .set_constant(constant);
      }
      SizeRule& added = rules.emplace_back(*rule);
      std::tie(added.takes, added.gives, added.rate) = std::tuple(reactants, products, constant);
      // A factor that fails at some size does so here, where its line is known.
      std::vector<Reaction> trial = reactions_of_rules(context, *states, {&added, 1});
      set_rule_constants({&added, 1}, trial);
    });
  }
  std::ranges::stable_sort(
      reactions, {}, [](const Reaction& one) { return std::tie(one.reactants, one.products); });
  return MassActionModel::with_rules(context, std::move(basis), std::move(reactions),
                                     std::move(rules));
}

}  // namespace

std::shared_ptr<const Model> read_reaction_model(const Context& context, const std::string& path,
                                                 const BuildOptions& options, double lag_time) {
  if (!options.vary.empty() || !options.set.empty())
    fail(Fault::bad_argument, "a table of rate constants has no parameters to vary or set");
  return located(path,
                 [&] { return model_of(context, ReactionFile(context, path), options, lag_time); });
}

}  // namespace mmsm
