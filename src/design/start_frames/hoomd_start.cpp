#include "design/start_frames/hoomd_start.h"

#include <algorithm>

namespace mmsm {
namespace {

/// `like` is the topology's, for sites that stand for its particles.
void add_constituents(const std::vector<BodySite>& sites, const FrameExtras& like,
                      Configuration& all) {
  const Index centres = std::ssize(all.types);
  for (const auto& [name, array] : like.arrays) {
    const auto [entry, added] = all.extras.arrays.try_emplace(
        name, GsdArray{array.type, array.columns, array.row_bytes, {}});
    for (Index row = 0; added && row < centres; ++row) entry->second.add_row(name, nullptr, 0);
  }
  for (Index centre = 0; centre < centres; ++centre) {
    for (const BodySite& site : sites) {
      if (all.bodies[centre] != centre || site.type != all.type_names[all.types[centre]]) continue;
      auto type = std::ranges::find(all.type_names, site.name);
      if (type == all.type_names.end()) type = all.type_names.insert(type, site.name);
      all.types.push_back(static_cast<Id>(type - all.type_names.begin()));
      all.bodies.push_back(centre);
      all.positions.push_back(
          plus(all.positions[centre], Rotation(all.extras.orientation(centre)).to_box(site.place)));
      for (auto& [name, array] : all.extras.arrays) {
        // HOOMD turns and moves it with its body from the first step on.
        const auto found = like.arrays.find(name);
        array.add_row(name, found == like.arrays.end() ? nullptr : &found->second, site.row);
      }
    }
  }
}

void complete_bodies(const Context& context, const Particles& centres, const Rules& rules,
                     const TrackOptions& tracking, Configuration& all) {
  if (const auto& topology = tracking.annotations.topology;
      topology && topology->has_sites_of(centres)) {
    const FrameExtras like =
        read_gsd_extras(topology->file.source(), 0, topology->particles->count());
    if (std::ranges::any_of(like.terms, [](const auto& entry) { return entry.second.count() > 0; }))
      context.warn("the start frame lacks the bonded terms of {}", topology->file.path);
    return add_constituents(topology->sites, like, all);
  }
  // A site is one of HOOMD's particles only if the file knows its name as a type.
  std::vector<BodySite> sites = rules.sites;
  std::erase_if(sites, [&](const BodySite& site) {
    return site.is_patch() || std::ranges::count(all.type_names, site.name) == 0;
  });
  if (sites.empty()) {
    context.warn(
        "the file has only the centres of its rigid bodies, and so has the start frame; give a "
        "full GSD file as "
        "`topology`, or have the script call create_bodies");
  }
  add_constituents(sites, {}, all);
}

}  // namespace

Configuration for_hoomd(const Context& context, const Arrangement& arrangement, const Rules& rules,
                        const TrackOptions& tracking, double clearance) {
  Configuration all = configuration_of(arrangement, true);
  if (const Particles& particles = *arrangement.origin->particles; particles.lacks_constituents())
    complete_bodies(context, particles, rules, tracking, all);
  const Box wide = enclosing_box(all, clearance);
  if (wide != all.box) {
    context.warn(
        "a GSD file is periodic, so the box grows by {:.3g} at each face that was not, and nothing "
        "meets across it",
        clearance);
  }
  all.box = wide;
  return all;
}

}  // namespace mmsm
