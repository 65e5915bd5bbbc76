#include "tpt/sample.h"

#include <cmath>

#include "core/limits.h"
#include "core/random.h"
#include "propagate/crossing.h"

namespace mmsm {
namespace {

/// The rest of the system when the cluster sets out.
Snapshot background(const Context& context, const Solution& solution, double fraction) {
  if (std::isnan(fraction)) return solution.checkpoints.front();
  if (fraction < 0 || fraction > 1) {
    fail(Fault::bad_argument, "the monomer fraction is {}, but it must be from 0 to 1", fraction);
  }
  const StateSpace& states = solution.model->states();
  const Selection monomers{"", states.monomers()};
  const std::optional<Index> step =
      first_step_below(context, solution, std::nextafter(fraction, 2.0));
  Snapshot start = solution.at(context, step.value_or(solution.steps()));
  const double have = monomers.sum(start.mass);
  if (std::abs(have - fraction) <= 0.01) return start;
  if (have <= 0 || have >= 1) {
    fail(Fault::bad_argument, "the solution never comes near monomer fraction {}; it stays at {}",
         fraction, have);
  }
  context.warn(
      "the solution does not pass through monomer fraction {}; the distribution of step {}, "
      "at {:.3g}, is rescaled to it",
      fraction, start.step, have);
  for (Id state = 0; state < states.count(); ++state) {
    start.mass[state] *= states.size_of(state) == 1 ? fraction / have : (1 - fraction) / (1 - have);
  }
  return start;
}

}  // namespace

Table sample_clusters(const Context& context, const Solution& solution, const RouteOptions& route,
                      const SampleOptions& options) {
  require_between(options.steps, 0, limits::steps, "the number of steps");
  require_between(options.count, 1, limits::steps, "the number of trajectories");
  require_between(options.every, 1, limits::steps, "the interval between rows");
  const Index rows = options.steps / options.every + 1;
  context.require_memory(160.0 * static_cast<double>(rows) * static_cast<double>(options.count),
                         "the trajectories (keep fewer steps)");
  const StateSpace& states = solution.model->states();
  const std::vector<Id> first = select_set(states, options.state, "starting state");
  if (first.size() > 1) {
    fail(Fault::bad_argument, "the starting state {} must be one of: {}", options.state,
         states.labels(first));
  }

  const std::unique_ptr<Dynamics> plain = solution.dynamics(context);
  const std::unique_ptr<Dynamics> cluster = plain->rewritten(clusteriser(states, route));
  Walker walker(*plain, background(context, solution, options.monomer_fraction));
  std::vector<Random> streams;
  for (Index i = 0; i < options.count; ++i) streams.emplace_back(options.seed, i);
  std::vector<Id> current(options.count, first.front());
  std::vector<Id> visited = current;  // Row after row.
  Index step = 0;
  repeat_steps(context, "sampling", options.steps, states.count() + 16 * options.count, [&] {
    cluster->select(walker.setting());
    for (Index i = 0; i < options.count; ++i)
      current[i] = cluster->draw(current[i], streams[i].uniform());
    if (++step % options.every == 0) visited.insert(visited.end(), current.begin(), current.end());
    walker.advance();
  });

  Table table{{"trajectory", Table::Integers{}},
              {"step", Table::Integers{}},
              {"time", Table::Reals{}},
              {"state", Table::Texts{}},
              {"size", Table::Integers{}}};
  for (Index i = 0; i < options.count; ++i) {
    for (Index row = 0; row < rows; ++row) {
      const Id state = visited[row * options.count + i];
      table.add_row({i, row * options.every, solution.time_of(row * options.every),
                     states.label(state), states.size_of(state)});
    }
  }
  return table;
}

}  // namespace mmsm
