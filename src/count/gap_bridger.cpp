#include "count/gap_bridger.h"

#include <algorithm>
#include <utility>

namespace mmsm {

GapBridger::GapBridger(FrameCursor& cursor, Index first, Index end, Index bridge)
    : cursor_(cursor),
      frame_(first),
      last_(std::max(first, end - std::max<Index>(1, bridge))),
      end_(end),
      bridge_(bridge) {}

GapBridger::Frame GapBridger::next() {
  for (Index ahead = frame_ + std::ssize(pending_); ahead < std::min(end_, frame_ + bridge_ + 1);
       ++ahead) {
    cursor_.seek(ahead);
    Frame& frame = pending_.emplace_back(Frame{cursor_.stamp(), cursor_.partition(), {}});
    frame.joined.reset(frame.shown.subunits());
    for (Id subunit = 0; subunit < frame.shown.subunits(); ++subunit) {
      if (!frame.shown.is_root(subunit)) frame.joined.join(subunit, frame.shown.root(subunit));
    }
  }
  if (pending_.size() > 2) join_returns();
  Frame first = std::move(pending_.front());
  pending_.pop_front();
  ++frame_;
  return first;
}

void GapBridger::join_returns() {
  const Partition& first = pending_.front().shown;
  // Most clusters stay whole, and leave no gap to bridge.
  std::vector<char> parts(first.subunits(), 0);
  for (Index delay = 1; delay + 1 < std::ssize(pending_); ++delay) {
    const Partition& between = pending_[delay].shown;
    for (Id subunit = 0; subunit < first.subunits(); ++subunit) {
      const Id root = first.root(subunit);
      if (between.root(subunit) != between.root(root)) parts[root] = 1;
    }
  }
  std::vector<std::pair<Id, Id>> members;
  for (Id subunit = 0; subunit < first.subunits(); ++subunit) {
    if (parts[first.root(subunit)] != 0) members.emplace_back(first.root(subunit), subunit);
  }
  if (members.empty()) return;
  std::sort(members.begin(), members.end());

  DisjointSets later;
  later.reset(first.subunits());
  for (Index delay = std::ssize(pending_) - 1; delay >= 2; --delay) {
    // By later root: the last earlier cluster that fed it, and a subunit that went that way.
    std::vector<std::pair<Id, Id>> fed(first.subunits(), {-1, -1});
    for (const auto& member : members) {
      std::pair<Id, Id>& before = fed[pending_[delay].shown.root(member.second)];
      if (before.first == member.first) later.join(before.second, member.second);
      before = member;
    }
    for (const auto& member : members)
      pending_[delay - 1].joined.join(member.second, later.root(member.second));
  }
}

}  // namespace mmsm
