#pragma once

#include "models/dynamics.h"
#include "models/reactions/reactions.h"

namespace mmsm {

/// The rate equations of a reaction network, in mass per state over the starting total.
/// Reactions with the same reactants share one product of masses, which is called a *term*.
class MassActionLaw final : public RateLaw {
 public:
  /// `constants` has one per reaction.
  MassActionLaw(const StateSpace& states, std::span<const Reaction> reactions,
                std::span<const double> constants, const Conditions& conditions);

  [[nodiscard]] bool discrete() const override { return false; }
  [[nodiscard]] bool closed() const override { return closed_; }
  void rate(std::span<const double> mass, std::span<double> change) override;
  const SparseMatrix& jacobian(std::span<const double> mass) override;

  /// Sets `matrix`, which has the pattern of flow_pattern(), to each subunit's chance to go from
  /// state to state in a step. A row that would pass 1 is scaled down to it.
  void fill_transitions(std::span<const double> mass, SparseMatrix& matrix) const;
  [[nodiscard]] const SparseMatrix& flow_pattern() const { return flow_pattern_; }

 private:
  /// A place in a vector or among a matrix's entries, and what a product is multiplied by there.
  struct Share {
    Index place;
    double factor;
  };
  /// A term with one factor of one reactant taken out.
  struct Partial {
    Id reactant;
    std::vector<Share> derivatives;
    std::vector<Share> transitions;
  };
  struct Term {
    std::span<const Id> reactants;
    std::vector<Share> changes;
    std::vector<Partial> partials;
  };

  void add_term(const StateSpace& states, std::span<const Reaction> reactions,
                std::span<const double> constants, const Conditions& conditions);
  void fill(std::span<const double> mass, std::vector<Share> Partial::*shares,
            SparseMatrix& matrix) const;
  SparseMatrix place(std::vector<Share> Partial::*shares, Id size);

  bool closed_;
  std::vector<Term> terms_;
  SparseMatrix jacobian_;
  SparseMatrix flow_pattern_;
};

}  // namespace mmsm
