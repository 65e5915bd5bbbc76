#include "propagate/named_conditions.h"

#include <algorithm>
#include <numeric>

#include "core/limits.h"
#include "core/text.h"
#include "models/mixture.h"
#include "models/model_units.h"

namespace mmsm {
namespace {

void apply_mix(const ModelBasis& basis, const NamedValues& mix, PropagateOptions& options) {
  const StateSpace& states = *basis.states;
  if (!options.start.empty()) fail(Fault::bad_argument, "give a mixture or a start, not both");
  if (basis.start.empty()) fail(Fault::bad_argument, "a mixture needs runs that hold monomers");
  std::vector<double> amounts = states.mass_by_type(basis.start);
  for (const auto& [name, amount] : mix) {
    amounts[states.type_named(name)] = amount;
    if (amount < 0)
      fail(Fault::bad_argument, "the mixture gives {} the share {}, which is negative", name,
           amount);
  }
  const double total = std::accumulate(amounts.begin(), amounts.end(), 0.0);
  require_positive(total, "the sum of the mixture");
  options.start = monomers_of_mixture(basis, amounts);
  // Shares that sum to 1 on paper must not pass for a higher concentration.
  if (std::abs(total - 1) > 1e-12) options.conditions.concentration_ratio *= total;
}

void check_steps(const Table::Integers& steps) {
  require_between(std::ssize(steps), 1, limits::stages, "the number of rows in the protocol");
  for (std::size_t row = 1; row < steps.size(); ++row) {
    if (steps[row] > steps[row - 1]) continue;
    fail(Fault::bad_argument,
         "the protocol is not sorted: step {} follows step {}, but the steps must rise", steps[row],
         steps[row - 1]);
  }
  if (steps.front() != 0)
    fail(Fault::bad_argument, "the protocol starts at step {}, but it must start at 0",
         steps.front());
  require_between(steps.back(), 0, limits::steps, "the protocol's last step");
}

void apply_feed(const Table& protocol, Conditions& conditions) {
  const Table::Reals& shares = protocol.reals("feed");
  require_positive(shares.front(), "the protocol's feed at step 0");
  for (Index row = 1; row < protocol.rows(); ++row) {
    if (shares[row] == 0) continue;
    require_positive(shares[row], "the protocol's feed");
    conditions.interventions.push_back(
        {protocol.integers("step")[row], 1, shares[row] * conditions.concentration_ratio});
  }
  conditions.concentration_ratio *= shares.front();
}

void apply_protocol(const Context& context, const Parameters& parameters, const Table& protocol,
                    Conditions& conditions) {
  check_steps(protocol.integers("step"));
  std::vector<Stage> stages;
  for (const Index step : protocol.integers("step")) stages.push_back({step, parameters.setting()});
  if (protocol.columns().size() < 2)
    fail(Fault::bad_argument, "the protocol has no column beside 'step'");
  for (const Table::Column& column : protocol.columns()) {
    if (column.name == "feed") apply_feed(protocol, conditions);
    if (column.name == "step" || column.name == "feed") continue;
    const Index place = parameters.place_of(column.name);
    for (Index row = 0; row < protocol.rows(); ++row)
      parameters.list[place].check(stages[row].setting[place] = protocol.reals(column.name)[row]);
  }
  for (const Parameter& parameter : parameters.list) {
    if (!parameter.given && !protocol.has_column(parameter.name))
      context.warn("the protocol has no column {}, so it stays at {}", parameter.name,
                   parameter.value);
  }
  if (!parameters.empty()) conditions.protocol = std::move(stages);
}

/// With `step` in place of any `seconds`.
Table in_steps(const Context& context, const ModelBasis& basis, const Table& protocol) {
  Table table;
  if (!protocol.has_column("step")) {
    Table::Integers steps;
    for (const double seconds : protocol.reals("seconds"))
      steps.push_back(steps_in(context, basis, seconds, "the protocol's time"));
    table.add_column("step", std::move(steps));
  }
  for (const Table::Column& column : protocol.columns()) {
    if (column.name != "seconds") table.add_column(column.name, column.values);
  }
  return table;
}

void take_changes(const Context& context, const ModelBasis& basis, bool steps,
                  std::span<const std::string_view> items, std::vector<Intervention>& changes) {
  if (items.size() != changes.size())
    fail(Fault::bad_argument, "there are {} quantities for {} changes", items.size(),
         changes.size());
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (steps) changes[k].step = steps_from(context, basis, items[k], "the time of a change");
    if (!steps) changes[k].added = ratio_from(basis, items[k], "an addition");
  }
}

/// Monomers of no named type come in the shares of the start.
void split_additions(const ModelBasis& basis, PropagateOptions& options) {
  const std::vector<double> shares = basis.states->mass_by_type(options.start);
  std::vector<Intervention>& all = options.conditions.interventions;
  for (const Intervention& change : std::exchange(all, {})) {
    all.push_back(change);
    if (change.type >= 0 || !(change.added > 0)) continue;
    all.back().added = 0;
    for (Id type = 0; type < std::ssize(shares); ++type) {
      if (shares[type] > 0) all.push_back({change.step, 1, change.added * shares[type], type});
    }
  }
}

}  // namespace

void take_quantities(const Context& context, const ModelBasis& basis, PropagateOptions& options,
                     NamedConditions& named) {
  for (const std::string& quantity : std::exchange(named.quantities, {})) {
    const std::size_t equals = std::min(quantity.find('='), quantity.size());
    const std::string_view name = trimmed(std::string_view(quantity).substr(0, equals));
    const std::string_view text =
        std::string_view(quantity).substr(std::min(equals + 1, quantity.size()));
    if (name == "steps") {
      options.horizon.steps = steps_from(context, basis, text, "`steps`");
    } else if (name == "at") {
      options.horizon.at.clear();
      for (const std::string_view item : split(text, ','))
        options.horizon.at.push_back(steps_from(context, basis, item, "`at`"));
    } else if (name == "concentration") {
      options.conditions.concentration_ratio = ratio_from(basis, text, "`concentration`");
    } else if (name == "change_steps" || name == "additions") {
      take_changes(context, basis, name == "change_steps", split(text, ','),
                   options.conditions.interventions);
    } else if (name.starts_with("mix ")) {
      named.mix[std::string(trimmed(name.substr(4)))] = ratio_from(basis, text, "`mix`");
    } else {
      fail(Fault::bad_argument,
           "the quantity {} names none of steps, at, concentration, change_steps, additions and "
           "mix TYPE",
           excerpt(quantity));
    }
  }
}

PropagateOptions under(const Context& context, const ModelBasis& basis, PropagateOptions options,
                       const NamedConditions& named) {
  for (std::size_t k = 0; k < named.added_types.size(); ++k) {
    if (!named.added_types[k].empty())
      options.conditions.interventions[k].type = basis.states->type_named(named.added_types[k]);
  }
  if (!named.mix.empty()) apply_mix(basis, named.mix, options);
  if (!named.protocol.columns().empty())
    apply_protocol(context, basis.parameters, in_steps(context, basis, named.protocol),
                   options.conditions);
  if (basis.states->is_mixture() && std::ssize(options.start) == basis.states->count())
    split_additions(basis, options);
  return options;
}

std::vector<double> type_concentrations(const ModelBasis& basis, const PropagateOptions& options) {
  std::vector<double> amounts =
      basis.states->mass_by_type(options.start.empty() ? basis.start : options.start);
  for (double& amount : amounts) amount *= options.conditions.concentration_ratio;
  return amounts;
}

std::vector<Stage> stages_of(const ModelBasis& basis, const Conditions& conditions) {
  if (!conditions.protocol.empty()) return conditions.protocol;
  return {{0, basis.parameters.setting()}};
}

void require_sampled_setting(const ModelBasis& basis, const Conditions& conditions) {
  if (!conditions.protocol.empty()) fail(Fault::bad_argument, "it cannot follow a protocol");
  const Parameters& parameters = basis.parameters;
  const Setting setting = parameters.setting();
  for (const RunCounts& run : basis.counts->runs) {
    if (parameters.setting_of(run.info) == setting) return;
  }
  fail(Fault::bad_argument, "no run has {}", listed(parameters.named(setting)));
}

}  // namespace mmsm
