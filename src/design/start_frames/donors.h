#pragma once

#include <functional>
#include <map>

#include "core/context.h"
#include "count/lasting_clusters.h"

/// A *donor* is a cluster of a run that is fit to be copied into a start: a lasting one, which its
/// frame shows whole and touching no other.
namespace mmsm {

struct Donor {
  /// In the history.
  Index run = 0;
  /// The frame's place in its file.
  Index frame = 0;
  /// Its lowest subunit, and its state among the run's.
  Id subunit = 0;
  Id state = 0;
};

struct Donors {
  /// No cluster is there twice, and those of the best frame come first.
  std::map<Id, std::vector<Donor>> by_size;
  /// By size, over all runs: how often a lasting cluster grew to it.
  std::vector<double> arrivals;
};

enum class DonorKind : std::uint8_t {
  /// It has had its size for as long as a contact lasts.
  settled,
  /// It has just grown to a size that is new to it, as in forward flux sampling. Clusters that have
  /// waited are the sturdy or stuck isomers of their size, whose rates are not those of the rest.
  arriving
};

/// Takes those of that kind, if there are any, and prefers those that formed in their run to those
/// that it started with. `wanted` is asked of a run's state. Each size comes from at most
/// `most_frames` frames, as each has to be read again.
Donors find_donors(const Context& context, const History& history, Persistence persistence,
                   DonorKind kind, const std::function<bool(Index run, Id state)>& wanted,
                   Index most_frames);

}  // namespace mmsm
