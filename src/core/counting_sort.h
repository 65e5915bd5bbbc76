#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "core/types.h"

namespace mmsm {

/// A stable counting sort, by a member that is from 0 to `end` - 1.
template <class Item>
std::vector<Item> sorted_by(Id Item::*key, Index end, std::span<const Item> items) {
  std::vector<Index> next(end + 1, 0);
  for (const Item& item : items) ++next[item.*key + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Item> sorted(items.size());
  for (const Item& item : items) sorted[next[item.*key]++] = item;
  return sorted;
}

}  // namespace mmsm
