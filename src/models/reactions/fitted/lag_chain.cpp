#include "models/reactions/fitted/lag_chain.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <queue>

#include "linalg/vectorised.h"

namespace mmsm {

/// Neighbouring entries of a row, which the processor takes at once.
constexpr Id block_width = 8;
struct alignas(sizeof(double) * block_width) RowBlock : std::array<double, block_width> {};

/// A square matrix of which only the blocks with an entry are kept. Clusters can join and split in
/// so many ways that most blocks are well filled.
struct BlockMatrix {
  /// By row, where its blocks begin. By block, its place in the row.
  std::span<const Id> starts;
  std::span<const Id> places;
  std::vector<RowBlock> blocks;
};

namespace {

/// A slow move is left out if the best way to its end is this much likelier.
constexpr double negligible = 1e-3;

double& entry_at(std::span<RowBlock> blocks, Id place) {
  return blocks[place / block_width][place % block_width];
}
double entry_at(const RowBlock* blocks, Id place) {
  return blocks[place / block_width][place % block_width];
}

inline void add_scaled(RowBlock& sums, double factor, const RowBlock& values) {
  // The products come first, as the compiler must allow for the two blocks being one.
  RowBlock products;
  for (Id i = 0; i < block_width; ++i) products[i] = factor * values[i];
  for (Id i = 0; i < block_width; ++i) sums[i] += products[i];
}

/// Adds the row `from` times the matrix to `to`.
MMSM_VECTORISED void jump_forward(const BlockMatrix& jump, const RowBlock* from, RowBlock* to) {
  for (Id row = 0; row + 1 < std::ssize(jump.starts); ++row) {
    const double chance = entry_at(from, row);
    for (Id b = jump.starts[row]; b < jump.starts[row + 1]; ++b)
      add_scaled(to[jump.places[b]], chance, jump.blocks[b]);
  }
}

/// Sets `earlier` to the matrix times `worth`, and adds `here` times `worth` to each entry's slope.
MMSM_VECTORISED void jump_back(const BlockMatrix& jump, const RowBlock* here, const RowBlock* worth,
                               std::span<RowBlock> earlier, RowBlock* slopes) {
  for (Id row = 0; row + 1 < std::ssize(jump.starts); ++row) {
    const double chance = entry_at(here, row);
    RowBlock sums{};
    for (Id b = jump.starts[row]; b < jump.starts[row + 1]; ++b) {
      const RowBlock& later = worth[jump.places[b]];
      for (Id i = 0; i < block_width; ++i) sums[i] += jump.blocks[b][i] * later[i];
      add_scaled(slopes[b], chance, later);
    }
    entry_at(earlier, row) = std::reduce(sums.begin(), sums.end());
  }
}

}  // namespace

/// The chain as jumps at one Poisson rate, some of which lead nowhere.
struct LagChain::Jumps {
  Jumps(const LagChain& chain, const SparseMatrix& rates, std::span<const double> exits)
      : size((chain.states_.size() + block_width - 1) / block_width),
        matrix{chain.block_starts_, chain.block_places_,
               std::vector<RowBlock>(chain.block_places_.size())} {
    for (const Id state : chain.states_) rate = std::max(rate, exits[state]);
    const double time = 1 / rate;
    for (const auto& [slot, entry] : chain.moves_)
      entry_at(matrix.blocks, slot) = rates.entries()[entry].value * time;
    for (std::size_t i = 0; i < chain.states_.size(); ++i)
      entry_at(matrix.blocks, chain.stays_[i]) = 1 - exits[chain.states_[i]] / rate;
    // A rare change may take several jumps, so the tail is kept far out.
    for (double log_weight = -rate, k = 1; k <= rate + 1 || log_weight > -18; ++k) {
      weights.push_back(std::exp(log_weight));
      log_weight += std::log(rate / k);
    }
    distributions.resize(weights.size() * size);
    entry_at(distributions, chain.start_) = 1;
    for (std::size_t k = 1; k < weights.size(); ++k)
      jump_forward(matrix, after(k - 1), &distributions[k * size]);
  }

  [[nodiscard]] const RowBlock* after(std::size_t jumps) const {
    return &distributions[jumps * size];
  }

  /// Of a distribution, in blocks.
  std::size_t size;
  double rate = 0.1;
  /// The chances in one jump.
  BlockMatrix matrix;
  /// By number of jumps: its chance, and the distribution after it.
  std::vector<double> weights;
  std::vector<RowBlock> distributions;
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
  for (const Id state : wanted) follow(state);
  // States of like size have like moves, and so fill the same blocks.
  std::ranges::sort(states_);
  for (Id place = 0; place < std::ssize(states_); ++place) places[states_[place]] = place;
  start_ = places[start];
  for (const Id state : wanted) wanted_.push_back(places[state]);

  std::vector<Id> blocks(states_.size() / block_width + 1, -1);
  for (const Id state : states_) {
    block_starts_.push_back(static_cast<Id>(block_places_.size()));
    const auto slot_of = [&](Id to) {
      Id& block = blocks[places[to] / block_width];
      if (block < block_starts_.back()) {
        block = static_cast<Id>(block_places_.size());
        block_places_.push_back(places[to] / block_width);
      }
      return block * block_width + places[to] % block_width;
    };
    stays_.push_back(slot_of(state));
    for (const SparseMatrix::Entry& entry : rates.row(state)) {
      if (places[entry.column] < 0 ||
          (entry.value < negligible &&
           reach[state] * entry.value < negligible * reach[entry.column]))
        continue;
      moves_.push_back({slot_of(entry.column), static_cast<Id>(&entry - rates.entries().data())});
    }
  }
  block_starts_.push_back(static_cast<Id>(block_places_.size()));
}

std::vector<double> LagChain::chances(const SparseMatrix& rates,
                                      std::span<const double> exits) const {
  const Jumps jumps(*this, rates, exits);
  std::vector<double> found(wanted_.size(), 0.0);
  for (std::size_t k = 0; k < jumps.weights.size(); ++k) {
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      found[i] += jumps.weights[k] * entry_at(jumps.after(k), wanted_[i]);
  }
  return found;
}

// Both are derivatives of the weighted sum of the chances, by an entry of the generator.
void LagChain::add_expected(const SparseMatrix& rates, std::span<const double> exits,
                            std::span<const double> weights, std::span<double> moves,
                            std::span<double> times) const {
  const Jumps jumps(*this, rates, exits);
  // What the rest of the time is worth from each state, after k + 1 jumps.
  std::vector<RowBlock> worth(jumps.size);
  std::vector<RowBlock> earlier(jumps.size);
  std::vector<RowBlock> slopes(block_places_.size());
  for (std::size_t k = jumps.weights.size() - 1; k-- > 0;) {
    for (std::size_t i = 0; i < wanted_.size(); ++i)
      entry_at(worth, wanted_[i]) += jumps.weights[k + 1] * weights[i];
    jump_back(jumps.matrix, jumps.after(k), worth.data(), earlier, slopes.data());
    worth.swap(earlier);
  }
  const double time = 1 / jumps.rate;
  for (const auto& [slot, entry] : moves_) moves[entry] += entry_at(slopes, slot) * time;
  for (std::size_t i = 0; i < states_.size(); ++i)
    times[states_[i]] += entry_at(slopes, stays_[i]) * time;
}

}  // namespace mmsm
