#include "models/reactions/network.h"

#include <algorithm>

#include "linalg/sparse_lu.h"
#include "models/reactions/rules/rule_reactions.h"

namespace mmsm {
namespace {

/// Collects the terms of an array. Reactions with the same reactants share theirs.
class TermCollector {
 public:
  explicit TermCollector(PolynomialArray& array) : array_(array) {}

  /// Before the first reaction of some reactants, the largest of which is in the last of `classes`
  /// size classes.
  void next_reactants(Index classes = 0) {
    shared_.clear();
    if (classes > 0) array_.class_starts.resize(classes, array_.terms.size());
  }

  /// A vector's entries are its columns, in row 0.
  void add(Id row, Id column, Id monomial, Index reaction, double multiple) {
    const std::array key{column, row, monomial};
    auto found = std::ranges::lower_bound(shared_, key, {}, &Shared::first);
    if (found == shared_.end() || found->first != key) {
      found = shared_.insert(found, {key, static_cast<Id>(places_.size())});
      places_.push_back({row, column, 1});
      array_.terms.push_back({column, monomial});
    }
    array_.contributions.push_back({found->second, static_cast<Id>(reaction), multiple});
  }

  void lay_out_matrix(Id size) {
    for (Id state = 0; state < size; ++state) places_.push_back({state, state, 0});
    array_.pattern = {size, places_};
    for (std::size_t k = 0; k < array_.terms.size(); ++k) {
      array_.terms[k].entry =
          static_cast<Id>(array_.pattern.position(places_[k].row, places_[k].column));
    }
  }

 private:
  PolynomialArray& array_;
  std::vector<Triplet> places_;
  /// The terms of the present reactants, sorted by column, row and monomial.
  using Shared = std::pair<std::array<Id, 3>, Id>;
  std::vector<Shared> shared_;
};

bool starts_reactants(std::span<const Reaction> reactions, Index r) {
  return r == 0 || reactions[r].reactants != reactions[r - 1].reactants;
}

/// The product over the reactants, less one factor of `state`.
Id monomial_without(Monomials& monomials, std::vector<Id> reactants, Id state) {
  reactants.erase(std::find(reactants.begin(), reactants.end(), state));
  return monomials.intern(reactants);
}

}  // namespace

Id Monomials::intern(std::span<const Id> states) {
  Id number = 0;
  for (const Id state : states) {
    const auto [entry, added] = numbers_.try_emplace(number * (Index{1} << 32) + state,
                                                     static_cast<Id>(recipes_.size() + 1));
    if (added) recipes_.emplace_back(number, state);
    number = entry->second;
  }
  return number;
}

void Monomials::evaluate(std::span<const double> mass, std::vector<double>& values) const {
  values.resize(recipes_.size() + 1);
  values[0] = 1;
  for (std::size_t k = 0; k < recipes_.size(); ++k)
    values[k + 1] = values[recipes_[k].first] * mass[recipes_[k].second];
}

std::vector<double> PolynomialArray::coefficients(std::span<const double> constants) const {
  std::vector<double> sums(terms.size(), 0.0);
  for (const auto& [term, reaction, multiple] : contributions)
    sums[term] += multiple * constants[reaction];
  return sums;
}

void PolynomialArray::evaluate(std::span<const double> coefficients, std::span<const double> mass,
                               std::vector<double>& products, SparseMatrix& matrix) const {
  if (matrix.size() == 0) matrix = pattern;
  monomials.evaluate(mass, products);
  const std::span<SparseMatrix::Entry> entries = matrix.entries();
  for (SparseMatrix::Entry& entry : entries) entry.value = 0;
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    entries[terms[k].entry].value += coefficients[k] * products[terms[k].monomial];
}

ReactionNetwork::ReactionNetwork(const StateSpace& states, std::span<const Reaction> reactions) {
  TermCollector changes(rate);
  TermCollector derivatives(jacobian);
  TermCollector drifts(drift);
  const auto add = [&](Index r, const std::vector<Id>& factors,
                       std::span<const std::pair<Id, double>> net) {
    const Id product = rate.monomials.intern(factors);
    for (const auto& [state, subunits] : net) changes.add(0, state, product, r, subunits);
    const std::vector<Id>& reactants = reactions[r].reactants;
    for (auto reactant = reactants.begin(); reactant != reactants.end();) {
      const auto end = std::upper_bound(reactant, reactants.end(), *reactant);
      const Id others = monomial_without(jacobian.monomials, factors, *reactant);
      for (const auto& [state, subunits] : net) {
        derivatives.add(*reactant, state, others, r,
                        subunits * static_cast<double>(end - reactant));
      }
      reactant = end;
    }
  };
  for (Index r = 0; r < std::ssize(reactions); ++r) {
    std::vector<Id> factors = reactions[r].reactants;
    const Id host = factors.back();
    if (starts_reactants(reactions, r)) {
      for (TermCollector* collector : {&changes, &derivatives, &drifts})
        collector->next_reactants(host + 1 - states.first_class());
    }
    add(r, factors, net_changes(states, reactions[r]));
    const double gain = reactions[r].point.drift;
    if (gain == 0) continue;
    drifts.add(0, host, monomial_without(drift.monomials, factors, host), r, gain);
    auto damping = ripple_damping(states, host);
    for (auto& change : damping) change.second *= gain;
    factors.push_back(states.count() + host);
    add(r, factors, damping);
  }
  derivatives.lay_out_matrix(states.count());
  elimination_order = minimum_degree_order(jacobian.pattern);
}

PolynomialArray subunit_generator(const StateSpace& states, std::span<const Reaction> reactions) {
  PolynomialArray generator;
  TermCollector flows(generator);
  for (Index r = 0; r < std::ssize(reactions); ++r) {
    if (starts_reactants(reactions, r)) flows.next_reactants();
    for (const auto& [from, to, subunits] : reactions[r].flows) {
      if (from == to) continue;
      flows.add(from, to, monomial_without(generator.monomials, reactions[r].reactants, from), r,
                subunits);
    }
  }
  flows.lay_out_matrix(states.count());
  return generator;
}

std::vector<double> mass_constants(const StateSpace& states, std::span<const Reaction> reactions,
                                   std::span<const double> constants, double concentration) {
  std::vector<double> scaled;
  scaled.reserve(reactions.size());
  for (std::size_t r = 0; r < reactions.size(); ++r) {
    double scale = 1 / concentration;
    for (const Id state : reactions[r].reactants) scale *= concentration / states.size_of(state);
    scaled.push_back(scale * constants[r]);
  }
  return scaled;
}

}  // namespace mmsm
