#include "design/start_frames/arrangement.h"

#include <algorithm>
#include <cmath>

#include "io/readers.h"
#include "linalg/superposition.h"
#include "track/position_tracker.h"
#include "track/timeline.h"

namespace mmsm {
namespace {

Vector3 minus(const Vector3& a, const Vector3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

Vector3 mean_of(std::span<const Vector3> points) {
  Vector3 mean{};
  for (const Vector3& point : points) {
    for (int k = 0; k < 3; ++k) mean[k] += point[k] / static_cast<double>(points.size());
  }
  return mean;
}

/// Shifts a body by whole edges so that `own`, one of its sites, comes nearest to `anchor`.
void bring_near(const Cell& cell, Body& body, Vector3 own, const Vector3& anchor) {
  const Vector3 apart = minus(own, anchor);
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
  body.sites.clear();
  for (std::size_t i = 0; i < molecule.types.size(); ++i)
    body.sites.push_back({molecule.types[i], fit.moved[i], false, 0});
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

/// Every body of a frame, by whether it is free and its id, with its sites in the order of theirs.
std::map<std::pair<bool, Index>, Body> bodies_of(const Frame& frame, const Cell& cell,
                                                 bool rigid_centres) {
  const Particles& particles = *frame.particles;
  std::vector<Index> rows = counting_column(std::ssize(particles.types));
  if (!particles.ids.empty())
    std::sort(rows.begin(), rows.end(),
              [&](Index a, Index b) { return particles.ids[a] < particles.ids[b]; });
  std::map<std::pair<bool, Index>, Body> bodies;
  for (const Index row : rows) {
    const bool free = particles.bodies[row] == Particles::no_body;
    Body& body = bodies[{free, free ? row : particles.bodies[row]}];
    body.free = free;
    Vector3 position{frame.positions[3 * row], frame.positions[3 * row + 1],
                     cell.flat() ? 0 : frame.positions[3 * row + 2]};
    if (!std::isfinite(position[0] + position[1] + position[2]))
      fail(Fault::bad_input, "a particle's position is not finite");
    if (!body.sites.empty()) {
      const Vector3 before = body.sites.back().position;
      const Vector3 apart = cell.nearest_image(minus(position, before));
      position = {before[0] + apart[0], before[1] + apart[1], before[2] + apart[2]};
    }
    body.sites.push_back({particles.type_names[particles.types[row]].front(), position,
                          rigid_centres && particles.bodies[row] == row, row});
  }
  return bodies;
}

/// Joins the subunits into clusters, each brought next to one that it is bonded to.
void add_clusters(const Cell& cell, const Run& run, const std::vector<Bond>& bonds,
                  std::vector<Body> subunits, std::vector<Piece>& pieces) {
  std::vector<std::vector<Id>> neighbours(subunits.size());
  for (const Bond& bond : bonds) {
    neighbours[bond.first].push_back(bond.second);
    neighbours[bond.second].push_back(bond.first);
  }
  FrameCursor cursor(run);
  cursor.seek(0);
  std::vector<char> taken(subunits.size(), 0);
  for (Id root = 0; root < std::ssize(subunits); ++root) {
    if (!cursor.partition().is_root(root)) continue;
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
    piece.state = run.states.label(cursor.partition().state(root));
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

Arrangement read_arrangement(const Context& context, const std::string& path, Index number,
                             const Rules& rules, const TrackOptions& options,
                             const Molecule& molecule) {
  const FileKind kind = file_kind(path);
  if (reader_of(kind) == nullptr)
    fail(Fault::bad_input, "a start frame needs positions, from a GSD file or a dump");
  if (kind == FileKind::gsd && !molecule.types.empty())
    fail(Fault::bad_argument, "a molecule file completes LAMMPS dumps only");
  if (rules.empty())
    fail(Fault::bad_argument, "a start frame needs bond rules, to know the clusters");
  const FrameRange range{number, number, 1};
  const std::unique_ptr<Trajectory> trajectory = reader_of(kind)->open(context, path, range);
  const std::unique_ptr<FrameBatch> batch = trajectory->new_batch();
  if (batch->claim(1) == 0) refuse_empty_range(trajectory->frames_seen(), range);
  Frame frame = batch->decode(0);
  frame.box.flat = frame.box.flat || options.flat;

  // One frame has no memory of bonds, so everything within the longer cutoff stays together.
  Rules holding = rules;
  for (Rule& rule : holding) rule.cutoff = rule.break_cutoff;
  PositionTracker tracker(context, holding, *frame.particles, options);
  FrameContacts contacts;
  ContactFinder(tracker.index()).find(context, frame, contacts);
  tracker.add(contacts);

  const Cell cell(frame.box, 0);
  auto bodies = bodies_of(frame, cell, kind == FileKind::gsd);
  std::vector<Body> subunits(tracker.index().count());
  const Sites sites = tracker.index().sites_of(*frame.particles);
  for (std::size_t i = 0; i < sites.rows.size(); ++i) {
    const Index body = frame.particles->bodies[sites.rows[i]];
    auto found = bodies.extract(
        {body == Particles::no_body, body == Particles::no_body ? sites.rows[i] : body});
    if (found.empty()) continue;
    subunits[sites.subunits[i]] = std::move(found.mapped());
    if (!molecule.types.empty()) complete(subunits[sites.subunits[i]], molecule);
  }
  const auto site_count = [](const Body& body) { return body.sites.size(); };
  if (molecule.types.empty() && kind == FileKind::dump &&
      sites.rows.size() == frame.particles->types.size() && site_count(subunits.front()) > 1) {
    context.warn(
        "the dump holds only sites that a rule names; if a subunit has more, give its molecule "
        "file");
  }

  Arrangement arrangement{frame.box, {}, {}};
  for (const auto& aliases : frame.particles->type_names)
    arrangement.type_names.push_back(aliases.front());
  add_clusters(cell, tracker.finish(context, path), BondMemory().advance(contacts.contacts),
               std::move(subunits), arrangement.pieces);
  for (auto& entry : bodies)
    arrangement.pieces.emplace_back().bodies.push_back(std::move(entry.second));
  const auto arrays = std::make_shared<const std::map<std::string, ParticleArray>>(
      kind == FileKind::gsd
          ? read_particle_arrays(context, path, number, std::ssize(frame.particles->types))
          : std::map<std::string, ParticleArray>());
  for (Piece& piece : arrangement.pieces) {
    piece.arrays = arrays;
    enclose(piece);
  }
  return arrangement;
}

}  // namespace mmsm
