#pragma once

#include "core/context.h"
#include "track/histories/history.h"

namespace mmsm {

/// How soon the pieces that leave a cluster come back to it, against how soon they would if the
/// system were well mixed. An excess means that such pieces had not really left.
class Returns {
 public:
  Returns(const Context& context, const History& history);

  /// The frames to bridge, so that no excess is left. 0 if there is none to begin with.
  [[nodiscard]] Index bridge() const;
  /// The share of the pieces that come back within that time, beyond chance.
  [[nodiscard]] double excess_share() const;
  /// `delay` (in frames from the last one together), `returns`, `chance`, `bridge`.
  [[nodiscard]] Table table() const;

 private:
  struct Excess {
    double returns;
    double error;
  };
  /// Over a range of delays, both ends included.
  [[nodiscard]] Excess excess(Index first, Index last) const;

  double departures_ = 0;
  /// By delay.
  std::vector<double> returns_;
  std::vector<double> by_chance_;
};

}  // namespace mmsm
