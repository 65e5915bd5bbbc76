#include "track/bonds/bonds.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mmsm {

ContactFinder::ContactFinder(const SubunitIndex& index, const TrackOptions& options)
    : index_(index), options_(options), search_(index), adsorption_(index) {}

void ContactFinder::prepare(const Frame& frame) {
  sites_ = index_.sites_of(*frame.particles);
  if (!index_.templates().empty()) adsorption_.prepare(*frame.particles, sites_);
  search_.prepare(*frame.particles, sites_);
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
  const Cell cell(frame.box, search_.reach());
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
  sort_contacts(result.contacts);
  if (!index_.templates().empty())
    result.contested = adsorption_.find(context, frame, cell, result.hosts);
}

// By the first subunit, which leaves only the few contacts of each to compare.
void ContactFinder::sort_contacts(std::vector<Contact>& contacts) {
  ends_.assign(index_.count() + 1, 0);
  for (const Contact& contact : contacts) ++ends_[contact.bond.first + 1];
  std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
  sorted_.resize(contacts.size());
  for (const Contact& contact : contacts) sorted_[ends_[contact.bond.first]++] = contact;
  Index begin = 0;
  for (const Index end : ends_) {
    if (end - begin > 1) std::sort(sorted_.begin() + begin, sorted_.begin() + end);
    begin = end;
  }
  contacts.swap(sorted_);
}

void ContactFinder::add_close(const Context& context, const Frame& frame, const Cell& cell,
                              FrameContacts& result) {
  search_.find(context, frame, cell, result.contacts);
  result.landmarks.positions.resize(landmark_sites_.size());
  for (std::size_t k = 0; k < landmark_sites_.size(); ++k)
    result.landmarks.positions[k] = search_.centres()[landmark_sites_[k]];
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
