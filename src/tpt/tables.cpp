#include "tpt/tables.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "tpt/paths.h"

namespace mmsm {
namespace {

double most_undecided(const Slice& slice) {
  return slice.undecided.empty()
             ? 0
             : *std::max_element(slice.undecided.begin(), slice.undecided.end());
}

Slice settled_slice(const Context& context, const Committors& tpt, Index step) {
  Slice slice = tpt.at(context, step);
  std::vector<Id> open;
  for (Id state = 0; state < std::ssize(slice.undecided); ++state) {
    if (slice.undecided[state] > 0.01) open.push_back(state);
  }
  if (!open.empty()) {
    context.warn(
        "the horizon (step {}) is too near step {} for the committor to have settled: up to "
        "{:.2g} of the paths from {} reach neither source nor target by then; solve for more steps",
        tpt.solution().steps(), step, most_undecided(slice), tpt.states().labels(open));
  }
  return slice;
}

SparseMatrix reactive_flux(MatrixSource& cluster, const Slice& slice) {
  cluster.select(static_cast<double>(slice.step), slice.mass);
  SparseMatrix flux = cluster.matrix();
  for (Id from = 0; from < flux.size(); ++from) {
    for (auto& [to, value] : flux.row(from)) {
      // A generator's diagonal, which is negative, is no flux.
      value = std::max(0.0, value);
      value *= slice.backward[from] * slice.mass[from] * slice.next_forward[to];
    }
  }
  return flux;
}

SparseMatrix reactive_flux_at(const Context& context, const Committors& tpt, Index step) {
  if (step == tpt.solution().steps()) {
    fail(Fault::bad_argument,
         "the flux at step {} needs the step after it, but that is the horizon", step);
  }
  return reactive_flux(*tpt.cluster_matrices(), settled_slice(context, tpt, step));
}

SparseMatrix effective_flux(const SparseMatrix& reactive) {
  SparseMatrix net = reactive;
  for (Id from = 0; from < net.size(); ++from) {
    for (auto& [to, value] : net.row(from)) value = std::max(0.0, value - reactive.at(to, from));
  }
  return net;
}

double out_of_source(const SparseMatrix& flux, const Route& route) {
  double sum = 0;
  for (const Id state : route.source) sum += flux.row_sum(state);
  return sum;
}

/// Most mass reaches a capsid by joining one that is nearly done, so the widest path of a subunit
/// skips nucleation. A cluster's path does not take such steps.
SparseMatrix without_joining(SparseMatrix flux, const StateSpace& states,
                             const RouteOptions& options) {
  for (Id from = 0; from < flux.size(); ++from) {
    for (auto& [to, value] : flux.row(from)) {
      if (states.size_of(to) >= options.smallest_clusterised &&
          2 * states.size_of(from) < states.size_of(to))
        value = 0;
    }
  }
  return flux;
}

struct SizeCommittor {
  Id best = -1;
  double mass = 0;
  double committed_mass = 0;
};

std::map<Id, SizeCommittor> by_size(const StateSpace& states, const Slice& slice) {
  std::map<Id, SizeCommittor> sizes;
  for (Id state = 0; state < states.count(); ++state) {
    SizeCommittor& size_committor = sizes[states.size_of(state)];
    if (size_committor.best < 0 || slice.forward[state] > slice.forward[size_committor.best])
      size_committor.best = state;
    size_committor.mass += slice.mass[state];
    size_committor.committed_mass += slice.mass[state] * slice.forward[state];
  }
  return sizes;
}

/// The first size whose highest committor is a half or more, and where the line to it crosses that.
std::pair<Index, double> critical_nucleus(const Committors& tpt, const Slice& slice) {
  if (!tpt.connected()) return {-1, missing};
  double last_size = missing;
  double last_value = 0;
  for (const auto& [size, of_size] : by_size(tpt.states(), slice)) {
    const double value = slice.forward[of_size.best];
    if (value >= 0.5) {
      const double crossing =
          last_size + (size - last_size) * (0.5 - last_value) / (value - last_value);
      return {size, std::isnan(crossing) ? size : crossing};
    }
    last_size = size;
    last_value = value;
  }
  return {-1, missing};
}

}  // namespace

Table committor_table(const Context& context, const Committors& tpt, Index step) {
  const Slice slice = settled_slice(context, tpt, step);
  Table table = tpt.states().table();
  table.add_column("forward", slice.forward);
  table.add_column("backward", slice.backward);
  return table;
}

Table committor_size_table(const Context& context, const Committors& tpt, Index step) {
  const Slice slice = settled_slice(context, tpt, step);
  Table table{{"size", Table::Integers{}},
              {"forward", Table::Reals{}},
              {"state", Table::Texts{}},
              {"mean", Table::Reals{}}};
  for (const auto& [size, of_size] : by_size(tpt.states(), slice)) {
    table.add_row({size, slice.forward[of_size.best], tpt.states().label(of_size.best),
                   of_size.mass > 0 ? of_size.committed_mass / of_size.mass : missing});
  }
  return table;
}

Table flux_table(const Context& context, const Committors& tpt, Index step) {
  const SparseMatrix reactive = reactive_flux_at(context, tpt, step);
  const SparseMatrix effective = effective_flux(reactive);
  Table table{{"from", Table::Texts{}},
              {"to", Table::Texts{}},
              {"reactive", Table::Reals{}},
              {"effective", Table::Reals{}}};
  for (const auto& [from, to, value] : reactive.triplets()) {
    table.add_row(
        {tpt.states().label(from), tpt.states().label(to), value, effective.at(from, to)});
  }
  return table;
}

Table path_table(const Context& context, const Committors& tpt, Index step, Index count) {
  require_between(count, 1, std::numeric_limits<Index>::max(), "the number of paths");
  SparseMatrix flux = effective_flux(reactive_flux_at(context, tpt, step));
  if (!tpt.options().subunit_paths && tpt.options().clusterising != Clusterising::none) {
    SparseMatrix growth = without_joining(flux, tpt.states(), tpt.options());
    if (!widest_paths(context, growth, tpt.route(), 1).empty()) flux = std::move(growth);
  }
  Table table{{"rank", Table::Integers{}},
              {"share", Table::Reals{}},
              {"flux", Table::Reals{}},
              {"path", Table::Texts{}}};
  for (const Path& path : widest_paths(context, flux, tpt.route(), count)) {
    std::string labels;
    for (const Id state : path.states)
      labels.append(labels.empty() ? "" : " > ").append(tpt.states().label(state));
    table.add_row(
        {table.rows() + 1, path.flux / out_of_source(flux, tpt.route()), path.flux, labels});
  }
  if (table.rows() == 0) {
    context.warn("at step {}, no flux runs all the way to {}; try a later step", step,
                 tpt.route().target_name);
  }
  return table;
}

Table rate_table(const Context& context, const Committors& tpt, std::span<const Index> steps) {
  Table table{{"step", Table::Integers{}},
              {"time", Table::Reals{}},
              {"monomer_fraction", Table::Reals{}},
              {"rate", Table::Reals{}},
              {"arrival_rate", Table::Reals{}},
              {"critical_size", Table::Integers{}},
              {"critical_nucleus", Table::Reals{}},
              {"undecided", Table::Reals{}},
              {"target", Table::Texts{}}};
  const Selection monomers{"", tpt.states().monomers()};
  const std::unique_ptr<MatrixSource> cluster = tpt.cluster_matrices();
  for (const Index step : steps) {
    const Context part = context.part_of(table.rows(), 1, std::ssize(steps));
    // A series always ends at the horizon, so its column says this instead of a warning.
    const Slice slice = settled_slice(steps.size() > 1 ? part.quiet() : part, tpt, step);
    const SparseMatrix flux = reactive_flux(*cluster, slice);
    double arriving = 0;
    for (const Triplet& link : flux.triplets())
      arriving += tpt.route().in_target[link.column] != 0 ? link.value : 0;
    const bool last = step == tpt.solution().steps();
    const auto [size, crossing] = critical_nucleus(tpt, slice);
    table.add_row({step, tpt.solution().time_of(step), monomers.sum(slice.mass),
                   last ? missing : out_of_source(flux, tpt.route()), last ? missing : arriving,
                   size, crossing, most_undecided(slice), tpt.route().target_name});
  }
  return table;
}

}  // namespace mmsm
