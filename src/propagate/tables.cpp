#include "propagate/tables.h"

#include "core/parallel.h"
#include "models/appearance.h"
#include "propagate/mass_reader.h"
#include "propagate/rare_reactions.h"

namespace mmsm {

Table yield_table(const Context& context, const Solution& solution, std::string_view show) {
  Table table{{"step", Table::Integers{}}, {"time", Table::Reals{}}};
  for (const Snapshot& kept : solution.kept)
    table.add_row({kept.step, solution.time_of(kept.step)});
  Table::Reals totals;
  for (const Snapshot& kept : solution.kept)
    totals.push_back(solution.conditions.open() ? kept.total() : 1);
  for (const Yield& column : shown_columns(context, *solution.model, show)) {
    Table::Reals yields;
    for (const Snapshot& kept : solution.kept)
      yields.push_back(solution.shown(column, kept) / totals[yields.size()]);
    table.add_column(column.apart.name, std::move(yields));
  }
  if (solution.conditions.open()) {
    for (double& total : totals) total *= solution.conditions.concentration_ratio;
    table.add_column("total", std::move(totals));
  }
  return table;
}

Table sweep_table(const Context& context, const std::shared_ptr<const Model>& model,
                  PropagateOptions options, const NamedConditions& named,
                  std::span<const double> concentrations, std::string_view show,
                  const Solution* known) {
  if (concentrations.empty()) fail(Fault::bad_argument, "a sweep needs at least one concentration");
  select_columns(context, model->labels(), show);  // Its errors and warnings come once, and first.
  std::vector<Table> parts(concentrations.size());
  parallel_for(context, "sweeping", std::ssize(parts), [&](Index i, const Context& inner) {
    PropagateOptions solving = options;
    solving.conditions.concentration_ratio = concentrations[i];
    solving = under(inner, model->basis(), std::move(solving), named);
    const Solution solution =
        known != nullptr && known->conditions.concentration_ratio == concentrations[i]
            ? *known
            : propagate(inner.within(fmt::format("at concentration {}", concentrations[i])), model,
                        solving);
    parts[i].add_column("concentration", Table::Reals(solution.kept.size(), concentrations[i]));
    parts[i].add_columns(yield_table(inner.quiet(), solution, show));
  });
  Table table;
  for (const Table& part : parts) table.add_rows(part);
  return without_empty_classes(table, model->labels(), show);
}

Table record_table(const Context& context, const Solution& solution, Index first, Index count) {
  require_between(first, 0, solution.steps(), "the first step");
  require_between(count, 0, solution.steps() - first, "the number of steps to list");
  context.require_memory(80.0 * static_cast<double>(count), "the record (ask for fewer steps)");
  Table table{{"step", Table::Integers{}},
              {"monomer_fraction", Table::Reals{}},
              {"lower_bin", Table::Integers{}},
              {"upper_bin", Table::Integers{}},
              {"upper_weight", Table::Reals{}}};
  const Selection monomers{"", solution.model->states().monomers()};
  const std::unique_ptr<MatrixSource> source = solution.matrices();
  MassReader reader(solution);
  for (Index done = 0; done < count; ++done) {
    const Context part = context.part_of(done, 0, count);
    if (done % 1024 == 0) part.progress("propagating", 0);
    const double fraction = monomers.sum(reader.at(part, first + done));
    if (source->steps() != nullptr) source->steps()->select_fraction(fraction);
    const Blend blend = source->blend();
    table.add_row({first + done, fraction, blend.lower, blend.upper, blend.weight});
  }
  return table;
}

Table solution_summary(const Context& context, const Solution& solution) {
  const StateSpace& states = solution.model->states();
  const Id target = largest_populated_state(states, solution.last.mass);
  return Table::record({
      {"steps", solution.steps()},
      {"time", solution.time_of(solution.steps())},
      {"states", states.count()},
      {"concentration", solution.conditions.concentration_ratio},
      {"smoothing", solution.conditions.smoothing},
      {"target", target < 0 ? std::string() : states.label(target)},
      {"first_monomer_fraction", solution.checkpoints.front().lowest_fraction},
      {"last_monomer_fraction", Selection{"", states.monomers()}.sum(solution.last.mass)},
      {"left_sampled_range_at", solution.coverage.left_range_at},
      {"borrowed_flow", solution.coverage.borrowed_flow},
      {"borrowed_mass", solution.coverage.borrowed_mass},
      {"stuck_mass", solution.coverage.stuck_mass},
      {"fragility", std::isnan(solution.coverage.rare_change)
                        ? with_rare_reactions(context, solution).rare_change
                        : solution.coverage.rare_change},
  });
}

}  // namespace mmsm
