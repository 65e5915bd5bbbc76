#include "experiment/bond_energy.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

struct BondNumbers {
  /// By own state.
  std::vector<double> bonds;
  /// What a subunit adds to a large cluster.
  double per_subunit = 1;
};

/// By size. NaN for a size of which nothing is known.
std::vector<double> bonds_by_size(const ModelBasis& basis) {
  const StateSpace& states = *basis.states;
  std::vector<double> bonds(states.largest_size() + 1, missing);
  if (states.descriptors().bond_counts() > 0) {
    for (Id state = 0; state < states.first_class(); ++state) {
      double& most = bonds[states.size_of(state)];
      most = std::fmax(most, static_cast<double>(states.bonds_of(state)));
    }
  } else if (basis.counts) {
    const std::vector<double>& pooled = basis.counts->pooled_bonds;
    std::copy_n(pooled.begin(), std::min(pooled.size(), bonds.size()), bonds.begin());
  }
  return bonds;
}

BondNumbers bond_numbers(const ModelBasis& basis) {
  const StateSpace& states = *basis.states;
  std::vector<double> by_size = bonds_by_size(basis);
  std::vector<Id> known;
  for (Id size = 2; size < std::ssize(by_size); ++size) {
    if (by_size[size] > 0) known.push_back(size);
  }
  BondNumbers numbers;
  if (known.size() >= 2) {
    const Id middle = known[(known.size() - 1) / 2];
    numbers.per_subunit =
        std::max(1.0, (by_size[known.back()] - by_size[middle]) / (known.back() - middle));
  }
  by_size[1] = 0;
  for (Id size = 2; size < std::ssize(by_size); ++size) {
    if (!(by_size[size] > 0)) by_size[size] = by_size[size - 1] + numbers.per_subunit;
  }
  for (Id state = 0; state < states.first_class(); ++state) {
    const auto bonds = static_cast<double>(states.bonds_of(state));
    numbers.bonds.push_back(bonds > 0 ? bonds : by_size[states.size_of(state)]);
  }
  return numbers;
}

}  // namespace

Shift stronger_bonds(const MassActionModel& model) {
  const BondNumbers numbers = bond_numbers(model.basis());
  const auto sum = [&](const std::vector<Id>& side) {
    double bonds = 0;
    for (const Id state : side) bonds += numbers.bonds[state];
    return bonds;
  };
  Shift shift = no_shift(model);
  Index row = 0;
  const auto add = [&](double gained) {
    shift[row++ * shift_width(model)] = std::min(0.0, gained);
  };
  for (const Reaction& reaction : model.single_reactions())
    add(sum(reaction.products) - sum(reaction.reactants));
  for (const SizeRule& rule : model.rules()) {
    add(rule.kind == SizeRule::Kind::change
            ? numbers.per_subunit * (rule.after - rule.before) + sum(rule.gives) - sum(rule.takes)
        : rule.kind == SizeRule::Kind::split ? -numbers.per_subunit
                                             : 0);
  }
  return shift;
}

}  // namespace mmsm
