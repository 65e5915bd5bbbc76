#include "selection/size_retention.h"

#include <cmath>

namespace mmsm {

SizeRetention::SizeRetention(const StateSpace& states, const SparseMatrix& matrix, Index steps)
    : states_(states),
      matrix_(matrix),
      steps_(steps),
      fates_(states.count()),
      places_(states.count(), -1) {
  const double longest = 2 * std::sqrt(static_cast<double>(matrix.stored()));
  std::vector<double> next(states.count());
  for (Id hub = 0; hub < states.count(); ++hub) {
    if (static_cast<double>(matrix.row(hub).size()) <= longest) continue;
    std::vector<double> mass(states.count(), 0.0);
    mass[hub] = 1;
    for (Index step = 0; step < steps; ++step, mass.swap(next)) {
      matrix.multiply_left(mass, next);
      std::vector<double>& by_size = fates_[hub].emplace_back(states.largest_size() + 1, 0.0);
      for (Id state = 0; state < states.count(); ++state)
        by_size[states.size_of(state)] += next[state];
    }
  }
}

double SizeRetention::retained(std::vector<SparseMatrix::Entry> start) {
  const Id size = states_.size_of(start.front().column);
  std::vector<SparseMatrix::Entry> held = std::move(start);
  std::vector<SparseMatrix::Entry> next;
  double sum = 0;
  for (Index left = steps_; left > 0; --left, held.swap(next)) {
    next.clear();
    for (const auto& [state, mass] : held) {
      if (!fates_[state].empty()) {
        sum += mass * fates_[state][left - 1][size];
        continue;
      }
      for (const auto& [to, chance] : matrix_.row(state)) {
        if (places_[to] < 0) {
          places_[to] = static_cast<Id>(next.size());
          next.push_back({to, 0});
        }
        next[places_[to]].value += mass * chance;
      }
    }
    for (const SparseMatrix::Entry& entry : next) places_[entry.column] = -1;
  }
  for (const auto& [state, mass] : held) sum += states_.size_of(state) == size ? mass : 0;
  return sum;
}

}  // namespace mmsm
