#include "tpt/stationary.h"

#include <algorithm>

#include "core/parallel.h"
#include "linalg/absorption.h"

namespace mmsm {
namespace {

Table regime_rows(const Context& context, const Model& model, const Route& route,
                  const Regime& regime, const SparseMatrix& chain) {
  const StateSpace& states = model.states();
  const StateSet live = check_route(context, states, route, chain);
  Passage passage = passage_to(context, chain, route.target);
  std::vector<double> plain_mean(states.count());
  for (Id state = 0; state < states.count(); ++state) {
    passage.steps[state] *= model.basis().lag_time;
    plain_mean[state] = passage.certain[state] != 0 ? passage.steps[state] : infinity;
  }
  Table table;
  table.add_column("bin", Table::Integers(states.count(), regime.bin));
  table.add_column("monomer_fraction", Table::Reals(states.count(), regime.fraction));
  table.add_columns(states.table());
  table.add_column("forward", Absorption(context, chain, live).chance_of(route.in_target));
  table.add_column("mean_time", plain_mean);
  table.add_column("arrival", passage.chance);
  table.add_column("time_if_arriving", passage.steps);
  return table;
}

}  // namespace

Table stationary_table(const Context& context, const Model& model, const RouteOptions& options) {
  const auto& counts = model.basis().counts;
  const Route route = make_route(model.states(), options,
                                 counts ? mean_mass(model.basis()) : std::vector<double>());
  const std::vector<Regime> regimes = model.regimes(context, Regime::Use::kinetics);
  std::vector<Table> parts(regimes.size());
  parallel_for(context, "first passage", std::ssize(regimes), [&](Index i, const Context& inner) {
    const Regime& regime = regimes[i];
    SparseMatrix chain = regime.matrix.with_diagonal();
    apply_redirect(clusteriser(model.states(), options), chain);
    parts[i] = regime_rows(inner.within(fmt::format("at monomer fraction {:.3g}", regime.fraction)),
                           model, route, regime, chain);
  });
  Table table;
  for (const Table& part : parts) table.add_rows(part);
  return table;
}

}  // namespace mmsm
