#include "propagate/adjoint/adjoint.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "propagate/adjoint/backward.h"
#include "propagate/adjoint/linear_equation.h"
#include "propagate/mass_reader.h"

namespace mmsm {
namespace {

/// Of the mass and the adjoint together. Three points integrate a polynomial of their order.
constexpr std::size_t nodes_per_panel = 6;

struct QuadraturePoint {
  double time;
  double weight;
};

/// Gauss's three-point rule.
std::vector<QuadraturePoint> integral_rule(double from, double to) {
  const double half = (to - from) / 2;
  const double offset = std::sqrt(0.6) * half;
  return {{from + half - offset, 5 * half / 9},
          {from + half, 8 * half / 9},
          {from + half + offset, 5 * half / 9}};
}

/// The same for a sum over the steps from `from` to `to` - 1, with its points on whole steps.
std::vector<QuadraturePoint> sum_rule(double from, double to) {
  std::vector<QuadraturePoint> points;
  while (to > from && (to - from < 5 || std::fmod(to - from, 2) == 0)) points.push_back({--to, 1});
  const double count = to - from;
  if (count == 0) return points;
  const double middle = from + (count - 1) / 2;
  const double offset = std::round(std::sqrt((3 * count * count - 7) / 20));
  const double outer = count * (count * count - 1) / (24 * offset * offset);
  points.insert(points.end(),
                {{middle - offset, outer}, {middle, count - 2 * outer}, {middle + offset, outer}});
  std::sort(points.begin(), points.end(),
            [](const QuadraturePoint& a, const QuadraturePoint& b) { return a.time < b.time; });
  return points;
}

}  // namespace

Adjoint::Adjoint(const Context& context, const Solution& solution, std::span<const double> reward,
                 Index step)
    : solution_(solution), step_(step), law_(solution.model->rate_law(solution.conditions)) {
  check_reward(solution.model->states(), reward);
  // The yield is a share of the total, which mass added to any state raises too.
  const Snapshot last = solution.at(context.part(0, 0), step);
  const double total = last.total();
  const double yield =
      std::inner_product(reward.begin(), reward.end(), last.mass.begin(), 0.0) / total;
  std::vector<double> adjoint(reward.begin(), reward.end());
  for (double& value : adjoint) value = (value - yield) / total;

  LinearEquation equation{step, 0, [this](double time, auto mass) -> const SparseMatrix& {
                            enter(mass);
                            return law_->jacobian(time, mass);
                          }};
  equation.elimination_order = law_->elimination_order();
  equation.intervene = [](const Intervention& change, std::span<double> values) {
    for (double& value : values) value /= change.dilution;
  };
  adjoint_ = integrate_along(context, "adjoint", solution, equation, std::move(adjoint));
}

std::vector<double> Adjoint::at(Index step) const {
  std::vector<double> values(solution_.last.mass.size());
  adjoint_.at(static_cast<double>(step), values);
  return values;
}

void Adjoint::enter(std::span<const double> mass) {
  if (solution_.coverage.chatter > 0) law_->chatter(mass, true);
  law_->enter(mass);
}

std::vector<double> Adjoint::panel_edges() const {
  std::vector<double> nodes = solution_.mesh();
  adjoint_.list_nodes(nodes);
  std::sort(nodes.begin(), nodes.end());
  std::vector<double> edges{static_cast<double>(step_)};
  for (std::size_t k = 0; k < nodes.size(); k += nodes_per_panel) edges.push_back(nodes[k]);
  for (const auto& segment : solution_.trajectory.segments) {
    edges.push_back(static_cast<double>(segment->first));
    edges.push_back(static_cast<double>(segment->last));
  }
  std::erase_if(edges, [&](double time) { return time > static_cast<double>(step_); });
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

void Adjoint::add_gradient(const Context& context, const Destination& destination) {
  const std::vector<double> edges = panel_edges();
  const bool discrete = law_->discrete();
  MassReader reader(solution_);
  std::vector<double> adjoint(solution_.last.mass.size());
  for (Index k = 1; k < std::ssize(edges); ++k) {
    const Context part = context.part_of(k, 0, std::ssize(edges));
    part.progress("gradient", 0);
    for (const auto& [time, weight] :
         (discrete ? sum_rule : integral_rule)(edges[k - 1], edges[k])) {
      const std::vector<double>& mass = reader.at(part, time);
      adjoint_.at(discrete ? time + 1 : time, adjoint);
      enter(mass);
      law_->add_gradient(time, mass, adjoint, weight, destination(time, mass));
    }
  }
}

std::vector<double> yield_gradient(const Context& context, const Solution& solution,
                                   std::span<const double> reward, Index step) {
  Adjoint adjoint(context.part(0, 0.7), solution, reward, step);
  std::vector<double> gradient(adjoint.law().constant_count(), 0.0);
  adjoint.add_gradient(context.part(0.7, 1),
                       [&](double /*time*/, auto /*mass*/) { return std::span(gradient); });
  return gradient;
}

Table gradient_table(const Context& context, const Solution& solution,
                     std::span<const double> reward, Index step) {
  const std::vector<double> gradient = yield_gradient(context, solution, reward, step);
  Table table{{"transition", Table::Texts{}},
              {"bin", Table::Integers{}},
              {"events", Table::Reals{}},
              {"gradient", Table::Reals{}}};
  for (const RateConstant& constant : solution.model->rate_law(solution.conditions)->constants())
    table.add_row({constant.name, constant.bin, constant.events, gradient[table.rows()]});
  if (solution.conditions.smoothing == 0 && solution.model->options().edges.size() > 2 &&
      solution.model->discrete()) {
    context.warn(
        "with no smoothing, the gradient leaves out how the constants move the steps at which bin "
        "edges are crossed; give some smoothing");
  }
  return table;
}

}  // namespace mmsm
