#include "track/bonds.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mmsm {

ContactFinder::ContactFinder(const SubunitIndex& index) : index_(index) {
  for (const Rule& rule : index.rules()) reach_ = std::max(reach_, rule.break_cutoff);
}

void ContactFinder::gather_positions(const Frame& frame, const Cell& cell) {
  // Past this, a double no longer says where in the box a site is.
  const double farthest = 1e9 * std::min(cell.width(0), cell.width(1));
  positions_.resize(sites_.rows.size());
  for (std::size_t site = 0; site < positions_.size(); ++site) {
    const Index row = sites_.rows[site];
    const double* const r = &frame.positions[3 * row];
    const Vector3 position{r[0], r[1], cell.flat() ? 0 : r[2]};
    if (!(std::abs(position[0]) + std::abs(position[1]) + std::abs(position[2]) < farthest)) {
      fail(Fault::bad_input,
           "particle {} is at ({}, {}, {}), which is not finite or not near the box",
           particles_->ids.empty() ? row : particles_->ids[row], r[0], r[1], r[2]);
    }
    positions_[site] = position;
  }
}

void ContactFinder::find(const Context& context, const Frame& frame, FrameContacts& result) {
  if (frame.particles != particles_) {
    sites_ = index_.sites_of(*frame.particles);
    particles_ = frame.particles;
  }
  const Cell cell(frame.box, reach_);
  gather_positions(frame, cell);
  result.number = frame.number;
  result.step = frame.step;
  result.time = frame.time;
  result.volume = cell.volume();
  result.matched_by_order = sites_.matched_by_order;
  result.contacts.clear();

  for (const ClosePair& pair : search_.find(context, cell, reach_, positions_, sites_.subunits)) {
    const bool ordered = sites_.subunits[pair.first] < sites_.subunits[pair.second];
    const Id a = ordered ? pair.first : pair.second;
    const Id b = ordered ? pair.second : pair.first;
    for (std::uint64_t bits = sites_.masks[a].shared_with(sites_.masks[b]); bits != 0;
         bits &= bits - 1) {
      const Id index = std::countr_zero(bits);
      const Rule& rule = index_.rules()[index];
      if (pair.squared_distance >= rule.break_cutoff * rule.break_cutoff) continue;
      result.contacts.push_back({{sites_.subunits[a], sites_.subunits[b], index},
                                 sites_.ids[a],
                                 sites_.ids[b],
                                 pair.squared_distance < rule.cutoff * rule.cutoff});
    }
  }
  std::sort(result.contacts.begin(), result.contacts.end());
}

const std::vector<Bond>& BondMemory::advance(std::span<const Contact> contacts) {
  next_held_.clear();
  bonds_.clear();
  for (const Contact& contact : contacts) {
    if (!contact.tight && !std::binary_search(held_.begin(), held_.end(), contact)) continue;
    next_held_.push_back(contact);
    if (bonds_.empty() || bonds_.back().first != contact.bond.first ||
        bonds_.back().second != contact.bond.second) {
      bonds_.push_back(contact.bond);
    }
  }
  held_.swap(next_held_);
  return bonds_;
}

}  // namespace mmsm
