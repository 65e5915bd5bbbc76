#pragma once

#include "count/lineages.h"

namespace mmsm {

/// How long the product of a join lasts before it parts again. A bond is as likely to part at any
/// age, so an excess of partings at low ages is of contacts that were no bonds.
class Contacts {
 public:
  /// The counts must have their frames, which are bridged first.
  Contacts(const Context& context, const Counts& counts, Index bridge);

  /// How long two subunits must stay together to count as bound. 0 if there is no excess.
  [[nodiscard]] Index frames() const { return frames_; }
  /// The share of the commonest joins that were in that excess.
  [[nodiscard]] double excess_share() const { return excess_share_; }
  /// Of the commonest join: `age` (in frames), `reached`, `parted`, `contact`.
  [[nodiscard]] Table table() const;

  /// By age in lags, from 0: the products that reached it, and those that parted at it.
  struct Survival {
    std::vector<double> reached;
    std::vector<double> parted;
  };

 private:
  Index lag_;
  Survival commonest_;
  Index frames_ = 0;
  double excess_share_ = 0;
};

}  // namespace mmsm
