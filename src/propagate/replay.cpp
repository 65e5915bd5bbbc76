#include "propagate/replay.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace mmsm {

void replay_settings(const Context& context, std::span<const double> settings, Index width,
                     Index states, const std::function<void(std::span<const double>)>& use) {
  Index left = std::ssize(settings) / width;
  repeat_steps(context, "going back", left, states,
               [&] { use(settings.subspan(--left * width, width)); });
}

void replay_backwards(const Context& context, Dynamics& dynamics, const Snapshot& start, Index end,
                      const std::function<void(std::span<const double>)>& use) {
  constexpr Index most_values = Index{1} << 21;
  constexpr Index most_pieces = 64;
  const Index states = std::ssize(start.mass);
  const Index width = dynamics.setting_size();
  const Index length = end - start.step;
  Walker walker(dynamics, start);
  if (length <= std::max(most_pieces, most_values / width)) {
    std::vector<double> settings;
    settings.reserve(length * width);
    repeat_steps(context.part(0, 0.5), "going back", length, states, [&] {
      settings.insert(settings.end(), walker.setting().begin(), walker.setting().end());
      walker.advance();
    });
    return replay_settings(context.part(0.5, 1), settings, width, states, use);
  }
  const Index piece = (length + most_pieces - 1) / most_pieces;
  std::vector<Snapshot> starts{start};
  while (walker.step() + piece < end) {
    repeat_steps(context.part(0, 0), "going back", piece, states, [&] { walker.advance(); });
    starts.push_back(walker.snapshot());
  }
  for (; !starts.empty(); starts.pop_back()) {
    replay_backwards(context.part_of(start.step + length - end, piece, length), dynamics,
                     starts.back(), end, use);
    end = starts.back().step;
  }
}

Table backward_table(const Context& context, const Solution& solution,
                     std::span<const double> reward, std::span<const Index> steps) {
  const StateSpace& states = solution.model->states();
  if (std::ssize(reward) != states.count()) {
    fail(Fault::bad_argument, "the reward has {} values, but the model has {} states",
         reward.size(), states.count());
  }
  for (Id state = 0; state < states.count(); ++state) {
    if (!std::isfinite(reward[state])) {
      fail(Fault::bad_argument, "the reward of {} is {}", states.label(state), reward[state]);
    }
  }
  context.require_memory(160.0 * static_cast<double>(steps.size()) * states.count(),
                         "the table (ask for fewer steps)");
  std::set<Index> stops(steps.begin(), steps.end());
  for (const Snapshot& checkpoint : solution.checkpoints) {
    if (checkpoint.step > steps.front()) stops.insert(checkpoint.step);
  }

  const std::unique_ptr<Dynamics> dynamics = solution.dynamics(context);
  StateVector value(reward);
  StateVector earlier(reward);
  std::vector<Table> parts;
  Index reached = solution.steps();
  for (auto stop = stops.rbegin(); stop != stops.rend(); reached = *stop++) {
    const Context part =
        context.part_of(solution.steps() - reached, reached - *stop, solution.steps());
    replay_backwards(part, *dynamics, solution.at(part.part(0, 0), *stop), reached,
                     [&](std::span<const double> setting) {
                       dynamics->select(setting);
                       dynamics->backward(value, earlier);
                       value.swap(earlier);
                     });
    if (!std::binary_search(steps.begin(), steps.end(), *stop)) continue;
    Table& rows = parts.emplace_back();
    rows.add_column("step", Table::Integers(states.count(), *stop));
    rows.add_columns(states.table());
    rows.add_column("value", value.by_state());
  }
  Table table;
  for (auto part = parts.rbegin(); part != parts.rend(); ++part) table.add_rows(*part);
  return table;
}

}  // namespace mmsm
