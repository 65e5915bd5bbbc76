#pragma once

#include <algorithm>

#include "core/counting_sort.h"
#include "models/reactions/fitted/groups.h"

namespace mmsm {

/// The clusters of each group that begin a window, frame after frame.
class GroupCensus {
 public:
  GroupCensus(const RunLineages& run, const Grouping& grouping)
      : clusters(grouping.groups.size(), 0.0) {
    for (const Visit& visit : run.visits) {
      frames = std::max(frames, visit.start + visit.windows());
      changes_.push_back({visit.start, grouping.group_of[visit.state], visit.copies});
      changes_.push_back({visit.start + visit.windows(), changes_.back().group, -visit.copies});
    }
    changes_ = sorted_by<Change>(&Change::frame, frames + 1, changes_);
  }

  /// Frames must rise by one from 0.
  void enter(Id frame) {
    for (; next_ < changes_.size() && changes_[next_].frame == frame; ++next_) {
      const Id group = changes_[next_].group;
      if (clusters[group] == 0) present.push_back(group);
      clusters[group] += changes_[next_].clusters;
    }
    std::ranges::sort(present);
    present.erase(std::unique(present.begin(), present.end()), present.end());
    std::erase_if(present, [&](Id group) { return clusters[group] == 0; });
  }

  Id frames = 0;
  std::vector<double> clusters;
  std::vector<Id> present;

 private:
  struct Change {
    Id frame;
    Id group;
    double clusters;
  };
  std::vector<Change> changes_;
  std::size_t next_ = 0;
};

}  // namespace mmsm
