#pragma once

#include "models/reactions/fitted/likelihood.h"

namespace mmsm {

/// The windows that begin in a cluster past the own sizes. Its rates hardly change within a lag, so
/// no chain of states is needed: a guest of two or more subunits is seen to come or go, and the
/// rest of its change is the difference of two Poisson numbers of monomers (Skellam, 1946).
class LargeWindows {
 public:
  /// As for Observations.
  LargeWindows(const Context& context, const Counts& counts, const Lineages& lineages,
               const StepNetwork& network, std::span<const Index> settings, double reference);

  /// Adds what the steps are expected to have done in them, at these logarithms of the constants.
  void add_to(const StepValues& logs, Tallies& tallies) const;

  /// Windows of one step's host with about one concentration of monomers, and one net gain of them.
  struct Exchange {
    /// Of the forward constant.
    Index place;
    bool late;
    Id gain;
    double windows = 0;
    /// Their sum over the windows, in units of c0.
    double monomers = 0;
  };

 private:
  /// All but the monomers.
  Tallies seen_;
  std::vector<Exchange> exchanges_;
};

}  // namespace mmsm
