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
};

/// Adds groups to fill the gaps among the sizes seen and to go on past them, and gives bond counts
/// to all that lack them.
Growth add_unseen_groups(const Counts& counts, const Lineages& lineages, SizeHints hints,
                         Grouping& grouping);

/// The makeup of two clusters together, or with a `sign` of -1, of the first without the second.
State combined(State first, const State& second, Id sign = 1);

}  // namespace mmsm
