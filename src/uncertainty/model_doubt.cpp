#include "uncertainty/model_doubt.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/labels.h"
#include "core/parallel.h"
#include "models/appearance.h"
#include "models/builder.h"
#include "propagate/tables.h"
#include "uncertainty/unsampled.h"

namespace mmsm {
namespace {

/// No test on the runs can show what happens after them, so this share of it is in doubt.
constexpr double unchecked_share = 0.05;

/// Whether its largest sizes are ones that no run reached.
bool goes_past_the_runs(const Model& model) {
  return model.options().estimator == Estimator::elementary &&
         model.basis().counts->largest_seen() < model.states().largest_size();
}

/// A rival that cannot be solved, or that lacks the states asked for, gives no columns.
Table rival_yields(const Context& context, const Solution& solution, PropagateOptions options,
                   const std::vector<Selection>& columns,
                   const std::shared_ptr<const Model>& rival) {
  options.horizon = {solution.steps(), solution.steps_or_kept({})};
  options.accuracy = {false, 1e-4};
  if (!options.start.empty()) {
    options.start = carried_over(solution.model->states(), options.start, rival->states());
    if (options.start.empty()) return {};
  }
  const bool labelled = rival->states().descriptors() == solution.model->states().descriptors();
  std::string show = "n1";
  for (const Selection& column : columns) {
    if (labelled || !names_descriptors(column.name)) show += "," + column.name;
  }
  try {
    return yield_table(context, propagate(context, rival, options), show);
  } catch (const Error& error) {
    if (error.fault() != Fault::numerical && error.fault() != Fault::bad_argument) throw;
    return {};
  }
}

}  // namespace

Index longest_run_steps(const ModelBasis& basis) {
  Index frames = 1;
  for (const RunCounts& run : basis.counts->runs)
    frames = std::max(frames, run.info.longest_segment() + basis.counts->bridge - 1);
  return frames / basis.step_frames();
}

void add_rival(const Model& model, std::shared_ptr<const Model> other, std::vector<Rival>& rivals) {
  const bool counted = other->options().estimator == Estimator::mass_action;
  // Counted reactions stop at the largest size seen, and bend where the lag is long.
  if (counted && goes_past_the_runs(model)) return;
  const bool weaker = counted && model.options().estimator == Estimator::elementary;
  rivals.push_back({std::move(other), weaker ? 0.5 : 1});
}

std::vector<Rival> rivals_from_counts(const Context& context, const Model& model) {
  const ModelBasis& basis = model.basis();
  std::vector<Rival> rivals;
  if (!basis.states->one_per_makeup() || !basis.counts->has_size_changes) return rivals;
  BuildOptions options = basis.options;
  options.estimator =
      options.estimator == Estimator::elementary ? Estimator::mass_action : Estimator::elementary;
  const Context quiet = context.quiet();
  try {
    add_rival(model, Builder(quiet, prepared_basis(basis.counts, options)).build(quiet), rivals);
  } catch (const Error& error) {
    if (error.fault() != Fault::numerical && error.fault() != Fault::bad_input) throw;
  }
  return rivals;
}

std::vector<double> carried_over(const StateSpace& from, std::span<const double> mass,
                                 const StateSpace& to) {
  std::map<State, Id> of_makeup;
  for (Id state = 0; state < to.count(); ++state) of_makeup[to.makeup(state)] = state;
  std::vector<double> carried(to.count(), 0.0);
  for (Id state = 0; state < from.count(); ++state) {
    if (mass[state] == 0) continue;
    if (!of_makeup.contains(from.makeup(state))) return {};
    const Id same = to.find(from[state]);
    carried[same >= 0 ? same : of_makeup[from.makeup(state)]] += mass[state];
  }
  return carried;
}

Table with_model_doubt(const Context& context, const Table& yields, const Solution& solution,
                       const PropagateOptions& options, std::string_view show,
                       const ModelDoubt& doubt, double level) {
  const std::vector<Rival>& rivals = doubt.rivals;
  const Context quiet = context.quiet();
  const std::vector<Selection> columns = shown_columns(quiet, *solution.model, show);
  std::vector<Table> others(rivals.size());
  parallel_for(quiet, "other models", std::ssize(rivals), [&](Index k, const Context& inner) {
    others[k] = rival_yields(inner, solution, options, columns, rivals[k].model);
  });
  const Index end = std::min(solution.steps(), longest_run_steps(solution.model->basis()));
  const std::vector<double> at_end = solution.at(quiet, end).fractions();
  const UnsampledDoubt unsampled(quiet.part(1, 1), solution, options);
  // The doubts are set for 95%. Other levels scale them as a logistic distribution would.
  const double scale = std::log((1 + level) / (1 - level)) / std::log(39.0);

  std::map<std::string, Table::Reals> widened;
  for (const Selection& column : columns) {
    Table::Reals& low = widened[column.name + "_low"] = yields.reals(column.name + "_low");
    Table::Reals& high = widened[column.name + "_high"] = yields.reals(column.name + "_high");
    for (Index row = 0; row < yields.rows(); ++row) {
      const double value = yields.reals(column.name)[row];
      const Index step = yields.integers("step")[row];
      const double unchecked = std::hypot(
          step <= end ? 0 : unchecked_share * (value - column.sum(at_end)),
          doubt.miss * std::min(1.0, static_cast<double>(step) /
                                         static_cast<double>(std::max<Index>(1, doubt.miss_step))),
          unsampled.of(column, row));
      double below = 0;
      double above = 0;
      for (std::size_t k = 0; k < rivals.size(); ++k) {
        if (!others[k].has_column(column.name)) continue;
        const double gap = rivals[k].weight * (others[k].reals(column.name)[row] - value);
        below = std::max(below, -gap);
        above = std::max(above, gap);
      }
      const auto reach = [&](double sampled, double to_rival) {
        return std::hypot(std::max(0.0, sampled), scale * to_rival, scale * unchecked);
      };
      if (std::isnan(low[row])) continue;
      low[row] = std::max(0.0, value - reach(value - low[row], below));
      high[row] = std::min(std::max(1.0, value), value + reach(high[row] - value, above));
    }
  }
  Table table;
  for (const Table::Column& column : yields.columns()) {
    const auto own = widened.find(column.name);
    table.add_column(column.name,
                     own == widened.end() ? column.values : Table::Values(own->second));
  }
  return table;
}

}  // namespace mmsm
