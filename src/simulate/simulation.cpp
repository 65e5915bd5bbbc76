#include "simulate/simulation.h"

#include <algorithm>
#include <cmath>

#include "core/limits.h"
#include "core/parallel.h"
#include "core/text.h"
#include "propagate/named_conditions.h"

namespace mmsm {
namespace {

constexpr Index events_per_report = 1 << 16;

/// The mass fractions as whole clusters, each rounded up or down at random so that the means are
/// right. Monomers fill the box.
Population population_of(const Channels& channels, const ModelBasis& basis,
                         std::span<const double> start, Index subunits, Random& random) {
  const StateSpace& states = *basis.states;
  Population all;
  Index left = subunits;
  for (Id state = states.count() - 1; state >= 0; --state) {
    const Id size = states.size_of(state);
    if (size == 1 || start[state] == 0) continue;
    const double mean = start[state] * static_cast<double>(subunits) / size;
    const Index clusters =
        std::min(static_cast<Index>(mean + 1e-9 + (1 - 2e-9) * random.uniform()), left / size);
    if (clusters > 0)
      all.emplace_back(state < states.first_class() ? state : channels.of_size(size), clusters);
    left -= clusters * size;
  }
  const Selection monomers{"", states.monomers()};
  const std::span<const double> shares = monomers.sum(start) > 0 ? start : basis.start;
  if (shares.empty()) return all;
  const double offset = 1e-9 + (1 - 2e-9) * random.uniform();
  double share = 0;
  Index placed = 0;
  for (const Id state : monomers.states) {
    share += shares[state] / monomers.sum(shares);
    const Index reached =
        std::min(left, static_cast<Index>(share * static_cast<double>(left) + offset));
    if (reached > placed) all.emplace_back(state, reached - std::exchange(placed, reached));
  }
  return all;
}

class Target {
 public:
  Target(const StateSpace& states, const std::string& selectors) : own_(states.first_class(), 0) {
    if (selectors.empty()) return;
    for (const Id state : select_set(states, nearest_states(states, selectors), "target")) {
      if (state < states.first_class()) own_[state] = 1;
    }
    for (const std::string_view item : split(selectors, ',')) {
      if (const auto weight = size_weight(states, item)) sizes_.push_back(weight->sizes);
    }
  }

  [[nodiscard]] bool holds(const Channels& channels, Species species) const {
    if (species < std::ssize(own_)) return own_[species] != 0;
    return std::ranges::any_of(sizes_, [&](CountRange count_range) {
      return count_range.holds(channels.size_of(species));
    });
  }

 private:
  std::vector<char> own_;
  std::vector<CountRange> sizes_;
};

/// All that the runs share.
struct BoxRunner {
  const Conditions& conditions;
  const BoxOptions& options;
  std::span<const Stage> stages;
  std::span<const Channels> channels;
  const Target& target;
  std::span<const Index> steps;
  Index horizon;

  [[nodiscard]] Simulation::Outcome run(const Context& context, Population population,
                                        Random& random) const {
    Simulation::Outcome outcome;
    for (const auto& entry : population) {
      if (target.holds(channels.front(), entry.first)) outcome.first_step = 0;
    }
    for (std::size_t k = 0;
         k < stages.size() && (k == 0 || stages[k].step < horizon) && !has_ended(outcome); ++k) {
      ReactingBox box(channels[k], population, conditions.hold_monomers);
      const Index end = k + 1 < stages.size() ? std::min(horizon, stages[k + 1].step) : horizon;
      run_stage(context, k, end, box, random, outcome);
      population = box.population();
    }
    return outcome;
  }

  [[nodiscard]] bool has_ended(const Simulation::Outcome& outcome) const {
    return options.stop_at_target && !std::isnan(outcome.first_step);
  }

  void run_stage(const Context& context, std::size_t stage, Index end, ReactingBox& box,
                 Random& random, Simulation::Outcome& outcome) const {
    // A wait counts from the last whole step, so that a late one keeps its digits.
    Index whole = stages[stage].step;
    double part = 0;
    while (!has_ended(outcome)) {
      const double rate = box.total_rate();
      if (!std::isfinite(rate))
        fail(Fault::numerical, "a rate in the box is past the range of numbers");
      part += rate > 0 ? -std::log(1 - random.uniform()) / rate : infinity;
      const auto is_past = [&](Index step) { return part >= static_cast<double>(step - whole); };
      while (outcome.kept.size() < steps.size() && steps[outcome.kept.size()] <= end &&
             is_past(steps[outcome.kept.size()]))
        outcome.kept.push_back(box.population());
      if (is_past(end)) return;
      const auto passed = static_cast<Index>(part);
      whole += passed;
      part -= static_cast<double>(passed);

      const std::span<const Species> products = box.react(random);
      if (products.empty()) continue;
      if (++outcome.events % events_per_report == 0)
        context.progress("simulating", static_cast<double>(whole) / static_cast<double>(horizon));
      if (!options.target.empty() && std::isnan(outcome.first_step) &&
          std::ranges::any_of(
              products, [&](Species species) { return target.holds(channels[stage], species); }))
        outcome.first_step = static_cast<double>(whole) + part;
    }
  }
};

void check_options(const Model& model, const Conditions& conditions, const BoxOptions& boxes) {
  require_between(boxes.subunits, 1, limits::particles, "the number of subunits in the box");
  require_between(boxes.runs, 1, 100'000'000, "the number of runs");
  if (!conditions.interventions.empty())
    fail(Fault::bad_argument,
         "a box has a fixed volume and no inlet, so it cannot be diluted or fed");
  if (model.basis().aging.exponent != 0)
    fail(Fault::bad_argument,
         "this model's rates change with its age, which a box does not follow; build it again");
  if (boxes.stop_at_target && boxes.target.empty())
    fail(Fault::bad_argument, "a run that stops at the target needs `target`");
}

}  // namespace

Simulation::Simulation(const Context& context, std::shared_ptr<const Model> model,
                       PropagateOptions options, const BoxOptions& boxes)
    : model_(std::move(model)),
      concentration_(options.conditions.concentration_ratio),
      subunits_(static_cast<double>(boxes.subunits)) {
  const MassActionModel& reactions = as_mass_action(*model_, "a stochastic run");
  check_options(reactions, options.conditions, boxes);
  const Snapshot start = starting_snapshot(reactions, options);
  const Target target(reactions.states(), boxes.target);
  reactions.check(context, options.conditions);
  Horizon& horizon = options.horizon;
  if (horizon.steps == Horizon::automatic) {
    horizon.steps = horizon.at.empty()
                        ? propagate(context.quiet().part(0, 0), model_, options).steps()
                        : std::ranges::max(horizon.at);
  }
  require_between(horizon.steps, 0, limits::steps, "the number of steps");
  context.require_memory(
      static_cast<double>(boxes.runs) * (100 + 25 * std::sqrt(subunits_)) *
          static_cast<double>(horizon.at.empty() ? std::min(horizon.points, horizon.steps + 1)
                                                 : std::ssize(horizon.at)),
      "the kept steps of all the runs (keep fewer)");
  steps_ = kept_steps(horizon);

  const std::vector<Stage> stages = stages_of(reactions.basis(), options.conditions);
  std::vector<Channels> channels;
  channels.reserve(stages.size());
  for (const Stage& stage : stages) {
    context.require_memory(
        100.0 * static_cast<double>(channels.size() * reactions.single_reactions().size()),
        "the stages of the protocol");
    channels.emplace_back(reactions, stage.setting, subunits_ / concentration_);
  }
  const BoxRunner runner{options.conditions, boxes, stages, channels, target, steps_,
                         horizon.steps};
  outcomes_.resize(boxes.runs);
  parallel_for(context, "simulating", boxes.runs, [&](Index run, const Context& inner) {
    Random random(boxes.seed, run);
    outcomes_[run] = runner.run(
        inner,
        population_of(channels.front(), reactions.basis(), start.mass, boxes.subunits, random),
        random);
  });
}

Table Simulation::yields(const Context& context, std::string_view show) const {
  const StateSpace& states = model_->states();
  const std::vector<Yield> columns = shown_columns(context, *model_, show);
  std::vector<std::function<double(Id)>> weights;
  weights.reserve(columns.size());
  for (const Yield& column : columns)
    weights.push_back(weight_of_large(model_->labels(), column.apart.name));
  context.require_memory(
      8.0 * static_cast<double>(columns.size() * steps_.size() * outcomes_.size()),
      "the table of yields (show fewer states)");

  Table table{{"run", Table::Integers{}}, {"step", Table::Integers{}}, {"time", Table::Reals{}}};
  std::vector<Table::Reals> values(columns.size());
  std::vector<double> mass;
  // A large cluster counts by its exact size, and not by its class.
  std::vector<std::pair<Id, double>> large;
  for (Index run = 0; run < std::ssize(outcomes_); ++run) {
    context.progress("tabulating",
                     static_cast<double>(run) / static_cast<double>(outcomes_.size()));
    for (std::size_t k = 0; k < outcomes_[run].kept.size(); ++k) {
      table.add_row({run, steps_[k], static_cast<double>(steps_[k]) * model_->basis().lag_time});
      mass.assign(states.count(), 0.0);
      large.clear();
      double total = 0;
      for (const auto& [species, clusters] : outcomes_[run].kept[k]) {
        const bool has_state = species < states.first_class();
        const Id size = has_state ? states.size_of(species)
                                  : species - states.first_class() + states.classes().first;
        const auto held = static_cast<double>(size * clusters);
        (has_state ? mass[species] : large.emplace_back(size, 0).second) = held;
        total += held;
      }
      for (std::size_t c = 0; c < columns.size(); ++c) {
        double held = columns[c].of(states, mass, concentration_ / subunits_, steps_[k]);
        for (const auto& [size, subunits] : large) held += weights[c](size) * subunits;
        values[c].push_back(held / total);
      }
    }
  }
  for (std::size_t c = 0; c < columns.size(); ++c)
    table.add_column(columns[c].apart.name, std::move(values[c]));
  return without_empty_classes(table, model_->labels(), show);
}

Table Simulation::runs() const {
  Table table{{"run", Table::Integers{}},
              {"events", Table::Integers{}},
              {"first_step", Table::Reals{}},
              {"first_time", Table::Reals{}}};
  for (const Outcome& outcome : outcomes_)
    table.add_row({table.rows(), outcome.events, outcome.first_step,
                   outcome.first_step * model_->basis().lag_time});
  return table;
}

}  // namespace mmsm
