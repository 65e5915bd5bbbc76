#pragma once

#include "design/planner/request.h"

/// What the sampling loop has decided and found, round by round.
namespace mmsm {

/// A run that has been asked for. Its number is its place among all of them.
struct RunOrder {
  Request::Start start = Request::Start::fresh;
  Index frames = 0;
  NamedValues parameters = {};
  /// Its run is the parent's path, from the loop's folder if it lies there. The file of its start
  /// is named likewise, and is empty for a fresh one.
  Parentage parent = {};
  std::string start_file = {};
  /// What that file holds.
  Index size = 0;
  Index planted = 0;
  Index subunits = 0;
};

/// The target's yield at the horizon.
struct Estimate {
  /// Of its first selector.
  double value = 0;
  double low = 0;
  double high = 1;
  /// The furthest that the interval of any of its selectors reaches to one side.
  double reach = 1;
  /// The size of the largest lasting cluster.
  Index frontier = 0;
  /// Why it is not to be trusted, as far as that shows without checks against the runs.
  std::string problem = {};
};

struct Round {
  /// Past its last order.
  Index end = 0;
  /// Absent until its runs have been fitted.
  std::optional<Estimate> estimate = {};
};

struct Rounds {
  /// What must stay the same for the loop to go on, as pairs of a name and a value.
  std::vector<std::string> settings;
  std::vector<RunOrder> orders;
  /// Round 0 has the inputs, and no orders.
  std::vector<Round> list{Round()};
  /// The runs whose trajectories are to be deleted, or have been.
  std::vector<Index> spare;

  /// Of the orders before this one.
  [[nodiscard]] Index frames_before(Index end) const;
  [[nodiscard]] Index frames() const { return frames_before(std::ssize(orders)); }
  [[nodiscard]] Index round_of(Index run) const;
  /// The first order of the last round.
  [[nodiscard]] Index last_begin() const { return list.size() > 1 ? list.end()[-2].end : 0; }
};

void save_rounds(const Rounds& rounds, const std::string& path);
Rounds load_rounds(const Context& context, const std::string& path);

}  // namespace mmsm
