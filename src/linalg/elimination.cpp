#include "linalg/elimination.h"

#include <algorithm>
#include <cmath>
#include <queue>

namespace mmsm {
namespace {

using Links = std::vector<SparseMatrix::Entry>;

/// The links that are left, by both of their ends.
struct Network {
  std::vector<Links> out;
  std::vector<std::vector<Id>> in;
  /// Scratch: where each column is in the row being changed, or -1.
  std::vector<Id> place;
  double links = 0;

  /// The fill that removing a state would cause, at most.
  [[nodiscard]] Index cost(Id state) const {
    return std::ssize(out[state]) * std::ssize(in[state]);
  }

  /// Sends `from`'s flow into `state` on along `onward`, and returns that flow.
  double bypass(Id from, Id state, const Links& onward, double leaving) {
    Links& row = out[from];
    const auto link =
        std::find_if(row.begin(), row.end(), [&](auto& entry) { return entry.column == state; });
    const double flow = link->value;
    *link = row.back();
    row.pop_back();
    for (Id k = 0; k < std::ssize(row); ++k) place[row[k].column] = k;
    for (const SparseMatrix::Entry& next : onward) {
      if (next.column == from) continue;
      const double added = flow * (next.value / leaving);
      if (place[next.column] >= 0) {
        row[place[next.column]].value += added;
      } else {
        row.push_back({next.column, added});
        in[next.column].push_back(from);
        ++links;
      }
    }
    for (const SparseMatrix::Entry& entry : row) place[entry.column] = -1;
    return flow;
  }
};

}  // namespace

Elimination::Elimination(const Context& context, const SparseMatrix& chain, const StateSet& inner)
    : size_(chain.size()) {
  Network network{std::vector<Links>(size_), std::vector<std::vector<Id>>(size_),
                  std::vector<Id>(size_, -1)};
  for (const Triplet& link : chain.triplets()) {
    if (link.row == link.column) continue;
    network.out[link.row].push_back({link.column, link.value});
    network.in[link.column].push_back(link.row);
  }
  // Cheapest first. A state is queued again when its cost changes, and stale entries are skipped.
  using Queued = std::pair<Index, Id>;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
  StateSet waiting = inner;
  const auto enqueue = [&](Id state) {
    if (waiting[state] != 0) queue.emplace(network.cost(state), state);
  };
  for (Id state = 0; state < size_; ++state) enqueue(state);

  for (; !queue.empty();) {
    const Id state = queue.top().second;
    const Index cost = queue.top().first;
    queue.pop();
    if (waiting[state] == 0 || cost != network.cost(state)) continue;
    waiting[state] = 0;
    context.progress("eliminating", static_cast<double>(removed_.size()) / size_);
    context.require_memory(48 * network.links, "eliminating states");
    Removed gone{state, 0, std::move(network.out[state]), {}};
    for (const SparseMatrix::Entry& next : gone.out) {
      gone.leaving += next.value;
      std::erase(network.in[next.column], state);
    }
    if (!(gone.leaving > 0)) {
      fail(Fault::numerical, "the chance to leave a set of states is below the range of a double");
    }
    for (const Id from : network.in[state]) {
      gone.in.push_back({from, network.bypass(from, state, gone.out, gone.leaving)});
    }
    for (const Links* links : {&gone.in, &gone.out}) {
      for (const SparseMatrix::Entry& link : *links) enqueue(link.column);
    }
    removed_.push_back(std::move(gone));
  }
}

std::vector<double> Elimination::solve(std::vector<double> gain) const {
  for (const Removed& gone : removed_) {
    for (const auto& [from, flow] : gone.in) gain[from] += flow * (gain[gone.state] / gone.leaving);
  }
  std::vector<double> x(size_, 0.0);
  for (auto gone = removed_.rbegin(); gone != removed_.rend(); ++gone) {
    double sum = gain[gone->state];
    for (const auto& [to, flow] : gone->out) sum += flow * x[to];
    x[gone->state] = sum / gone->leaving;
  }
  return x;
}

std::vector<double> Elimination::log_weights(Id anchor) const {
  // In logarithms, as a large capsid can outweigh the monomer by more than a double holds.
  std::vector<double> logs(size_, -infinity);
  logs[anchor] = 0;
  for (auto gone = removed_.rbegin(); gone != removed_.rend(); ++gone) {
    double largest = -infinity;
    for (const auto& [from, flow] : gone->in)
      largest = std::max(largest, logs[from] + std::log(flow));
    if (largest == -infinity) continue;
    double sum = 0;
    for (const auto& [from, flow] : gone->in)
      sum += std::exp(logs[from] + std::log(flow) - largest);
    logs[gone->state] = largest + std::log(sum) - std::log(gone->leaving);
  }
  return logs;
}

}  // namespace mmsm
