#include "linalg/elimination.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <unordered_map>

#include "linalg/dense_elimination.h"

namespace mmsm {
namespace {

/// The links that are left, by both of their ends.
class LinkGraph {
 public:
  using Links = Elimination::Links;

  explicit LinkGraph(const SparseMatrix& chain)
      : out_(chain.size()),
        in_(chain.size()),
        in_counts_(chain.size(), 0),
        places_(chain.size(), -1) {
    for (const Triplet& link : chain.triplets()) {
      if (link.row != link.column) add(link.row, link.column, link.value);
    }
  }

  [[nodiscard]] const std::vector<Links>& out() const { return out_; }
  /// All that were ever added.
  [[nodiscard]] double links() const { return links_; }
  /// The fill that removing a state would cause, at most.
  [[nodiscard]] Index cost(Id state) const { return std::ssize(out_[state]) * in_counts_[state]; }

  Elimination::Removed remove(Id state) {
    Elimination::Removed gone(state, std::exchange(out_[state], {}), {});
    indexes_.erase(state);
    for (const SparseMatrix::Entry& next : gone.out) --in_counts_[next.column];
    for (const Id from : std::exchange(in_[state], {})) {
      // Removed states are left in these lists, as finding them in the monomer's would take long.
      if (!out_[from].empty()) gone.in.push_back({from, bypass(from, gone)});
    }
    return gone;
  }

 private:
  void add(Id from, Id to, double flow) {
    out_[from].push_back({to, flow});
    in_[to].push_back(from);
    ++in_counts_[to];
    ++links_;
  }

  /// Sends `from`'s flow into a removed state on along that one's links, and returns that flow.
  double bypass(Id from, const Elimination::Removed& gone) {
    Links& row = out_[from];
    // The monomer links to most states, and a pass over its row for each would be quadratic.
    if (row.size() > 64 + 16 * gone.out.size()) {
      std::unordered_map<Id, Id>& index = indexes_[from];
      if (index.empty()) {
        for (Id k = 0; k < std::ssize(row); ++k) index[row[k].column] = k;
      }
    }
    if (const auto found = indexes_.find(from); found != indexes_.end()) {
      std::unordered_map<Id, Id>& index = found->second;
      if (row.size() > 4 * gone.out.size()) {
        return reroute(from, gone,
                       [&](Id to) -> Id& { return index.try_emplace(to, -1).first->second; });
      }
      indexes_.erase(found);
    }
    for (Id k = 0; k < std::ssize(row); ++k) places_[row[k].column] = k;
    const double flow = reroute(from, gone, [&](Id to) -> Id& { return places_[to]; });
    for (const SparseMatrix::Entry& entry : row) places_[entry.column] = -1;
    return flow;
  }

  /// `place_of` gives each column's place in the row, or -1, and is kept up to date.
  template <class PlaceOf>
  double reroute(Id from, const Elimination::Removed& gone, PlaceOf place_of) {
    Links& row = out_[from];
    const Id vacated = place_of(gone.state);
    const double flow = std::exchange(row[vacated], row.back()).value;
    place_of(row.back().column) = vacated;
    place_of(gone.state) = -1;
    row.pop_back();
    for (const SparseMatrix::Entry& next : gone.out) {
      if (next.column == from) continue;
      const double added = flow * (next.value / gone.leaving);
      if (Id& place = place_of(next.column); place >= 0) {
        row[place].value += added;
      } else {
        place = static_cast<Id>(row.size());
        add(from, next.column, added);
      }
    }
    return flow;
  }

  std::vector<Links> out_;
  std::vector<std::vector<Id>> in_;
  std::vector<Index> in_counts_;
  /// Where each column is: in the row being changed, and in each of the long rows.
  std::vector<Id> places_;
  std::unordered_map<Id, std::unordered_map<Id, Id>> indexes_;
  double links_ = 0;
};

/// The states that stay, and have a link to or from an inner one.
std::vector<Id> bordering_states(const SparseMatrix& chain, const StateSet& inner) {
  StateSet border(chain.size(), 0);
  for (const Triplet& link : chain.triplets()) {
    if ((inner[link.row] != 0) != (inner[link.column] != 0))
      border[inner[link.row] != 0 ? link.column : link.row] = 1;
  }
  return members_of(border);
}

}  // namespace

Elimination::Removed::Removed(Id removed, Links onward, Links inward)
    : state(removed), out(std::move(onward)), in(std::move(inward)) {
  for (const SparseMatrix::Entry& next : out) leaving += next.value;
  if (!(leaving > 0)) {
    fail(Fault::numerical, "the chance to leave a set of states is below the range of a double");
  }
}

Elimination::Elimination(const Context& context, const SparseMatrix& chain, const StateSet& inner)
    : size_(chain.size()) {
  LinkGraph graph(chain);
  // Cheapest first. A state is queued again when its cost changes, and stale entries are skipped.
  using Queued = std::pair<Index, Id>;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue;
  StateSet waiting = inner;
  const auto enqueue = [&](Id state) {
    if (waiting[state] != 0) queue.emplace(graph.cost(state), state);
  };
  for (Id state = 0; state < size_; ++state) enqueue(state);
  const std::vector<Id> border = bordering_states(chain, inner);

  for (Index left = std::ssize(queue); left > 0;) {
    const auto [cost, state] = queue.top();
    queue.pop();
    if (waiting[state] == 0 || cost != graph.cost(state)) continue;
    // A link costs about as much to update as 64 entries of a dense matrix.
    const double entries = std::pow(left + std::ssize(border), 2);
    if (left >= 64 && 64 * static_cast<double>(cost) >= entries) {
      context.require_memory(48 * graph.links() + 32 * entries, "eliminating states");
      std::vector<Id> states = members_of(waiting);
      std::stable_sort(states.begin(), states.end(),
                       [&](Id a, Id b) { return graph.cost(a) < graph.cost(b); });
      states.insert(states.end(), border.begin(), border.end());
      eliminate_densely(context, states, left, graph.out(), removed_);
      return;
    }
    waiting[state] = 0;
    --left;
    context.progress("eliminating", static_cast<double>(removed_.size()) / size_);
    context.require_memory(48 * graph.links(), "eliminating states");
    const Removed& gone = removed_.emplace_back(graph.remove(state));
    for (const Links* links : {&gone.in, &gone.out}) {
      for (const SparseMatrix::Entry& link : *links) enqueue(link.column);
    }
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

std::vector<double> Elimination::occupancy(std::vector<double> start) const {
  for (const Removed& gone : removed_) {
    for (const auto& [to, flow] : gone.out) start[to] += start[gone.state] * (flow / gone.leaving);
  }
  std::vector<double> y(size_, 0.0);
  for (auto gone = removed_.rbegin(); gone != removed_.rend(); ++gone) {
    double sum = start[gone->state];
    for (const auto& [from, flow] : gone->in) sum += y[from] * flow;
    y[gone->state] = sum / gone->leaving;
  }
  return y;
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
