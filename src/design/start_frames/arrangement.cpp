#include "design/start_frames/arrangement.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "linalg/superposition.h"
#include "track/position_tracker.h"

namespace mmsm {
namespace {

Vector3 mean_of(std::span<const Vector3> points) {
  Vector3 mean{};
  for (const Vector3& point : points) {
    for (int k = 0; k < 3; ++k) mean[k] += point[k] / static_cast<double>(points.size());
  }
  return mean;
}

/// Shifts a body by whole edges so that `own`, one of its sites, comes nearest to `anchor`.
void bring_near(const Cell& cell, Body& body, Vector3 vector3, const Vector3& anchor) {
  const Vector3 apart = minus(vector3, anchor);
  const Vector3 shift = minus(apart, cell.nearest_image(apart));
  for (Site& site : body.sites) site.position = minus(site.position, shift);
}

/// Replaces the sites that were saved by all of the molecule's, turned and moved to lie on them.
void complete(Body& body, const Molecule& molecule) {
  std::vector<Vector3> from;
  std::vector<Vector3> to;
  std::size_t next = 0;
  for (const Site& site : body.sites) {
    while (next < molecule.types.size() && molecule.types[next] != site.type) ++next;
    if (next == molecule.types.size())
      fail(Fault::bad_input,
           "a subunit's sites of type {} are not among the molecule file's, in their order",
           site.type);
    from.push_back(molecule.positions[next++]);
    to.push_back(site.position);
  }
  const Superposition fit =
      located("a subunit", [&] { return superpose(molecule.positions, from, to); });
  if (fit.misfit > 0.05 * fit.extent)
    fail(Fault::bad_input,
         "a subunit's sites lie {:.3g} from those of the molecule file; is it the right one?",
         fit.misfit);
  const Index row = body.sites.front().row;
  body.sites.clear();
  for (std::size_t i = 0; i < molecule.types.size(); ++i)
    body.sites.push_back({molecule.types[i], fit.moved[i], row});
}

void enclose(Piece& piece) {
  std::vector<Vector3> points;
  for (const Body& body : piece.bodies) {
    for (const Site& site : body.sites) points.push_back(site.position);
  }
  piece.centre = mean_of(points);
  for (const Vector3& point : points) {
    const Vector3 out = minus(point, piece.centre);
    piece.radius = std::max(piece.radius, std::hypot(out[0], out[1], out[2]));
  }
}

/// One name for each type. LAMMPS and its molecule files go by the number.
std::vector<std::string> written_names(const Particles& particles, bool by_number) {
  std::vector<std::string> names;
  for (const std::vector<std::string>& aliases : particles.type_names) {
    const auto number = std::find_if(aliases.begin(), aliases.end(),
                                     [](const std::string& name) { return parse_whole(name) > 0; });
    names.push_back(by_number && number != aliases.end() ? *number : aliases.front());
  }
  return names;
}

/// Every body of a frame, by whether it is free and its id, with its sites in the order of theirs.
std::map<std::pair<bool, Index>, Body> bodies_of(const Frame& frame, const Cell& cell,
                                                 const std::vector<std::string>& type_names) {
  const Particles& particles = *frame.particles;
  std::map<std::pair<bool, Index>, Body> bodies;
  for (const Index row : particles.rows_by_id()) {
    const bool free = particles.bodies[row] == Particles::no_body;
    Body& body = bodies[{free, free ? row : particles.bodies[row]}];
    Vector3 position{frame.positions[3 * row], frame.positions[3 * row + 1],
                     cell.flat() ? 0 : frame.positions[3 * row + 2]};
    if (!std::isfinite(position[0] + position[1] + position[2]))
      fail(Fault::bad_input, "a particle's position is not finite");
    if (!body.sites.empty()) {
      const Vector3 before = body.sites.back().position;
      const Vector3 apart = cell.nearest_image(minus(position, before));
      position = {before[0] + apart[0], before[1] + apart[1], before[2] + apart[2]};
    }
    body.sites.push_back({type_names[particles.types[row]], position, row});
  }
  return bodies;
}

/// Joins the subunits into clusters, each brought next to one that it is bonded to.
void add_clusters(const Cell& cell, const Run& run, const std::vector<Bond>& bonds,
                  const std::vector<Id>& hosts, std::vector<Body> subunits,
                  std::vector<Piece>& pieces) {
  FrameCursor cursor(run);
  cursor.seek(0);
  const Partition& partition = cursor.partition();
  std::vector<std::vector<Id>> neighbours(subunits.size());
  for (const Bond& bond : bonds) {
    if (partition.root(bond.first) != partition.root(bond.second)) continue;
    neighbours[bond.first].push_back(bond.second);
    neighbours[bond.second].push_back(bond.first);
  }
  for (Id subunit = 0; subunit < std::ssize(hosts); ++subunit) {
    if (hosts[subunit] < 0) continue;
    neighbours[subunit].insert(neighbours[subunit].begin(), hosts[subunit]);
    neighbours[hosts[subunit]].push_back(subunit);
  }
  std::vector<char> taken(subunits.size(), 0);
  for (Id root = 0; root < std::ssize(subunits); ++root) {
    if (!partition.is_root(root)) continue;
    std::vector<Id> members{root};
    taken[root] = 1;
    for (std::size_t k = 0; k < members.size(); ++k) {
      for (const Id other : neighbours[members[k]]) {
        if (std::exchange(taken[other], 1) != 0) continue;
        bring_near(cell, subunits[other], subunits[other].sites.front().position,
                   subunits[members[k]].sites.front().position);
        members.push_back(other);
      }
    }
    Piece& piece = pieces.emplace_back();
    piece.state = run.states.label(partition.state(root));
    piece.subunits = members;
    for (const Id member : members) piece.bodies.push_back(std::move(subunits[member]));
  }
}

}  // namespace

std::vector<std::string> Body::kind() const {
  std::vector<std::string> types;
  types.reserve(sites.size());
  for (const Site& site : sites) types.push_back(site.type);
  std::sort(types.begin(), types.end());
  return types;
}

void Piece::move_to(const Vector3& place) {
  const Vector3 back = minus(centre, place);
  for (Body& body : bodies) {
    for (Site& site : body.sites) site.position = minus(site.position, back);
  }
  centre = place;
}

void Arrangement::require_separate_pieces() const {
  if (!origin) return;
  std::vector<const Piece*> owners(origin->particles->count());
  for (const Piece& piece : pieces) {
    for (const Body& body : piece.bodies) {
      for (const Site& site : body.sites) owners[site.row] = &piece;
    }
  }
  for (const auto& [kind, terms] : origin->extras.terms) {
    for (Index at = 0; at < std::ssize(terms.members); ++at) {
      if (owners[terms.members[at]] == owners[terms.members[at - at % terms.width]]) continue;
      fail(Fault::bad_input,
           "one of its {}s ties two clusters or molecules together, so neither can be moved or "
           "left out alone; give `molecules = bonds`",
           kind);
    }
  }
}

Arrangement read_arrangement(const Context& context, const StartSource& source, Index number,
                             const Rules& rules) {
  const TrackOptions& options = source.options;
  const Molecule& molecule = source.molecule;
  const FileKind kind = source.plan.first().required_kind();
  if (!source.plan.has_positions())
    fail(Fault::bad_input,
         "a start frame needs positions, from a trajectory; for a cluster table, end the output's "
         "name in .csv");
  if (kind == FileKind::gsd && !molecule.types.empty())
    fail(Fault::bad_argument, "a molecule file completes LAMMPS dumps only");
  ReadOptions reading = options.reading();
  reading.range = {number, number, 1};
  reading.orientations = true;
  if (reading.column.empty()) reading.column.push_back('q');
  const std::unique_ptr<Trajectory> trajectory =
      open_run(context, source.plan, options.annotations, reading);
  const FirstFrame first(*trajectory, reading.range);
  Frame frame = *first;
  frame.require_positions();
  if (!frame.box.given) fail(Fault::bad_input, "a start frame needs a cell; give one with `box`");
  frame.box.flat = frame.box.flat || (frame.planar() && frame.box.thin());

  // One frame has no memory of bonds, so everything within the longer cutoff stays together.
  PositionTracker tracker(context, rules.holding(), frame.particles, options);
  FrameContacts contacts;
  tracker.new_finder().find(context, frame, contacts);
  tracker.add(contacts);

  const Cell cell(frame.box, 0);
  const std::vector<std::string> names =
      written_names(*frame.particles, !source.for_gsd || !molecule.types.empty());
  auto bodies = bodies_of(frame, cell, names);
  std::vector<Body> subunits(tracker.index().count());
  const Sites sites = tracker.index().sites_of(*frame.particles);
  for (std::size_t i = 0; i < sites.rows.size(); ++i) {
    const Index body = frame.particles->bodies[sites.rows[i]];
    auto found = bodies.extract(
        {body == Particles::no_body, body == Particles::no_body ? sites.rows[i] : body});
    if (found.empty()) continue;
    subunits[sites.subunits[i]] = std::move(found.mapped());
    const bool is_template =
        !contacts.hosts.empty() && contacts.hosts[sites.subunits[i]] == sites.subunits[i];
    if (!molecule.types.empty() && !is_template) complete(subunits[sites.subunits[i]], molecule);
  }
  const auto site_count = [](const Body& body) { return body.sites.size(); };
  if (molecule.types.empty() && kind == FileKind::dump && !options.annotations.topology &&
      sites.rows.size() == frame.particles->types.size() && site_count(subunits.front()) > 1) {
    context.warn(
        "the dump holds only sites that a rule names; if a subunit has more, give its molecule "
        "file");
  }

  Arrangement arrangement{
      frame.box, {}, {}, std::make_shared<const FrameOrigin>(context, source, frame)};
  for (const std::string& name : names) {
    if (std::count(arrangement.type_names.begin(), arrangement.type_names.end(), name) == 0)
      arrangement.type_names.push_back(name);
  }
  add_clusters(cell, tracker.finish(context, ""), BondMemory().advance(contacts.contacts),
               contacts.hosts, std::move(subunits), arrangement.pieces);
  for (auto& entry : bodies)
    arrangement.pieces.emplace_back().bodies.push_back(std::move(entry.second));
  for (Piece& piece : arrangement.pieces) {
    piece.origin = arrangement.origin;
    enclose(piece);
  }
  return arrangement;
}

}  // namespace mmsm
