#include "track/bonds/adsorption.h"

#include <algorithm>

namespace mmsm {

Adsorption::Adsorption(const SubunitIndex& index) : index_(index) {
  double cutoff = 0;
  for (const Rule& rule : index.rules()) cutoff = std::max(cutoff, rule.cutoff);
  for (const Rule& rule : index.templates()) reaches_.push_back(1.6 * rule.cutoff + cutoff);
}

void Adsorption::prepare(const Particles& particles, Sites& sites) {
  const std::vector<Id> templates = index_.templates_of(particles);
  const bool rigid = particles.has_rigid_centres();
  kinds_.assign(index_.count(), -1);
  for (const Index row : sites.rows) {
    Id& kind = kinds_[sites.owners[row]];
    kind = std::max(kind, templates[particles.types[row]]);
  }
  sides_.clear();
  for (const Id kind : kinds_) sides_.push_back(kind < 0 ? 0 : 1);
  for (std::size_t site = 0; site < sites.rows.size(); ++site) {
    if (kinds_[sites.subunits[site]] >= 0) sites.masks[site] = {};
  }
  members_.clear();
  for (const Index row : particles.rows_by_id()) {
    const Id owner = sites.owners[row];
    if (owner < 0) continue;
    const bool counts = kinds_[owner] >= 0
                            ? templates[particles.types[row]] == kinds_[owner]
                            : !rigid || particles.bodies[row] < 0 || particles.bodies[row] == row;
    if (counts) members_.emplace_back(row, owner);
  }
}

Index Adsorption::find(const Context& context, const Frame& frame, const Cell& cell,
                       std::vector<Id>& hosts) {
  centres_.assign(kinds_.size(), Vector3{});
  weights_.assign(kinds_.size(), 0);
  for (const auto& [row, subunit] : members_) {
    Vector3& centre = centres_[subunit];
    const Vector3 position = checked_position(frame, row, cell);
    const Vector3 apart = cell.nearest_image(
        {position[0] - centre[0], position[1] - centre[1], position[2] - centre[2]});
    ++weights_[subunit];
    for (int k = 0; k < 3; ++k) centre[k] += apart[k] / weights_[subunit];
  }
  hosts.assign(kinds_.size(), -1);
  for (Id subunit = 0; subunit < std::ssize(kinds_); ++subunit)
    hosts[subunit] = kinds_[subunit] < 0 ? -1 : subunit;
  nearest_.assign(kinds_.size(), infinity);
  const double reach = *std::max_element(reaches_.begin(), reaches_.end());
  std::vector<Id> contested;
  for (const ClosePair& pair :
       search_.find(context, Cell(frame.box, reach), reach, centres_, sides_)) {
    const Id host = kinds_[pair.first] >= 0 ? pair.first : pair.second;
    const Id guest = pair.first + pair.second - host;
    const double distance = std::sqrt(pair.squared_distance);
    if (distance >= reaches_[kinds_[host]] || hosts[guest] == host) continue;
    if (hosts[guest] >= 0) contested.push_back(guest);
    // Between templates of two sizes, it is the nearer surface that holds it.
    const double height = distance - index_.templates()[kinds_[host]].cutoff;
    if (std::pair(height, host) >= std::pair(nearest_[guest], hosts[guest])) continue;
    nearest_[guest] = height;
    hosts[guest] = host;
  }
  std::sort(contested.begin(), contested.end());
  return std::unique(contested.begin(), contested.end()) - contested.begin();
}

}  // namespace mmsm
