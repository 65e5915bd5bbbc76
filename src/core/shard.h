#pragma once

#include <vector>

#include "core/error.h"
#include "core/types.h"

namespace mmsm {

/// One of several processes that split a list of work between them.
class Shard {
 public:
  Shard() = default;
  Shard(Index index, Index count) : index_(index), count_(count) {
    require_between(count, 1, 1'000'000'000, "the number of shards");
    require_between(index, 0, count - 1, "the shard");
  }

  [[nodiscard]] Index index() const { return index_; }
  [[nodiscard]] Index count() const { return count_; }

  /// Its places in a list of `length` items.
  [[nodiscard]] std::vector<Index> share_of(Index length) const {
    std::vector<Index> places;
    for (Index place = index_; place < length; place += count_) places.push_back(place);
    return places;
  }

 private:
  Index index_ = 0;
  Index count_ = 1;
};

}  // namespace mmsm
