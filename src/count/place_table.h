#pragma once

#include <cstdint>
#include <vector>

#include "core/types.h"

namespace mmsm {

/// Finds the items of a list that only grows: a hash table with linear probing, which holds their
/// places and not the items. Counting is mostly such look-ups, and std::unordered_map would spend a
/// division and a chain of pointers on each.
class PlaceTable {
 public:
  /// Folds one more number into a hash that starts as 0.
  static std::uint64_t mix(std::uint64_t hash, Id number) {
    return (hash + static_cast<std::uint32_t>(number) + 1) * 0x9E3779B97F4A7C15;
  }

  /// The place for which `matches(place)` holds. If there is none, it is the list's length, and the
  /// caller must append the item.
  template <class Matches>
  std::size_t find(std::uint64_t hash, Matches&& matches) {
    const auto tag = static_cast<std::uint32_t>(hash >> 32U);
    std::size_t at = tag >> shift_;
    for (; slots_[at].place != vacant; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].tag == tag && matches(slots_[at].place)) return slots_[at].place;
    }
    slots_[at] = {tag, count_++};
    if (count_ > slots_.size() / 4 && shift_ > 0) grow();
    return count_ - 1;
  }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  struct Slot {
    std::uint32_t tag = 0;
    std::uint32_t place = vacant;
  };

  void grow() {
    std::vector<Slot> wider(2 * slots_.size());
    --shift_;
    for (const Slot& slot : slots_) {
      if (slot.place == vacant) continue;
      std::size_t at = slot.tag >> shift_;
      while (wider[at].place != vacant) at = (at + 1) & (wider.size() - 1);
      wider[at] = slot;
    }
    slots_.swap(wider);
  }

  /// A tag's highest bits give its first slot.
  unsigned shift_ = 22;
  std::vector<Slot> slots_ = std::vector<Slot>(1024);
  std::uint32_t count_ = 0;
};

}  // namespace mmsm
