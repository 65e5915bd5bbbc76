#include "count/bond_holder.h"

#include <algorithm>

namespace mmsm {

Partition BondHolder::held(const Partition& now) {
  if (states_.descriptors().counts.empty()) return now;
  if (last_.codes.empty()) {
    recent_.assign(now.subunits(), {});
    last_ = now;
  }
  for (Id subunit = 0; subunit < now.subunits(); ++subunit) {
    if (now.root(subunit) == last_.root(subunit)) continue;
    recent_[now.root(subunit)].clear();
    recent_[last_.root(subunit)].clear();
  }
  last_ = now;
  Partition result = now;
  for (Id root = 0; root < now.subunits(); ++root) {
    if (!now.is_root(root) || states_.size_of(now.state(root)) < 2) continue;
    std::vector<Id>& recent = recent_[root];
    const Id state = now.state(root);
    if (!recent.empty() &&
        !std::ranges::equal(states_.composition(recent.back()), states_.composition(state)))
      recent.clear();
    if (std::ssize(recent) > frames_) recent.erase(recent.begin());
    recent.push_back(state);
    // Of equals, the latest.
    result.codes[root] = -1 - *std::max_element(recent.rbegin(), recent.rend(), [&](Id a, Id b) {
      return states_.bonds_of(a) < states_.bonds_of(b);
    });
  }
  return result;
}

}  // namespace mmsm
