#include <algorithm>
#include <cmath>

#include "propagate/adjoint/linear_equation.h"
#include "tpt/committor_solver.h"

namespace mmsm {
namespace {

/// Sets the rows of the source and the target to 0, so that their values stay as they are.
void stop_at_ends(const Route& route, SparseMatrix& generator) {
  for (const std::vector<Id>* ends : {&route.source, &route.target}) {
    for (const Id state : *ends) {
      for (SparseMatrix::Entry& entry : generator.row(state)) entry.value = 0;
    }
  }
}

/// The generator of the process run backward: R[i][j] = p[j] Q[j][i] / p[i]. It is the limit, for
/// short steps, of the discrete models' reversed matrix.
class ReversedGenerator {
 public:
  explicit ReversedGenerator(const SparseMatrix& pattern) {
    std::vector<Triplet> swapped;
    for (Id from = 0; from < pattern.size(); ++from) {
      for (const SparseMatrix::Entry& entry : pattern.row(from))
        swapped.push_back({entry.column, from, 0});
    }
    reversed_ = {pattern.size(), swapped};
    for (const Triplet& link : swapped)
      places_.push_back(reversed_.position(link.row, link.column));
  }

  SparseMatrix& at(double time, std::span<const double> mass, const SparseMatrix& generator) {
    auto place = places_.begin();
    for (Id from = 0; from < generator.size(); ++from) {
      for (const auto& [to, rate] : generator.row(from))
        reversed_.entries()[*place++].value = mass[from] * rate;
    }
    for (Id state = 0; state < generator.size(); ++state) {
      // An empty state would have an infinite rate. Its mass is taken as at least a small share of
      // what its inflow would leave in it, which a state that is resolved always has.
      const double inflow = reversed_.leaving(state);
      const double lifetime = 1 / (1 / (time + 1e-9) - generator.at(state, state));
      const double scale = 1 / std::max({mass[state], 1e-3 * inflow * lifetime, 1e-280});
      for (auto& [from, rate] : reversed_.row(state))
        rate = (from == state ? -inflow : rate) * scale;
    }
    return reversed_;
  }

 private:
  SparseMatrix reversed_;
  /// Where each entry of the generator goes.
  std::vector<Index> places_;
};

class ContinuousCommittors final : public CommittorSolver {
 public:
  ContinuousCommittors(const Context& context, CommittorProblem problem, MatrixSource& cluster)
      : problem_(std::move(problem)) {
    const Solution& solution = *problem_.solution;
    const std::unique_ptr<RateLaw> law = solution.model->rate_law(solution.conditions);
    SparseMatrix stopped;
    LinearEquation equation{solution.steps(), 0,
                            [&](double time, auto mass) -> const SparseMatrix& {
                              cluster.select(time, mass);
                              stop_at_ends(problem_.route, stopped = cluster.matrix());
                              return stopped;
                            }};
    equation.elimination_order = law->elimination_order();
    forward_ = integrate_along(context.part(0, 0.35), "committors", solution, equation,
                               indicator(problem_.route.in_target));
    // Its largest value can only fall from there on.
    equation.negligible = negligible_undecided;
    undecided_ = integrate_along(context.part(0.35, 0.7), "committors", solution, equation,
                                 indicator(problem_.live));
    solve_backward_committor(context.part(0.7, 1), cluster, law->elimination_order());
  }

  [[nodiscard]] Slice at(const Context& context, Index step) const override {
    const Solution& solution = *problem_.solution;
    const auto read = [&](const DenseSolution& trajectory, std::vector<double> values) {
      trajectory.at(static_cast<double>(step), values);
      for (double& value : values) value = std::clamp(value, 0.0, 1.0);
      return values;
    };
    Slice slice;
    slice.step = step;
    slice.mass = solution.at(context, step).mass;
    const Route& route = problem_.route;
    slice.backward = indicator(route.in_source);
    if (step > 0) slice.backward = read(backward_, slice.backward);
    slice.forward = read(forward_, indicator(route.in_target));
    // Interpolation would give these only to rounding.
    for (const Id state : route.source) slice.backward[state] = 1;
    for (const Id state : route.target) slice.forward[state] = 1;
    slice.next_forward = slice.forward;
    slice.undecided = step == solution.steps()
                          ? indicator(problem_.live)
                          : read(undecided_, indicator(StateSet(slice.mass.size())));
    if (*std::max_element(slice.undecided.begin(), slice.undecided.end()) <= negligible_undecided)
      slice.undecided.clear();
    return slice;
  }

 private:
  static constexpr double negligible_undecided = 1e-6;

  void solve_backward_committor(const Context& context, MatrixSource& cluster,
                                std::span<const Id> order) {
    const Solution& solution = *problem_.solution;
    const Route& route = problem_.route;
    const std::vector<double>& start = solution.checkpoints.front().mass;
    const SparseMatrix graph = cluster.graph();
    ReversedGenerator reversed(graph);
    LinearEquation equation{0, solution.steps(),
                            [&](double time, auto mass) -> const SparseMatrix& {
                              cluster.select(time, mass);
                              SparseMatrix& matrix = reversed.at(time, mass, cluster.matrix());
                              stop_at_ends(route, matrix);
                              return matrix;
                            }};
    equation.elimination_order = order;
    // Where the mass is lost in the solution's own error, so are the rates.
    const double unresolved = solution.accuracy.integration();
    equation.importance = [unresolved](auto mass, std::vector<double>& weights) {
      weights.resize(mass.size());
      for (std::size_t i = 0; i < mass.size(); ++i) weights[i] = mass[i] / (mass[i] + unresolved);
    };
    // An empty state takes its value from the first mass that reaches it. Starting near that value
    // spares the integrator a jump.
    const StateSet fed = reachable(graph, route.source, route.in_target);
    const double in_source =
        Selection{"", route.source}.sum(start) / solution.checkpoints.front().total();
    std::vector<double> committor = indicator(route.in_source);
    for (Id state = 0; state < graph.size(); ++state) {
      if (route.between(state) && fed[state] != 0 && start[state] == 0)
        committor[state] = in_source;
    }
    backward_ = integrate_along(context, "committors", solution, equation, std::move(committor));
  }

  CommittorProblem problem_;
  DenseSolution forward_;
  DenseSolution undecided_;
  DenseSolution backward_;
};

}  // namespace

std::unique_ptr<CommittorSolver> continuous_committors(const Context& context,
                                                       CommittorProblem problem,
                                                       MatrixSource& cluster) {
  return std::make_unique<ContinuousCommittors>(context, std::move(problem), cluster);
}

}  // namespace mmsm
