#include "count/lasting_clusters.h"

namespace mmsm {

std::vector<Id> shared_roots(std::span<const Id> first, std::span<const Id> second) {
  std::vector<Id> roots(first.size());
  // The parts of a first cluster form a list, which starts at its root.
  std::vector<Id> next_part(first.size(), -1);
  for (Id subunit = 0; subunit < std::ssize(first); ++subunit) {
    Id part = first[subunit];
    while (second[part] != second[subunit]) {
      if (next_part[part] < 0) next_part[part] = subunit;
      part = next_part[part];
    }
    roots[subunit] = part;
  }
  return roots;
}

bool LastingClusters::next(Frame& frame) {
  while (std::ssize(pending_) <= contact_) {
    if (bridger_.done()) return false;
    const Index number = bridger_.frame();
    GapBridger::Frame bridged = bridger_.next();
    std::vector<Id> roots(bridged.shown.subunits());
    for (Id subunit = 0; subunit < std::ssize(roots); ++subunit)
      roots[subunit] = bridged.joined.root(subunit);
    newer_roots_ = shared_roots(newer_roots_.empty() ? roots : newer_roots_, roots);
    pending_.push_back({number, std::move(bridged.shown), std::move(roots)});
  }
  if (older_ == 0) {
    older_ = std::ssize(pending_);
    for (Index k = older_ - 1; k-- > 0;)
      pending_[k].roots = shared_roots(pending_[k].roots, pending_[k + 1].roots);
    newer_roots_.clear();
  }
  frame = std::move(pending_.front());
  pending_.pop_front();
  --older_;
  if (!newer_roots_.empty()) frame.roots = shared_roots(frame.roots, newer_roots_);
  return true;
}

}  // namespace mmsm
