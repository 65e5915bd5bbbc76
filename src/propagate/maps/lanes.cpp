#include "propagate/maps/lanes.h"

#include <algorithm>

#include "core/float_mode.h"
#include "core/parallel.h"
#include "propagate/maps/lanes_stepper.h"

namespace mmsm {
namespace {

/// Past about this many steps, strides cost less than a lane's share of exact steps.
constexpr Index longest_lane_horizon = 200'000;
/// The same for strides at a tolerance of 1e-4 or more.
constexpr Index longest_rough_horizon = 30'000;

LaneStepper::Case lane_case(const YieldCase& yield_case) {
  const PropagateOptions& options = yield_case.options;
  return {&as_binned(*yield_case.model, "a lane"), options.conditions.concentration_ratio,
          options.conditions.smoothing,
          options.start.empty() ? yield_case.model->basis().start : options.start,
          options.horizon.at.back()};
}

/// Fills in the yields of the cases in `group`.
void step_group(const Context& context, std::span<const YieldCase> cases,
                std::span<const Index> group, const std::vector<Selection>& selections,
                std::vector<Yields>& yields) {
  std::vector<LaneStepper::Case> batch;
  Index last = 0;
  for (const Index k : group)
    last = std::max(last, batch.emplace_back(lane_case(cases[k])).last_step);
  LaneStepper stepper(std::move(batch));
  const Index stretch = 1 + 1'000'000 / (cases[group.front()].model->states().count() + 64);
  for (;;) {
    Index next = last + 1;
    for (Index lane = 0; lane < std::ssize(group); ++lane) {
      const std::vector<Index>& wanted = cases[group[lane]].options.horizon.at;
      Yields& kept = yields[group[lane]];
      while (kept.size() < wanted.size() && wanted[kept.size()] == stepper.step()) {
        std::vector<double>& row = kept.emplace_back();
        for (const Selection& column : selections) row.push_back(stepper.sum(lane, column));
      }
      if (kept.size() < wanted.size()) next = std::min(next, wanted[kept.size()]);
    }
    if (next > last) return;
    context.progress("propagating",
                     static_cast<double>(stepper.step()) / static_cast<double>(last));
    const FlushDenormals flush;
    for (next = std::min(next, stepper.step() + stretch); stepper.step() < next;) stepper.advance();
  }
}

}  // namespace

Yields yields_of(const Context& context, const YieldCase& yield_case,
                 const std::vector<Selection>& selections) {
  const ModelBasis& basis = yield_case.model->basis();
  std::vector<Yield> columns;
  columns.reserve(selections.size());
  for (const Selection& selection : selections) columns.push_back({selection});
  if (!basis.has_counted_states()) columns = as_shown(basis, selections);
  Yields yields;
  const Solution solution = propagate(context.quiet(), yield_case.model, yield_case.options);
  for (const Snapshot& kept : solution.kept) {
    std::vector<double>& row = yields.emplace_back();
    for (const Yield& column : columns) row.push_back(solution.shown(column, kept));
  }
  return yields;
}

bool runs_in_lanes(const Model& model, const PropagateOptions& options) {
  // What a binned model refuses is left to propagate(), which says why.
  const bool allowed = !options.conditions.open() && options.conditions.concentration_ratio <= 1 &&
                       !(options.start.empty() && model.basis().start.empty());
  const std::vector<Index>& steps = options.horizon.at;
  return dynamic_cast<const BinnedModel*>(&model) != nullptr && allowed && !steps.empty() &&
         (options.accuracy.exact ||
          steps.back() <=
              (options.accuracy.tolerance < 1e-4 ? longest_lane_horizon : longest_rough_horizon));
}

std::vector<Yields> propagate_yields(const Context& context, std::span<const YieldCase> cases,
                                     const std::vector<Selection>& selections) {
  std::vector<Index> alone;
  std::vector<Index> in_lanes;
  for (Index k = 0; k < std::ssize(cases); ++k)
    (runs_in_lanes(*cases[k].model, cases[k].options) ? in_lanes : alone).push_back(k);
  const Index groups = (std::ssize(in_lanes) + lanes - 1) / lanes;
  std::vector<Yields> yields(cases.size());
  parallel_for(context, "propagating", groups + std::ssize(alone),
               [&](Index task, const Context& inner) {
                 if (task < groups) {
                   const auto rest = std::span(in_lanes).subspan(task * lanes);
                   step_group(inner, cases, rest.first(std::min(lanes, std::ssize(rest))),
                              selections, yields);
                 } else {
                   const Index k = alone[task - groups];
                   yields[k] = yields_of(inner, cases[k], selections);
                 }
               });
  return yields;
}

}  // namespace mmsm
