#include "design/protocol_space.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/mixture.h"
#include "models/reactions/mass_action_model.h"
#include "propagate/adjoint/adjoint.h"

namespace mmsm {
namespace {

/// The box never starts empty.
constexpr double least_first_feed = 0.02;

double dot(std::span<const double> first, std::span<const double> second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

}  // namespace

ProtocolSpace::ProtocolSpace(std::vector<Control> controls, Index segments, Index steps)
    : controls_(std::move(controls)) {
  for (Index k = 0; k < segments; ++k)
    steps_.push_back(steps / segments * k + steps % segments * k / segments);
  for (const Control& control : controls_) {
    dimensions_ += segments - first_segment(control);
    if (control.parameter < 0 &&
        control.low * static_cast<double>(segments - 1) > 1 - least_first_feed) {
      fail(Fault::bad_argument,
           "a feed of at least {} in each of {} later segments leaves nothing to start with",
           control.low, segments - 1);
    }
  }
}

std::vector<ProtocolSpace::Constraint> ProtocolSpace::constraints() const {
  std::vector<Constraint> all;
  const auto add = [&](double bound) -> std::vector<double>& {
    return all.emplace_back(Constraint{std::vector<double>(dimensions_, 0.0), bound}).coefficients;
  };
  Index first = 0;
  for (const Control& control : controls_) {
    const Index count = std::ssize(steps_) - first_segment(control);
    const double width = control.high - control.low;
    for (Index k = first + 1; control.most_change < width && k < first + count; ++k) {
      for (const double sign : {1.0, -1.0}) {
        std::vector<double>& row = add(control.most_change / width);
        row[k] = sign;
        row[k - 1] = -sign;
      }
    }
    if (control.parameter < 0) {
      std::fill_n(
          add(1 - least_first_feed - control.low * static_cast<double>(count)).begin() + first,
          count, width);
    }
    first += count;
  }
  return all;
}

Table ProtocolSpace::protocol(std::span<const double> point) const {
  Table table{{"step", steps_}};
  auto next = point.begin();
  for (const Control& control : controls_) {
    Table::Reals values(steps_.size(), 0.0);
    for (Index k = first_segment(control); k < std::ssize(values); ++k) {
      // An optimiser keeps its constraints only to its tolerance.
      values[k] = std::lerp(control.low, control.high, *next < 1e-9 ? 0 : std::min(*next, 1.0));
      ++next;
      if (k > first_segment(control))
        values[k] = std::clamp(values[k], values[k - 1] - control.most_change,
                               values[k - 1] + control.most_change);
    }
    if (control.parameter < 0) {
      const double later = std::accumulate(values.begin(), values.end(), 0.0);
      const double kept = std::min(later, 1 - least_first_feed / 2);
      for (double& value : values) value *= later > kept ? kept / later : 1;
      values.front() = 1 - kept;
    }
    table.add_column(control.name, std::move(values));
  }
  return table;
}

std::vector<double> ProtocolSpace::ramp(std::span<const std::pair<double, double>> ends) const {
  std::vector<double> point;
  for (std::size_t c = 0; c < controls_.size(); ++c) {
    const Control& control = controls_[c];
    const auto count = static_cast<double>(std::ssize(steps_) - first_segment(control));
    const double width = control.high - control.low;
    const double most = control.most_change / width;
    const double rise =
        std::clamp((ends[c].second - ends[c].first) / std::max(1.0, count - 1), -most, most);
    // Each segment feeds at most an even share of what is free to choose.
    const double scale =
        control.parameter < 0
            ? std::min(1.0, (1 - least_first_feed - control.low * count) / (count + 1) / width)
            : 1;
    for (Index k = 0; k < static_cast<Index>(count); ++k)
      point.push_back(scale * std::clamp(ends[c].first + rise * static_cast<double>(k), 0.0, 1.0));
  }
  return point;
}

double ProtocolSpace::yield(const Context& context, const std::shared_ptr<const Model>& model,
                            const PropagateOptions& solving, std::span<const double> reward,
                            std::span<const double> point, std::span<double> gradient) const {
  const ModelBasis& basis = model->basis();
  const PropagateOptions options = under(context, basis, solving, {{}, {}, protocol(point)});
  const Solution solution = propagate(context, model, options);
  const double value = dot(reward, solution.last.fractions());
  if (gradient.empty()) return value;

  Adjoint adjoint(context, solution, reward, solution.steps());
  const std::vector<Reaction>& reactions = as_mass_action(*model, "").reactions();
  std::vector<std::vector<double>> by_constant(steps_.size(),
                                               std::vector<double>(reactions.size(), 0.0));
  if (!basis.parameters.empty()) {
    adjoint.add_gradient(context, [&](double time, auto /*mass*/) {
      return std::span(by_constant[options.conditions.stage_at(time)]);
    });
  }
  const std::vector<double>& start = options.start.empty() ? basis.start : options.start;
  const std::vector<double> fed =
      basis.states->is_mixture() ? monomers_of_mixture(basis, basis.states->mass_by_type(start))
                                 : basis.start;
  auto next = gradient.begin();
  for (const Control& control : controls_) {
    for (Index k = first_segment(control); k < std::ssize(steps_); ++k) {
      double slope = 0;
      if (control.parameter < 0) {
        // What comes later is missing at the start.
        slope = (dot(adjoint.at(steps_[k]), fed) - dot(adjoint.at(0), start)) *
                solving.conditions.concentration_ratio / options.conditions.concentration_ratio;
      } else {
        const std::vector<double> terms =
            basis.parameters.term_slopes(options.conditions.protocol[k].setting, control.parameter);
        for (std::size_t r = 0; r < reactions.size(); ++r)
          slope += by_constant[k][r] * dot(reactions[r].slopes, terms);
      }
      *next++ = slope * (control.high - control.low);
    }
  }
  return value;
}

}  // namespace mmsm
