#include <algorithm>

#include "design/start_frames/arrangement.h"

namespace mmsm {
namespace {

/// A site on its way into the start frame.
struct Placed {
  const Piece* piece;
  const Site* site;

  [[nodiscard]] const Particles& particles() const { return *piece->origin->particles; }
  [[nodiscard]] Index id() const {
    return particles().ids.empty() ? site->row + 1 : particles().ids[site->row];
  }
  [[nodiscard]] Index body() const { return particles().bodies[site->row]; }
};

void add_site(Configuration& result, const Placed& placed) {
  const Site& site = *placed.site;
  const FrameExtras& extras = placed.piece->origin->extras;
  auto type = std::find(result.type_names.begin(), result.type_names.end(), site.type);
  if (type == result.type_names.end()) type = result.type_names.insert(type, site.type);
  result.types.push_back(static_cast<Id>(type - result.type_names.begin()));
  result.positions.push_back(site.position);
  if (!extras.properties.empty()) result.extras.properties.push_back(extras.properties[site.row]);
  for (auto& [name, array] : result.extras.arrays) {
    const auto found = extras.arrays.find(name);
    array.add_row(name, found == extras.arrays.end() ? nullptr : &found->second, site.row);
  }
}

/// HOOMD names a rigid body by the row of its centre, and a floppy one by a number below -1.
std::vector<Index> numbered_bodies(const std::vector<Placed>& all, bool for_gsd, bool whole) {
  const Particles& first = all.front().particles();
  const bool hoomd = first.grouping == Particles::Grouping::bodies;
  const bool centred = first.has_rigid_centres();
  std::map<std::pair<Index, Index>, Index> numbers;
  Index highest = 0;
  for (Index row = 0; row < std::ssize(all); ++row) {
    if (for_gsd && centred && all[row].body() == all[row].site->row)
      numbers[{all[row].piece->copy, all[row].body()}] = row;
    highest = std::max(highest, all[row].body());
  }
  std::vector<Index> bodies;
  Index count = 0;
  for (const Placed& placed : all) {
    const Index body = placed.body();
    if (body == Particles::no_body) {
      bodies.push_back(for_gsd ? -1 : 0);
      continue;
    }
    const auto [entry, added] = numbers.try_emplace({placed.piece->copy, body}, body);
    const bool kept = for_gsd ? hoomd && (whole || (body >= 0 && placed.piece->copy == 0))
                              : whole && !first.ids.empty() && !hoomd && body > 0;
    if (added && !kept)
      entry->second = !for_gsd ? ++count : hoomd && body >= 0 ? ++highest : -1 - ++count;
    bodies.push_back(entry->second);
  }
  return bodies;
}

/// Those of one copy. `rows` gives the new row of each of its frame's, or -1.
void add_terms(FrameExtras& result, const FrameExtras& extras, const std::vector<Index>& rows) {
  for (const auto& [kind, terms] : extras.terms) {
    Terms& kept =
        result.terms.try_emplace(kind, Terms{terms.width, terms.type_names, {}, {}}).first->second;
    for (Index term = 0; term < terms.count(); ++term) {
      const auto members = std::span(terms.members).subspan(term * terms.width, terms.width);
      if (rows[members.front()] < 0) continue;
      const std::string& name = terms.type_names[terms.types[term]];
      auto type = std::find(kept.type_names.begin(), kept.type_names.end(), name);
      if (type == kept.type_names.end()) type = kept.type_names.insert(type, name);
      kept.types.push_back(static_cast<Id>(type - kept.type_names.begin()));
      for (const Index member : members) kept.members.push_back(rows[member]);
      if (kind == "constraint") result.constraints.push_back(extras.constraints[term]);
    }
  }
}

}  // namespace

Configuration configuration_of(const Arrangement& arrangement, bool for_gsd) {
  Configuration result;
  result.box = arrangement.box;
  result.type_names = arrangement.type_names;
  const FrameExtras& frame_extras = arrangement.origin->extras;
  result.extras = {{},
                   {},
                   {},
                   frame_extras.type_shapes,
                   frame_extras.style,
                   frame_extras.has_molecules,
                   {},
                   frame_extras.extra_header,
                   frame_extras.type_sections};
  std::vector<Placed> all;
  bool whole = true;
  for (const Piece& piece : arrangement.pieces) {
    whole = whole && piece.copy == 0;
    for (const auto& [name, array] : piece.origin->extras.arrays)
      result.extras.arrays.try_emplace(name,
                                       GsdArray{array.type, array.columns, array.row_bytes, {}});
    for (const Body& body : piece.bodies) {
      for (const Site& site : body.sites) all.push_back({&piece, &site});
    }
  }
  // A frame that is as it was keeps its ids, by which a script may name groups.
  whole = whole && std::ssize(all) == arrangement.origin->particles->count();
  // HOOMD wants the centres of rigid bodies before all their members.
  const bool centred = for_gsd && arrangement.origin->particles->has_rigid_centres();
  const auto rank = [&](const Placed& placed) {
    return std::tuple(centred && placed.body() != placed.site->row, placed.piece->copy,
                      placed.id());
  };
  std::stable_sort(all.begin(), all.end(),
                   [&](const Placed& a, const Placed& b) { return rank(a) < rank(b); });
  result.bodies = numbered_bodies(all, for_gsd, whole);
  whole = whole &&
          std::adjacent_find(all.begin(), all.end(),
                             [](const Placed& a, const Placed& b) { return a.id() == b.id(); }) ==
              all.end() &&
          all.front().id() > 0;

  std::map<Index, std::pair<const FrameOrigin*, std::vector<Index>>> copies;
  for (const Placed& placed : all) {
    auto& [origin, rows] = copies[placed.piece->copy];
    origin = placed.piece->origin.get();
    if (!origin->extras.terms.empty()) {
      rows.resize(placed.particles().count(), -1);
      rows[placed.site->row] = std::ssize(result.ids);
    }
    result.ids.push_back(whole ? placed.id() : std::ssize(result.ids) + 1);
    add_site(result, placed);
  }
  for (const auto& entry : copies)
    add_terms(result.extras, entry.second.first->extras, entry.second.second);
  return result;
}

}  // namespace mmsm
