#pragma once

#include "core/formula.h"
#include "core/states.h"
#include "io/stored/encoding.h"

namespace mmsm {

/// A reaction that holds for many sizes, with a constant that is a function of them.
struct SizeRule {
  enum class Kind : std::int32_t {
    /// A host of j + `before` subunits `takes` and `gives` some states, and then has j + `after`.
    change = 0,
    /// Two clusters of sizes i <= j join. Where i = j the constant is halved, as there are half as
    /// many pairs.
    join = 1,
    /// The reverse, halved likewise.
    split = 2,
  };

  Kind kind = Kind::change;
  /// In increasing order, with repeats.
  std::vector<Id> takes = {};
  std::vector<Id> gives = {};
  Id before = 0;
  Id after = 0;
  /// Of i, j and i + j. A change has j alone, for which its formula may also write i.
  CountRange guests = {1};
  CountRange hosts = {1};
  CountRange sums = {1};
  /// The constant is their product, in the units of Reaction::constant().
  double rate = 0;
  Formula factor = Formula();
  /// The standard error of its logarithm. NaN if it was given.
  double error = missing;
  /// As a Reaction's.
  std::vector<double> slopes = {};

  [[nodiscard]] Index order() const {
    return kind == Kind::change ? 1 + std::ssize(takes) : kind == Kind::join ? 2 : 1;
  }
  [[nodiscard]] bool holds(Index i, Index j) const;
  /// Fails if the factor is negative or not finite.
  [[nodiscard]] double constant(Id i, Id j) const;
  /// Such as "n1 + n(j) -> n(j+1)", and "j>=2".
  [[nodiscard]] std::string text(const StateSpace& states) const;
  [[nodiscard]] std::string sizes_text() const;
};

/// By size: the own state that a rule makes, which is the last settled one. -1 if there is none.
std::vector<Id> states_made(const StateSpace& states);

void encode(Encoder& encoder, const SizeRule& rule);
SizeRule decode_rule(Decoder& decoder, const StateSpace& states, Index terms);

}  // namespace mmsm
