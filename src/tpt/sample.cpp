#include "tpt/sample.h"

#include <algorithm>
#include <cmath>

#include "core/limits.h"
#include "core/random.h"
#include "propagate/crossing.h"
#include "propagate/propagator.h"
#include "tpt/committor_solver.h"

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

/// Single clusters, each with its own random stream.
struct Walks {
  std::vector<Random> streams;
  std::vector<Id> current;
  /// Row after row.
  std::vector<Id> visited;

  void add_row() { visited.insert(visited.end(), current.begin(), current.end()); }
};

void walk_in_steps(const Context& context, StepMatrices& plain, StepMatrices& cluster,
                   const Snapshot& start, const SampleOptions& options, Walks& walks) {
  ExactStepper stepper(plain, start);
  Index step = 0;
  repeat_steps(context, "sampling", options.steps, std::ssize(start.mass) + 16 * options.count,
               [&] {
                 cluster.select_fraction(stepper.monomer_fraction());
                 for (Index i = 0; i < options.count; ++i)
                   walks.current[i] = cluster.draw(walks.current[i], walks.streams[i].uniform());
                 if (++step % options.every == 0) walks.add_row();
                 stepper.advance();
               });
}

/// Gillespie's method, for rates that stay the same for `duration`. `hazard` is what is left of an
/// exponential variate, which the rate of leaving uses up.
void jump_for(const Context& context, const SparseMatrix& generator, double duration, Id& state,
              double& hazard, Random& random) {
  for (Index jumps = 1;; ++jumps) {
    if (jumps % 1'000'000 == 0) context.progress("sampling", 0);
    const double leaving = -generator.at(state, state);
    if (leaving * duration <= hazard) {
      hazard -= leaving * duration;
      return;
    }
    duration -= hazard / leaving;
    hazard = -std::log1p(-random.uniform());
    double left = leaving * random.uniform();
    for (const Id from = state; const auto& [to, rate] : generator.row(from)) {
      if (to == from || rate <= 0) continue;
      state = to;
      left -= rate;
      if (left < 0) break;
    }
  }
}

/// The rates are held at their middle values over each quarter of an integrator's step.
void walk_in_time(const Context& context, const Solution& solution, MatrixSource& cluster,
                  const Snapshot& start, const SampleOptions& options, Walks& walks) {
  const Index end = start.step + options.steps;
  const std::unique_ptr<Propagator> propagator =
      make_propagator(*solution.model, solution.conditions, solution.accuracy, start, end);
  propagator->advance(context.part(0, 0), end);
  std::vector<double> nodes;
  propagator->trajectory().list_nodes(nodes);
  std::vector<double> hazards;
  for (Random& random : walks.streams) hazards.push_back(-std::log1p(-random.uniform()));
  std::vector<double> mass = start.mass;
  double time = nodes.front();
  Index next_row = start.step + options.every;
  for (std::size_t quarter = 0; quarter + 4 < 4 * nodes.size(); ++quarter) {
    const double from = nodes[quarter / 4];
    const double to = nodes[quarter / 4 + 1];
    const double until = std::lerp(from, to, static_cast<double>(quarter % 4 + 1) / 4);
    propagator->trajectory().at((time + until) / 2, mass);
    clip_negative(mass, false);
    cluster.select((time + until) / 2, mass);
    const Context part = context.part_of(static_cast<Index>(time) - start.step, 0, options.steps);
    part.progress("sampling", 0);
    while (time < until) {
      const double stop = std::min(until, static_cast<double>(next_row));
      for (Index i = 0; i < options.count; ++i)
        jump_for(part, cluster.matrix(), stop - time, walks.current[i], hazards[i],
                 walks.streams[i]);
      time = stop;
      if (stop < static_cast<double>(next_row)) continue;
      walks.add_row();
      next_row += options.every;
    }
  }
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

  const std::unique_ptr<MatrixSource> plain = solution.matrices();
  const std::unique_ptr<MatrixSource> cluster = clusterised(*plain, solution, route);
  const Snapshot start = background(context, solution, options.monomer_fraction);
  Walks walks{{}, std::vector<Id>(options.count, first.front()), {}};
  for (Index i = 0; i < options.count; ++i) walks.streams.emplace_back(options.seed, i);
  walks.add_row();
  if (plain->steps() != nullptr) {
    walk_in_steps(context, *plain->steps(), *cluster->steps(), start, options, walks);
  } else {
    walk_in_time(context, solution, *cluster, start, options, walks);
  }

  Table table{{"trajectory", Table::Integers{}},
              {"step", Table::Integers{}},
              {"time", Table::Reals{}},
              {"state", Table::Texts{}},
              {"size", Table::Integers{}}};
  for (Index i = 0; i < options.count; ++i) {
    for (Index row = 0; row < rows; ++row) {
      const Id state = walks.visited[row * options.count + i];
      table.add_row({i, row * options.every, solution.time_of(row * options.every),
                     states.label(state), states.size_of(state)});
    }
  }
  return table;
}

}  // namespace mmsm
