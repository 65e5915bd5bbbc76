#include "models/reactions/mass_action_law.h"

#include <algorithm>
#include <map>

namespace mmsm {

MassActionLaw::MassActionLaw(const StateSpace& states, std::span<const Reaction> reactions,
                             std::span<const double> constants, const Conditions& conditions)
    : closed_(!conditions.hold_monomers) {
  for (std::size_t begin = 0, end = 0; begin < reactions.size(); begin = end) {
    while (end < reactions.size() && reactions[end].reactants == reactions[begin].reactants) ++end;
    add_term(states, reactions.subspan(begin, end - begin), constants.subspan(begin, end - begin),
             conditions);
  }
  jacobian_ = place(&Partial::derivatives, states.count());
  flow_pattern_ = place(&Partial::transitions, states.count());
}

void MassActionLaw::add_term(const StateSpace& states, std::span<const Reaction> reactions,
                             std::span<const double> constants, const Conditions& conditions) {
  Term& term = terms_.emplace_back(Term{reactions.front().reactants, {}, {}});
  // From number concentrations over c0 to masses over the starting total.
  double scale = 1 / conditions.concentration;
  for (const Id state : term.reactants) scale *= conditions.concentration / states.size_of(state);

  std::map<Id, double> changes;
  std::map<std::pair<Id, Id>, double> flows;
  for (std::size_t r = 0; r < reactions.size(); ++r) {
    const double constant = scale * constants[r];
    for (const Id state : reactions[r].reactants)
      changes[state] -= constant * states.size_of(state);
    for (const Id state : reactions[r].products) changes[state] += constant * states.size_of(state);
    for (const auto& [from, to, subunits] : reactions[r].flows) {
      if (from != to) flows[{from, to}] += constant * subunits;
    }
  }
  for (const auto& [state, change] : changes) {
    if (!conditions.hold_monomers || states.size_of(state) > 1)
      term.changes.push_back({state, change});
  }
  for (auto state = term.reactants.begin(); state != term.reactants.end();) {
    const auto end = std::upper_bound(state, term.reactants.end(), *state);
    Partial& partial = term.partials.emplace_back(Partial{*state, term.changes, {}});
    for (Share& share : partial.derivatives) share.factor *= static_cast<double>(end - state);
    for (const auto& [link, subunits] : flows) {
      if (link.first == *state) partial.transitions.push_back({link.second, subunits});
    }
    state = end;
  }
}

/// Makes the pattern of a matrix, and turns the shares' columns into places among its entries.
SparseMatrix MassActionLaw::place(std::vector<Share> Partial::*shares, Id size) {
  std::vector<Triplet> entries;
  for (const Term& term : terms_) {
    for (const Partial& partial : term.partials) {
      for (const Share& share : partial.*shares)
        entries.push_back({partial.reactant, static_cast<Id>(share.place), 1});
    }
  }
  SparseMatrix pattern = SparseMatrix(size, entries).with_diagonal();
  for (Term& term : terms_) {
    for (Partial& partial : term.partials) {
      for (Share& share : partial.*shares)
        share.place = pattern.position(partial.reactant, static_cast<Id>(share.place));
    }
  }
  return pattern;
}

void MassActionLaw::rate(std::span<const double> mass, std::span<double> change) {
  std::fill(change.begin(), change.end(), 0.0);
  for (const Term& term : terms_) {
    double product = 1;
    for (const Id state : term.reactants) product *= mass[state];
    for (const Share& share : term.changes) change[share.place] += share.factor * product;
  }
}

void MassActionLaw::fill(std::span<const double> mass, std::vector<Share> Partial::*shares,
                         SparseMatrix& matrix) const {
  const std::span<SparseMatrix::Entry> entries = matrix.entries();
  for (SparseMatrix::Entry& entry : entries) entry.value = 0;
  for (const Term& term : terms_) {
    for (const Partial& partial : term.partials) {
      double product = 1;
      Id skipped = partial.reactant;
      for (const Id state : term.reactants) {
        if (state == skipped) {
          skipped = -1;
        } else {
          product *= mass[state];
        }
      }
      for (const Share& share : partial.*shares)
        entries[share.place].value += share.factor * product;
    }
  }
}

const SparseMatrix& MassActionLaw::jacobian(std::span<const double> mass) {
  fill(mass, &Partial::derivatives, jacobian_);
  return jacobian_;
}

void MassActionLaw::fill_transitions(std::span<const double> mass, SparseMatrix& matrix) const {
  fill(mass, &Partial::transitions, matrix);
  for (Id state = 0; state < matrix.size(); ++state) {
    const double leaving = matrix.row_sum(state);
    for (auto& [to, chance] : matrix.row(state)) {
      chance = to == state ? std::max(0.0, 1 - leaving) : leaving > 1 ? chance / leaving : chance;
    }
  }
}

}  // namespace mmsm
