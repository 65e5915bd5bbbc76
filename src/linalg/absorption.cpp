#include "linalg/absorption.h"

#include <algorithm>

namespace mmsm {
namespace {

StateSet complement(StateSet set) {
  for (char& flag : set) flag = flag == 0 ? 1 : 0;
  return set;
}

}  // namespace

Absorption::Absorption(const Context& context, SparseMatrix chain, StateSet inner)
    : chain_(std::move(chain)), inner_(std::move(inner)) {
  const StateSet leads_out = leading_to(chain_, members_of(complement(inner_)));
  for (Id state = 0; state < chain_.size(); ++state) {
    if (leads_out[state] == 0) inner_[state] = 0;
  }
  members_ = members_of(inner_);
  if (members_.empty() || !factor(context)) {
    lu_.reset();
    elimination_.emplace(context, chain_, inner_);
  }
}

bool Absorption::factor(const Context& context) {
  std::vector<Id> place(chain_.size(), -1);
  for (Id k = 0; k < std::ssize(members_); ++k) place[members_[k]] = k;
  // I - P, with each row scaled to a diagonal of 1 so that slow states lose no accuracy.
  std::vector<Triplet> columns;
  for (const Id state : members_) {
    const double leaving = chain_.leaving(state);
    columns.push_back({place[state], place[state], 1});
    for (const auto& [to, value] : chain_.row(state)) {
      if (to != state && place[to] >= 0)
        columns.push_back({place[to], place[state], -value / leaving});
    }
  }
  const SparseMatrix system(static_cast<Id>(members_.size()), columns);
  if (!lu_.emplace(context, system).factor(system)) return false;
  // The mean number of jumps before leaving is the system's condition number.
  std::vector<double> jumps(members_.size(), 1.0);
  lu_->solve(jumps);
  return std::all_of(jumps.begin(), jumps.end(),
                     [](double count) { return count > 0.5 && count < 1e6; });
}

std::vector<double> Absorption::total(const std::vector<double>& gain) {
  if (elimination_) return elimination_->solve(gain);
  std::vector<double> packed;
  packed.reserve(members_.size());
  for (const Id state : members_) packed.push_back(gain[state] / chain_.leaving(state));
  lu_->solve(packed);
  std::vector<double> x(chain_.size(), 0.0);
  for (std::size_t k = 0; k < members_.size(); ++k) x[members_[k]] = std::max(0.0, packed[k]);
  return x;
}

std::vector<double> Absorption::chance_of(const StateSet& ends) {
  std::vector<double> gain(chain_.size(), 0.0);
  for (const Id state : members_) {
    for (const auto& [to, value] : chain_.row(state)) gain[state] += ends[to] != 0 ? value : 0;
  }
  std::vector<double> chance = total(gain);
  for (Id state = 0; state < chain_.size(); ++state) {
    chance[state] = ends[state] != 0 ? 1 : std::min(1.0, chance[state]);
  }
  return chance;
}

Passage passage_to(const Context& context, const SparseMatrix& chain, std::span<const Id> ends) {
  const StateSet is_end = set_of(chain.size(), ends);
  const StateSet arrives = leading_to(chain, ends);
  StateSet inner = arrives;
  for (const Id end : ends) inner[end] = 0;
  Absorption absorption(context, chain, inner);

  Passage passage{absorption.chance_of(is_end),
                  {},
                  complement(leading_to(chain, members_of(complement(arrives)), is_end))};
  for (Id state = 0; state < chain.size(); ++state) {
    if (is_end[state] != 0) passage.certain[state] = 1;
    if (passage.certain[state] != 0) passage.chance[state] = 1;
  }
  // Each step counts by the chance that its walk goes on to arrive.
  passage.steps = absorption.total(passage.chance);
  for (Id state = 0; state < chain.size(); ++state) {
    passage.steps[state] =
        passage.chance[state] > 0 ? passage.steps[state] / passage.chance[state] : infinity;
  }
  return passage;
}

}  // namespace mmsm
