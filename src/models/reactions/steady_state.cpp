#include "models/reactions/steady_state.h"

#include <algorithm>
#include <cmath>

#include "linalg/elimination.h"
#include "linalg/sparse_lu.h"

// The unknowns are the logarithms of the number concentrations, so that the rarest state is as
// accurate as the commonest.

namespace mmsm {
namespace {

/// A reaction without the clusters that come out as they went in.
struct NetReaction {
  const Reaction* whole;
  std::vector<Id> used;
  std::vector<Id> made;

  [[nodiscard]] double log_rate(std::span<const double> logs) const {
    double sum = std::log(whole->constant());
    for (const Id state : whole->reactants) sum += logs[state];
    return sum;
  }
};

class SteadyState {
 public:
  SteadyState(const StateSpace& states, std::span<const Reaction> reactions,
              std::span<const double> mass)
      : states_(states), logs_(states.count(), std::log(1e-9)) {
    for (const Id monomer : states.monomers()) logs_[monomer] = std::log(mass[monomer]);
    for (const Reaction& reaction : reactions) {
      NetReaction net{&reaction, {}, {}};
      const std::vector<Id>& in = reaction.reactants;
      const std::vector<Id>& out = reaction.products;
      std::set_difference(in.begin(), in.end(), out.begin(), out.end(),
                          std::back_inserter(net.used));
      std::set_difference(out.begin(), out.end(), in.begin(), in.end(),
                          std::back_inserter(net.made));
      if (!net.used.empty()) reactions_.push_back(std::move(net));
    }
    keep_connected();
  }

  std::vector<double> solve(const Context& context) {
    // Each round of the chain is exact for growth by monomers, and Newton's method does the rest.
    bool converged = false;
    for (int round = 0; round < 30 && !converged; ++round) {
      const double change = follow_chain(context, round == 0 ? 1 : 0.7);
      if (!std::isfinite(change)) return {};
      converged = change < 1e-10;
    }
    if (!converged && !newton(context)) return {};
    for (Id state = 0; state < states_.count(); ++state)
      logs_[state] += std::log(states_.size_of(state));
    return logs_;
  }

 private:
  /// All monomers are one reservoir, which is node 0, as states are sorted by size.
  [[nodiscard]] Id node(Id state) const { return states_.size_of(state) == 1 ? 0 : state; }

  /// A Markov chain whose stationary weights are the steady concentrations, if the present ones
  /// are: the largest reactant becomes the largest product, and the rest trade with the reservoir.
  [[nodiscard]] SparseMatrix chain(bool pattern_only) const {
    std::vector<Triplet> links;
    for (const NetReaction& reaction : reactions_) {
      const double log_rate = reaction.log_rate(logs_);
      const auto link = [&](Id from, Id to) {
        const double rate = pattern_only ? 1 : std::exp(log_rate - (from == 0 ? 0 : logs_[from]));
        if (from != to) links.push_back({from, to, std::max(rate, 1e-300)});
      };
      link(node(reaction.used.back()), node(reaction.made.back()));
      for (std::size_t i = 0; i + 1 < reaction.used.size(); ++i) link(node(reaction.used[i]), 0);
      for (std::size_t i = 0; i + 1 < reaction.made.size(); ++i) link(0, node(reaction.made[i]));
    }
    return {states_.count(), links};
  }

  void keep_connected() {
    for (bool dropped = true; dropped;) {
      free_ = connected_with(chain(true), 0);
      for (Id state = 0; state < states_.count(); ++state) {
        if (node(state) == 0) {
          free_[state] = 0;
        } else if (free_[state] == 0) {
          logs_[state] = -infinity;
        }
      }
      const auto gone = [&](Id state) { return logs_[state] == -infinity; };
      dropped =
          std::erase_if(reactions_, [&](const NetReaction& net) {
            return std::any_of(net.whole->reactants.begin(), net.whole->reactants.end(), gone) ||
                   std::any_of(net.made.begin(), net.made.end(), gone);
          }) > 0;
    }
  }

  /// Returns how far the chain's answer was from the present one.
  double follow_chain(const Context& context, double share) {
    const SparseMatrix links = chain(false);
    for (const SparseMatrix::Entry& link : links.entries()) {
      if (!(link.value < 1e100)) return infinity;
    }
    const std::vector<double> wanted = Elimination(context, links, free_).log_weights(0);
    double change = 0;
    for (const Id state : members_of(free_)) {
      change = std::max(change, std::abs(wanted[state] - logs_[state]));
      logs_[state] += share * (wanted[state] - logs_[state]);
    }
    return change;
  }

  /// The equations are ln(made / used) = 0 for each free state.
  SparseMatrix linearise(std::vector<double>& residual) const {
    std::vector<double> made(states_.count(), 0.0);
    std::vector<double> used(states_.count(), 0.0);
    for (const NetReaction& reaction : reactions_) {
      const double log_rate = reaction.log_rate(logs_);
      for (const Id state : reaction.made) made[state] += std::exp(log_rate - logs_[state]);
      for (const Id state : reaction.used) used[state] += std::exp(log_rate - logs_[state]);
    }
    std::vector<Triplet> columns;
    for (Id state = 0; state < states_.count(); ++state) {
      columns.push_back({state, state, free_[state] != 0 ? 0.0 : 1.0});
      residual[state] = free_[state] != 0 ? std::log(made[state] / used[state]) : 0;
    }
    for (const NetReaction& reaction : reactions_) {
      const double log_rate = reaction.log_rate(logs_);
      const auto add = [&](Id state, double total) {
        for (const Id reactant : reaction.whole->reactants) {
          if (free_[state] != 0 && free_[reactant] != 0) {
            columns.push_back({reactant, state, std::exp(log_rate - logs_[state]) / total});
          }
        }
      };
      for (const Id state : reaction.made) add(state, -made[state]);
      for (const Id state : reaction.used) add(state, used[state]);
    }
    return {states_.count(), columns};
  }

  bool newton(const Context& context) {
    std::vector<double> step(states_.count());
    SparseLu lu(context, linearise(step));
    for (int round = 0; round < 100; ++round) {
      context.progress("steady state", 0);
      if (!lu.factor(linearise(step))) return false;
      lu.solve(step);
      double largest = 0;
      for (const double value : step)
        largest = std::max(largest, std::isnan(value) ? infinity : std::abs(value));
      if (std::isinf(largest)) return false;
      for (const Id state : members_of(free_)) logs_[state] += step[state] / std::max(1.0, largest);
      if (largest < 1e-6) return true;
    }
    return false;
  }

  const StateSpace& states_;
  std::vector<NetReaction> reactions_;
  /// The kept states that are not monomers.
  StateSet free_;
  std::vector<double> logs_;
};

}  // namespace

std::vector<double> steady_log_mass(const Context& context, const StateSpace& states,
                                    std::span<const Reaction> reactions,
                                    std::span<const double> mass) {
  return SteadyState(states, reactions, mass).solve(context);
}

}  // namespace mmsm
