#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "core/types.h"

namespace mmsm {

/// Union-find in which a set's root is its lowest member, so labels do not depend on the order in
/// which sets were joined.
class DisjointSets {
 public:
  void reset(Id count) {
    parent_.resize(count);
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  Id root(Id member) {
    while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
    return member;
  }

  void join(Id a, Id b) {
    a = root(a);
    b = root(b);
    parent_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<Id> parent_;
};

}  // namespace mmsm
