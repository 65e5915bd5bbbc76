#pragma once

#include "models/fit_record.h"
#include "models/reactions/fitted/groups.h"

/// The makeups that no run holds, but that growth would reach.
namespace mmsm {

struct SizeHints {
  /// Each is 0 if it is not known.
  Id largest = 0;
  Id target = 0;
};

struct Growth {
  SizeLimit limit = SizeLimit::runs;
  Id largest_seen = 1;
  /// The largest cluster that may be a guest.
  Id largest_guest = 1;
  /// Where nothing ends the growth of one type: the last size with states of its own. Size classes
  /// follow it. Else 0.
  Id own_sizes = 0;

  /// Whether the runs hold larger clusters than those. The groups then go on with one for each size
  /// up to twice that, and after those with one for each quarter more.
  [[nodiscard]] bool is_coarse() const { return own_sizes > 0 && own_sizes < largest_seen; }
};

/// How many times the largest size seen a trend is carried.
constexpr Id trend_reach = 8;
/// With states for more sizes, a fit's time and memory would grow faster than the runs.
constexpr Id most_seen_size = 400;

/// A size class has no composition, and one kind of monomer feeds it.
bool can_have_classes(const Lineages& lineages, std::span<const Group> groups);

/// Adds groups to fill the gaps among the sizes seen and to go on past them, and gives bond counts
/// to all that lack them.
Growth add_unseen_groups(const Counts& counts, const Lineages& lineages, SizeHints hints,
                         Grouping& grouping);

/// The makeup of two clusters together, or with a `sign` of -1, of the first without the second.
State combined(State first, const State& second, Id sign = 1);

}  // namespace mmsm
