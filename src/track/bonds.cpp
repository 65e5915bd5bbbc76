#include "track/bonds.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace mmsm {

ContactFinder::ContactFinder(const SubunitIndex& index, const TrackOptions& options)
    : index_(index), options_(options), adsorption_(index) {
  for (const Rule& rule : index.rules()) reach_ = std::max(reach_, rule.break_cutoff);
}

void ContactFinder::prepare(const Frame& frame) {
  sites_ = index_.sites_of(*frame.particles);
  if (!index_.templates().empty()) adsorption_.prepare(*frame.particles, sites_);
  const std::size_t none = sites_.rows.size();
  landmark_sites_.assign(std::min<Index>(index_.count(), Landmarks::most), none);
  for (std::size_t site = 0; site < none; ++site) {
    if (sites_.subunits[site] >= Landmarks::most) continue;
    std::size_t& chosen = landmark_sites_[sites_.subunits[site]];
    if (chosen == none || sites_.ids[site] < sites_.ids[chosen]) chosen = site;
  }
  particles_ = frame.particles;
}

void ContactFinder::find(const Context& context, const Frame& frame, FrameContacts& result) {
  if (frame.particles != particles_) prepare(frame);
  const Cell cell(frame.box, reach_);
  result.number = frame.number;
  result.step = frame.step;
  result.time = frame.time;
  result.volume = frame.box.given ? cell.volume() : missing;
  result.area = frame.planar() ? cell.volume() / cell.width(2) : missing;
  result.matched_by_order = sites_.matched_by_order;
  result.doubtful_label.reset();
  result.contacts.clear();
  result.landmarks.box = frame.box;
  if (!options_.bonds_given() || !index_.templates().empty()) frame.require_positions();
  if (!options_.cluster_column.empty()) {
    add_labelled(frame, result);
  } else if (!options_.file_bonds.empty()) {
    add_file_bonds(frame, result);
  } else {
    add_close(context, frame, cell, result);
  }
  std::sort(result.contacts.begin(), result.contacts.end());
  if (!index_.templates().empty())
    result.contested = adsorption_.find(context, frame, cell, result.hosts);
}

void ContactFinder::add_close(const Context& context, const Frame& frame, const Cell& cell,
                              FrameContacts& result) {
  positions_.resize(sites_.rows.size());
  for (std::size_t site = 0; site < positions_.size(); ++site)
    positions_[site] = checked_position(frame, sites_.rows[site], cell);
  result.landmarks.positions.resize(landmark_sites_.size());
  for (std::size_t k = 0; k < landmark_sites_.size(); ++k)
    result.landmarks.positions[k] = positions_[landmark_sites_[k]];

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
