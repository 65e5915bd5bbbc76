#include "tpt/network/grouping.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace mmsm {
namespace {

/// The differences that count as much as the whole range of the committor.
constexpr double size_scale = 1.5;
constexpr double lifetime_scale = 9;
/// Two that are linked by nothing count as this far apart, in squares.
constexpr double unlinked = 1;
/// A merge that costs less is made even if there is room.
constexpr double least_cost = 0.012;

class Merger {
 public:
  Merger(std::vector<PoolTraits> pools, std::span<const double> moves)
      : traits_(std::move(pools)),
        count_(std::ssize(traits_)),
        links_(moves.size()),
        totals_(count_),
        owners_(count_) {
    std::iota(owners_.begin(), owners_.end(), 0);
    for (Index a = 0; a < count_; ++a) {
      traits_[a].weight += 1e-9;
      if (a >= 2) open_.push_back(a);
      for (Index b = 0; b < count_; ++b)
        totals_[a] += links_[a * count_ + b] = moves[a * count_ + b] + moves[b * count_ + a];
    }
  }

  /// Returns false if there is no need.
  bool merge_cheapest(Index most) {
    std::tuple<double, Index, Index> best{infinity, 0, 0};
    for (auto a = open_.begin(); a != open_.end(); ++a) {
      for (auto b = open_.begin(); b != a; ++b) best = std::min(best, {cost(*b, *a), *b, *a});
    }
    const auto [least, a, b] = best;
    if (least == infinity || (std::ssize(open_) <= most && least > least_cost)) return false;
    const double share = traits_[b].weight / (traits_[a].weight + traits_[b].weight);
    for (const auto trait : {&PoolTraits::committor, &PoolTraits::size, &PoolTraits::lifetime})
      traits_[a].*trait = std::lerp(traits_[a].*trait, traits_[b].*trait, share);
    traits_[a].weight += traits_[b].weight;
    totals_[a] = 0;
    for (Index other = 0; other < count_; ++other) {
      const double both =
          other == a || other == b ? 0 : links_[a * count_ + other] + links_[b * count_ + other];
      totals_[a] += links_[a * count_ + other] = links_[other * count_ + a] = both;
      links_[other * count_ + b] = 0;
    }
    std::ranges::replace(owners_, b, a);
    std::erase(open_, b);
    return true;
  }

  [[nodiscard]] std::vector<Id> groups() {
    std::ranges::stable_sort(open_, {}, [&](Index pool) { return traits_[pool].size; });
    std::vector<Id> numbers;
    numbers.reserve(owners_.size());
    for (const Index owner : owners_)
      numbers.push_back(
          static_cast<Id>(owner < 2 ? owner : 2 + std::ranges::find(open_, owner) - open_.begin()));
    return numbers;
  }

 private:
  [[nodiscard]] double cost(Index a, Index b) const {
    const PoolTraits& first = traits_[a];
    const PoolTraits& second = traits_[b];
    const double linked = links_[a * count_ + b] / (std::min(totals_[a], totals_[b]) + 1e-300);
    const double apart = std::pow(first.committor - second.committor, 2) +
                         std::pow((first.size - second.size) / size_scale, 2) +
                         std::pow((first.lifetime - second.lifetime) / lifetime_scale, 2) +
                         unlinked / (1 + 1000 * linked);
    return apart * first.weight * second.weight / (first.weight + second.weight);
  }

  std::vector<PoolTraits> traits_;
  Index count_;
  std::vector<double> links_;
  std::vector<double> totals_;
  std::vector<Index> owners_;
  std::vector<Index> open_;
};

}  // namespace

std::vector<Id> grouped_pools(std::vector<PoolTraits> pools, std::span<const double> moves,
                              Index most) {
  Merger merger(std::move(pools), moves);
  while (merger.merge_cheapest(most)) {
  }
  return merger.groups();
}

}  // namespace mmsm
