#include "track/options.h"

namespace mmsm {

TrackOptions TrackOptions::under(const Rules& rules) const {
  TrackOptions options = *this;
  options.oriented = !rules.sites.empty();
  std::vector<std::string>& named = options.annotations.named_types = subunit_types;
  for (const Rule& rule : rules.list) named.insert(named.end(), {rule.first, rule.second});
  for (const BodySite& site : rules.sites) named.push_back(site.type);
  return options;
}

ReadOptions TrackOptions::reading() const {
  const bool rigid = annotations.topology && !annotations.topology->sites.empty();
  return {range, cluster_column, !file_bonds.empty(), oriented || rigid, orientation_columns};
}

}  // namespace mmsm
