#include "models/reactions/fitted/lag_chain.h"

#include <algorithm>
#include <cmath>
#include <queue>

namespace mmsm {
namespace {

/// A slow move is left out if the best way to its end is this much likelier.
constexpr double negligible = 1e-3;

}  // namespace

/// The chain as jumps at one Poisson rate, some of which lead nowhere.
struct LagChain::Jumps {
  Jumps(const LagChain& chain, const SparseMatrix& rates, std::span<const double> exits)
      : size(chain.states_.size()) {
    for (const Id state : chain.states_) rate = std::max(rate, exits[state]);
    for (const Id state : chain.states_) staying.push_back(1 - exits[state] / rate);
    moving.reserve(chain.moves_.size());
    for (const Move& move : chain.moves_)
      moving.push_back(rates.entries()[move.entry].value / rate);
    // A rare change may take several jumps, so the tail is kept far out.
    for (double log_weight = -rate, k = 1; k <= rate + 1 || log_weight > -18; ++k) {
      weights.push_back(std::exp(log_weight));
      log_weight += std::log(rate / k);
    }
    after.assign(weights.size() * size, 0.0);
    after[0] = 1;
    for (std::size_t k = 1; k < weights.size(); ++k) {
      const double* const from = &after[(k - 1) * size];
      double* const to = &after[k * size];
      for (std::size_t i = 0; i < size; ++i) to[i] = from[i] * staying[i];
      for (std::size_t m = 0; m < moving.size(); ++m)
        to[chain.moves_[m].to] += from[chain.moves_[m].from] * moving[m];
    }
  }

  std::size_t size;
  double rate = 0.1;
  /// The chances in one jump, by state and by move.
  std::vector<double> staying;
  std::vector<double> moving;
  /// By number of jumps: its chance, and the distribution after it.
  std::vector<double> weights;
  std::vector<double> after;
};

// Dijkstra's search, where a way is as likely as all its moves are within an exponential time.
LagChain::LagChain(const SparseMatrix& rates, std::span<const double> exits, Id start,
                   std::span<const Id> wanted, double least) {
  std::vector<double> reach(rates.size(), 0.0);
  std::vector<Id> before(rates.size(), -1);
  std::vector<Id> places(rates.size(), -1);
  const auto follow = [&](Id state) {
    for (; state >= 0 && places[state] < 0; state = before[state]) {
      places[state] = static_cast<Id>(states_.size());
      states_.push_back(state);
    }
  };
  std::priority_queue<std::pair<double, Id>> open;
  open.emplace(reach[start] = 1, start);
  auto unreached = wanted.begin();
  while (!open.empty()) {
    const auto [chance, state] = open.top();
    open.pop();
    if (chance < reach[state]) continue;
    while (unreached != wanted.end() && reach[*unreached] > chance) ++unreached;
    if (chance < least && unreached == wanted.end()) break;
    if (chance >= least) follow(state);
    for (const auto& [next, rate] : rates.row(state)) {
      const double further = chance * rate / (1 + exits[state]);
      if (further <= reach[next]) continue;
      open.emplace(reach[next] = further, next);
      before[next] = state;
    }
  }
  for (const Id state : wanted) {
    follow(state);
    wanted_.push_back(places[state]);
  }

  for (const Id state : states_) {
    for (const SparseMatrix::Entry& entry : rates.row(state)) {
      if (places[entry.column] < 0 ||
          (entry.value < negligible &&
           reach[state] * entry.value < negligible * reach[entry.column]))
        continue;
      moves_.push_back(
          {places[state], places[entry.column], static_cast<Id>(&entry - rates.entries().data())});
    }
  }
}

std::vector<double> LagChain::chances(const SparseMatrix& rates,
                                      std::span<const double> exits) const {
  const Jumps jumps(*this, rates, exits);
  std::vector<double> found(wanted_.size(), 0.0);
  for (std::size_t k = 0; k < jumps.weights.size(); ++k) {
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      found[i] += jumps.weights[k] * jumps.after[k * jumps.size + wanted_[i]];
  }
  return found;
}

// Both are derivatives of the weighted sum of the chances, by an entry of the generator.
void LagChain::add_expected(const SparseMatrix& rates, std::span<const double> exits,
                            std::span<const double> weights, std::span<double> moves,
                            std::span<double> times) const {
  const Jumps jumps(*this, rates, exits);
  // What the rest of the time is worth from each state, after k + 1 jumps.
  std::vector<double> worth(jumps.size, 0.0);
  std::vector<double> earlier(jumps.size);
  std::vector<double> by_move(moves_.size(), 0.0);
  for (std::size_t k = jumps.weights.size() - 1; k-- > 0;) {
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      worth[wanted_[i]] += jumps.weights[k + 1] * weights[i];
    const double* const here = &jumps.after[k * jumps.size];
    for (std::size_t i = 0; i < jumps.size; ++i) {
      times[states_[i]] += here[i] * worth[i] / jumps.rate;
      earlier[i] = jumps.staying[i] * worth[i];
    }
    for (std::size_t m = 0; m < moves_.size(); ++m) {
      by_move[m] += here[moves_[m].from] * worth[moves_[m].to];
      earlier[moves_[m].from] += jumps.moving[m] * worth[moves_[m].to];
    }
    worth.swap(earlier);
  }
  for (std::size_t m = 0; m < moves_.size(); ++m) moves[moves_[m].entry] += by_move[m] / jumps.rate;
}

}  // namespace mmsm
