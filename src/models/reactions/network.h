#pragma once

#include "models/conditions.h"
#include "models/reactions/reactions.h"

namespace mmsm {

/// Products of masses, each made from an earlier one by one multiplication. Number 0 is 1.
class Monomials {
 public:
  /// The number of the product over the sorted `states`.
  Id intern(std::span<const Id> states);
  void evaluate(std::span<const double> mass, std::vector<double>& values) const;

 private:
  /// Of number 1 and on: the earlier product, and the state whose mass multiplies it.
  std::vector<std::pair<Id, Id>> recipes_;
  std::unordered_map<Index, Id> numbers_;
};

/// An array whose entries are polynomials in the masses, and linear in the rate constants.
struct PolynomialArray {
  /// Adds a coefficient times a monomial to an entry.
  struct Term {
    Id entry;
    Id monomial;
  };
  /// Adds a multiple of a reaction's constant to a term's coefficient.
  struct Contribution {
    Id term;
    Id reaction;
    double multiple;
  };

  Monomials monomials;
  std::vector<Term> terms;
  std::vector<Contribution> contributions;
  /// By size class: the terms before those of the first reaction that takes it.
  std::vector<std::size_t> class_starts;
  /// For an array that is the entries of a matrix. It has the whole diagonal.
  SparseMatrix pattern;

  [[nodiscard]] std::vector<double> coefficients(std::span<const double> constants) const;
  /// The terms that leave out all but the first `classes` size classes.
  [[nodiscard]] std::size_t terms_within(std::size_t classes) const {
    return classes < class_starts.size() ? class_starts[classes] : terms.size();
  }
  /// Of as many terms as there are `coefficients`. `products` is scratch space.
  void evaluate(std::span<const double> coefficients, std::span<const double> mass,
                std::vector<double>& products, SparseMatrix& matrix) const;
};

/// What the rate equations of some reactions have in common for any constants and conditions.
/// Threads may share it.
struct ReactionNetwork {
  ReactionNetwork(const StateSpace& states, std::span<const Reaction> reactions);

  /// The change of each state's mass, and its derivatives, a row for the mass of each reactant.
  /// With size classes, the masses are followed by the sign of each state's drift.
  PolynomialArray rate;
  PolynomialArray jacobian;
  /// By state: how fast its clusters grow within their size class, times a positive factor.
  PolynomialArray drift;
  std::vector<Id> elimination_order;
};

/// The generator of a subunit's state.
PolynomialArray subunit_generator(const StateSpace& states, std::span<const Reaction> reactions);

/// Turns constants of number concentrations over c0 into those of masses over the starting total.
std::vector<double> mass_constants(const StateSpace& states, std::span<const Reaction> reactions,
                                   std::span<const double> constants, double concentration);

}  // namespace mmsm
