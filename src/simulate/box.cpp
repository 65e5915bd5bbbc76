#include "simulate/box.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

/// Beyond as many again as are occupied.
constexpr std::size_t spare_slots = 8;

double rate_of(std::span<const Channel> channels) {
  double sum = 0;
  for (const Channel& channel : channels) sum += channel.rate;
  return sum;
}

/// Calls `visit` with each reactant of a channel of three or more.
template <class Visit>
void for_each_reactant(const Channel& channel, Species host, const Visit& visit) {
  for (const Id state :
       channel.reaction != nullptr ? channel.reaction->reactants : channel.rule->takes)
    visit(state);
  if (channel.reaction == nullptr) visit(host);
}

}  // namespace

ReactingBox::ReactingBox(const Channels& channels, const Population& start, bool hold_monomers)
    : channels_(channels), hold_monomers_(false) {
  for (const auto& [species, clusters] : start) change(species, static_cast<double>(clusters));
  hold_monomers_ = hold_monomers;
}

std::size_t ReactingBox::slot_of(Species species) {
  if (const auto found = slots_.find(species); found != slots_.end()) return found->second;
  std::size_t slot = species_.size();
  if (slot < 2 * occupied_ + spare_slots) {
    species_.push_back(species);
    for (std::vector<double>* values : {&counts_, &alone_, &alike_, &met_, &sums_})
      values->push_back(0);
    higher_.emplace_back();
    pairs_.emplace_back();
    for (std::vector<double>& row : pairs_) row.resize(slot + 1, 0.0);
  } else {
    // Of the absent species, the one that is least like this is the least likely to return.
    Index farthest = -1;
    for (std::size_t other = 0; other < species_.size(); ++other) {
      const Index distance = std::abs(Index{species_[other]} - species);
      if (counts_[other] == 0 && distance > farthest)
        std::tie(slot, farthest) = std::pair(other, distance);
    }
    slots_.erase(species_[slot]);
  }
  fill(slot, species);
  return slots_[species] = slot;
}

void ReactingBox::fill(std::size_t slot, Species species) {
  species_[slot] = species;
  const auto [known, added] = known_alone_.try_emplace(species, 0);
  found_.clear();
  if (added) channels_.of_one(species, found_);
  alone_[slot] = known->second += rate_of(found_);
  met_[slot] = 0;
  for (std::size_t other = 0; other < species_.size(); ++other) {
    found_.clear();
    channels_.of_two(species, species_[other], found_);
    if (other == slot) alike_[slot] = rate_of(found_);
    pairs_[slot][other] = pairs_[other][slot] = other == slot ? 0 : rate_of(found_) / 2;
    met_[slot] += pairs_[slot][other] * counts_[other];
  }
  higher_[slot].clear();
  channels_.of_more(species, higher_[slot]);
  any_higher_ = any_higher_ || !higher_[slot].empty();
}

void ReactingBox::change(Species species, double clusters) {
  if (hold_monomers_ && channels_.size_of(species) == 1) return;
  const std::size_t slot = slot_of(species);
  occupied_ += counts_[slot] == 0 ? 1 : 0;
  counts_[slot] += clusters;
  occupied_ -= counts_[slot] == 0 ? 1 : 0;
  const double* __restrict const row = pairs_[slot].data();
  double* __restrict const met = met_.data();
  for (std::size_t other = 0; other < met_.size(); ++other) met[other] += clusters * row[other];
}

double ReactingBox::count_of(Species species) const {
  const auto found = slots_.find(species);
  return found == slots_.end() ? 0 : counts_[found->second];
}

double ReactingBox::ways_for(const Channel& channel, std::size_t slot) const {
  const std::vector<Id>& listed =
      channel.reaction != nullptr ? channel.reaction->reactants : channel.rule->takes;
  double ways = 1;
  for (auto one = listed.begin(); one != listed.end() && ways > 0; ++one)
    ways *= count_of(*one) - static_cast<double>(std::count(listed.begin(), one, *one));
  if (channel.reaction != nullptr || ways <= 0) return std::max(0.0, ways);
  return ways * std::max(0.0, counts_[slot] -
                                  static_cast<double>(std::ranges::count(listed, species_[slot])));
}

double ReactingBox::higher_rate(std::size_t slot) const {
  double sum = 0;
  for (const Channel& channel : higher_[slot]) sum += channel.rate * ways_for(channel, slot);
  return sum;
}

double ReactingBox::total_rate() {
  double sum = 0;
  for (std::size_t slot = 0; slot < counts_.size(); ++slot) {
    const double count = counts_[slot];
    sum += count * (alone_[slot] + alike_[slot] * (count - 1) + std::abs(met_[slot]));
    if (any_higher_ && count > 0) sum += higher_rate(slot);
    sums_[slot] = sum;
  }
  return sum;
}

void ReactingBox::choose_reactants(std::size_t slot, double place) {
  const Species held = species_[slot];
  const double count = counts_[slot];
  found_.clear();
  for (const Channel& channel : higher_[slot]) {
    if ((place -= channel.rate * ways_for(channel, slot)) >= 0) continue;
    reactants_.clear();
    for_each_reactant(channel, held, [&](Species species) { reactants_.push_back(species); });
    return found_.push_back(channel);
  }
  place = place / count - alone_[slot];
  if (place < 0) {
    reactants_ = {held};
    return channels_.of_one(held, found_);
  }
  std::size_t partner = slot;
  if ((place -= alike_[slot] * (count - 1)) >= 0) {
    double sum = 0;
    for (partner = 0; partner < counts_.size(); ++partner) {
      if ((sum += pairs_[slot][partner] * counts_[partner]) > place) break;
    }
    // What was left over is the rounding of all the changes to the sum.
    if (partner == counts_.size()) return void(met_[slot] = sum);
  }
  reactants_ = {held, species_[partner]};
  channels_.of_two(held, species_[partner], found_);
}

std::span<const Species> ReactingBox::react(Random& random) {
  const double place = random.uniform() * sums_.back();
  const std::size_t slot = std::ranges::upper_bound(sums_, place) - sums_.begin();
  if (slot == sums_.size()) return {};
  // The slot's own share of the sum has lost the digits of those before it.
  const double weight = sums_[slot] - (slot == 0 ? 0 : sums_[slot - 1]);
  choose_reactants(slot, random.uniform() * weight);
  if (found_.empty()) return {};

  auto chosen = found_.begin();
  if (found_.size() > 1) {
    double left = random.uniform() * rate_of(found_);
    while (chosen + 1 != found_.end() && (left -= chosen->rate) >= 0) ++chosen;
  }
  Channel channel = *chosen;
  if (channel.span > 1) {
    const auto further = static_cast<Id>(random.below(channel.span));
    channel.i += further;
    channel.j -= further;
  }
  channels_.products_of(channel, products_);
  for (const Species species : reactants_) change(species, -1);
  for (const Species species : products_) change(species, 1);
  return products_;
}

Population ReactingBox::population() const {
  Population all;
  for (std::size_t slot = 0; slot < counts_.size(); ++slot) {
    if (counts_[slot] > 0) all.emplace_back(species_[slot], std::llround(counts_[slot]));
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace mmsm
