#include "uncertainty/error_bars.h"

#include <algorithm>
#include <cmath>

#include "entropy/entropy.h"
#include "models/appearance.h"
#include "models/training.h"
#include "propagate/maps/lanes.h"
#include "propagate/tables.h"
#include "tpt/tables.h"
#include "uncertainty/model_error.h"

namespace mmsm {
namespace {

using SharedSolution = std::shared_ptr<const Solution>;
using OfSolution = std::function<Table(const Context&, const SharedSolution&)>;

/// All real ones but the time.
std::vector<std::string> value_columns(const Table& table) {
  std::vector<std::string> columns;
  for (const Table::Column& column : table.columns()) {
    if (std::holds_alternative<Table::Reals>(column.values) && column.name != "time")
      columns.push_back(column.name);
  }
  return columns;
}

PropagateOptions with_horizon_of(const Solution& solution, PropagateOptions options) {
  options.horizon.steps = solution.steps();
  options.horizon.at = solution.steps_or_kept({});
  return options;
}

/// With no `columns`, the value columns.
Table solved_with_errors(const Context& context, const Bootstrap& bootstrap,
                         PropagateOptions options, const std::vector<std::string>& columns,
                         const OfSolution& tabulate) {
  const auto solve = [&](const Context& inner, const std::shared_ptr<const Model>& model) {
    return std::make_shared<const Solution>(propagate(inner, model, options));
  };
  const SharedSolution solution = solve(context.part(0, 0), bootstrap.model());
  const Table estimate = tabulate(context.part(0, 0), solution);
  options = with_horizon_of(*solution, options);
  return bootstrap.with_errors(
      context, estimate, columns.empty() ? value_columns(estimate) : columns,
      [&](const Context& inner, const std::shared_ptr<const Model>& model) {
        return tabulate(inner, solve(inner, model));
      });
}

/// Adds errors to `estimate`, which has a column for each selection, from replicates that are
/// solved eight at a time.
Table lanes_with_errors(const Context& context, const Bootstrap& bootstrap,
                        const PropagateOptions& options, const Table& estimate,
                        const std::vector<Yield>& columns) {
  // A binned model's clusters never touch.
  std::vector<Selection> selections;
  selections.reserve(columns.size());
  for (const Yield& column : columns) selections.push_back(column.apart);
  const Bootstrap::JointStatistic tabulate =
      [&](const Context& inner, std::span<const std::shared_ptr<const Model>> models) {
        std::vector<YieldCase> cases;
        for (const auto& model : models) cases.push_back({model, options});
        std::vector<Table> tables;
        for (const Yields& yields : propagate_yields(inner, cases, selections)) {
          Table& table = tables.emplace_back();
          for (std::size_t k = 0; k < selections.size(); ++k) {
            Table::Reals column;
            for (const std::vector<double>& row : yields) column.push_back(row[k]);
            table.add_column(selections[k].name, std::move(column));
          }
        }
        return tables;
      };
  return bootstrap.with_errors(context, estimate, value_columns(estimate), lanes, tabulate);
}

/// The spread of the yield between single runs, at the last frame that they all reach.
double spread_of_runs(const ModelBasis& basis, const std::vector<Id>& states) {
  const Counts& counts = *basis.counts;
  const std::vector<Index> runs = comparable_runs(basis);
  Index frames = std::numeric_limits<Index>::max();
  for (const Index run : runs) frames = std::min(frames, counts.runs[run].info.segment_end(0));
  Moments yields;
  for (const Index run : runs) {
    double held = 0;
    for (const Census::Entry& entry : counts.runs[run].census.frame(frames - 1)) {
      if (std::binary_search(states.begin(), states.end(), entry.state))
        held += entry.clusters * counts.states.size_of(entry.state);
    }
    yields.add(held / counts.runs[run].info.subunits);
  }
  return yields.deviation();
}

}  // namespace

std::vector<double> joint_yield(const Solution& solution, const std::string& selectors) {
  const Yield selection = shown_set(*solution.model, selectors);
  std::vector<double> yields;
  yields.reserve(solution.kept.size());
  for (const Snapshot& kept : solution.kept)
    yields.push_back(solution.shown(selection, kept) / kept.total());
  return yields;
}

Table yields_with_errors(const Context& context, const Bootstrap& bootstrap,
                         const PropagateOptions& options, std::string_view show) {
  return yields_with_errors(
      context, bootstrap, propagate(context.part(0, 0), bootstrap.model(), options), options, show);
}

Table yields_with_errors(const Context& context, const Bootstrap& bootstrap,
                         const Solution& solution, const PropagateOptions& options,
                         std::string_view show) {
  const Table estimate = without_empty_classes(yield_table(context.part(0, 0), solution, show),
                                               solution.model->labels(), show);
  const PropagateOptions fixed = with_horizon_of(solution, options);
  if (runs_in_lanes(*bootstrap.model(), fixed)) {
    return lanes_with_errors(context, bootstrap, fixed, estimate,
                             shown_columns(context.quiet(), *solution.model, show));
  }
  Table yields =
      bootstrap.with_errors(context, estimate, value_columns(estimate),
                            [&](const Context& inner, const std::shared_ptr<const Model>& model) {
                              return yield_table(inner, propagate(inner, model, fixed), show);
                            });
  if (solution.model->discrete() || yields.rows() == 0) return yields;
  return with_model_error(context.part(1, 1), yields, solution, show, bootstrap.options().level);
}

Table committors_with_errors(const Context& context, const Bootstrap& bootstrap,
                             const PropagateOptions& options, RouteOptions route, Index step,
                             bool by_size) {
  PropagateOptions sparse = options;
  sparse.horizon = {options.horizon.steps, {}, 1};
  const std::vector<std::string> columns{"forward", by_size ? "mean" : "backward"};
  return solved_with_errors(context, bootstrap, sparse, columns,
                            [&](const Context& inner, const SharedSolution& solution) {
                              const Committors committors(inner, solution, route);
                              // The model itself comes first, before any thread starts.
                              if (route.target.empty())
                                route.target = committors.route().target_name;
                              return by_size ? committor_size_table(inner, committors, step)
                                             : committor_table(inner, committors, step);
                            });
}

PathwayNetwork::Numbers network_with_errors(const Context& context, const Bootstrap& bootstrap,
                                            const PathwayNetwork& network,
                                            const PropagateOptions& options) {
  // One replicate gives both tables, so their columns go one below the other.
  const auto stacked = [](const PathwayNetwork::Numbers& numbers) {
    Table::Reals values = numbers.edges.reals("share");
    for (const char* name : {"share", "lifetime", "trapped"})
      std::ranges::copy(numbers.groups.reals(name), std::back_inserter(values));
    // A group that nothing leaves has no scatter to speak of.
    std::ranges::replace_if(
        values, [](double value) { return !(value < 1e100); }, 1e100);
    return Table{{"value", std::move(values)}};
  };
  const Table errors = bootstrap.with_errors(
      context, stacked(network.numbers()), {"value"},
      [&](const Context& inner, const std::shared_ptr<const Model>& model) {
        return stacked(network.numbers_of(inner, propagate(inner, model, options)));
      });
  if (errors.columns().empty()) return {};
  PathwayNetwork::Numbers numbers = network.numbers();
  Index first = 0;
  for (const auto& [table, name] : {std::pair(&numbers.edges, "share"),
                                    {&numbers.groups, "share"},
                                    {&numbers.groups, "lifetime"},
                                    {&numbers.groups, "trapped"}}) {
    for (const std::string ending : {"_sd", "_low", "_high", "_mean"}) {
      const auto from = errors.reals("value" + ending).begin() + first;
      Table::Reals values(from, from + table->rows());
      std::ranges::replace_if(
          values, [](double value) { return value > 1e90; }, infinity);
      table->add_column(name + ending, std::move(values));
    }
    first += table->rows();
  }
  return numbers;
}

Table entropy_with_errors(const Context& context, const Bootstrap& bootstrap,
                          const PropagateOptions& options, double floor) {
  return solved_with_errors(context, bootstrap, options, {},
                            [&](const Context& inner, const SharedSolution& solution) {
                              return Entropy(solution, floor).rates(inner);
                            });
}

Table free_energy_with_errors(const Context& context, const Bootstrap& bootstrap,
                              const FreeEnergyOptions& options) {
  const Bootstrap::Statistic sizes = [&](const Context& inner,
                                         const std::shared_ptr<const Model>& model) {
    return FreeEnergy(inner, model, options).sizes();
  };
  return bootstrap.with_errors(context, sizes(context.part(0, 0), bootstrap.model()), {"helmholtz"},
                               sizes, "size");
}

Table efficiency_table(const Context& context, const Bootstrap& bootstrap, PropagateOptions options,
                       const std::string& target, std::span<const double> errors) {
  for (const double error : errors) require_positive(error, "the error to reach");
  const Counts& counts = bootstrap.model()->counts("the efficiency");
  options.horizon = {options.horizon.steps, {}, 401};
  const Solution solution = propagate(context.part(0, 0), bootstrap.model(), options);
  const std::string name =
      target_or_default(bootstrap.model()->states(), target, solution.last.mass);
  const std::vector<double> yields = joint_yield(solution, name);
  const auto nearly_done = std::find_if(yields.begin() + 1, yields.end(), [&](double yield) {
    return yield >= 0.99 * yields.back();
  });
  const Index place = nearly_done == yields.end() ? 0 : nearly_done - yields.begin();
  const Index step = solution.kept[place].step;

  options.horizon = {step, {step}};
  const auto tabulate = [&](const Context& /*inner*/, const SharedSolution& shared_solution) {
    return Table::record({{name, joint_yield(*shared_solution, name).front()}});
  };
  const Table estimate = Table::record({{name, yields[place]}});
  const Table at_end = runs_in_lanes(*bootstrap.model(), options)
                           ? lanes_with_errors(context.quiet(), bootstrap, options, estimate,
                                               {shown_set(*bootstrap.model(), name)})
                           : solved_with_errors(context.quiet(), bootstrap, options, {}, tabulate);
  if (at_end.rows() == 0) return {};
  const double model_error = at_end.reals(name + "_sd").front();
  const double run_error =
      spread_of_runs(bootstrap.model()->basis(), select_set(counts.states, name, "target"));
  if (!(run_error > 0))
    context.warn("the runs do not differ in their yield of {}, so brute force's error is not known",
                 name);

  // In the time of one run of the highest concentration: a run with fewer subunits costs less.
  const double subunits =
      counts.runs[comparable_runs(bootstrap.model()->basis()).front()].info.subunits;
  double simulated = 0;
  for (const RunCounts& run : counts.runs) {
    simulated += static_cast<double>(run.info.frames - 1) / static_cast<double>(counts.lag) *
                 counts.lag_time * run.info.subunits / subunits;
  }
  Table table{{"error", Table::Reals{}},
              {"time_to_99_percent", Table::Reals{}},
              {"brute_force_runs", Table::Reals{}},
              {"brute_force_time", Table::Reals{}},
              {"model_time", Table::Reals{}},
              {"speedup", Table::Reals{}}};
  for (const double error : errors) {
    const double runs = run_error > 0 ? std::ceil(std::pow(run_error / error, 2)) : missing;
    // The runs that exist are spent already, however large an error would do.
    const double model_time = simulated * std::max(1.0, std::pow(model_error / error, 2));
    table.add_row({error, solution.time_of(step), runs, runs * solution.time_of(step), model_time,
                   runs * solution.time_of(step) / model_time});
  }
  return table;
}

}  // namespace mmsm
