#include "io/topology.h"

#include <algorithm>
#include <cmath>

#include "io/configuration.h"
#include "io/oxdna/oxdna.h"
#include "io/psf/psf.h"
#include "io/readers.h"

namespace mmsm {
namespace {

void find_rigid_sites(const Frame& frame, Topology& topology) {
  const Particles& particles = *frame.particles;
  std::vector<Index> first_bodies(particles.type_names.size(), -1);
  for (Index row = 0; row < particles.count(); ++row) {
    const Index centre = particles.bodies[row];
    if (centre < 0 || centre == row) continue;
    ++topology.constituents;
    Index& first = first_bodies[particles.types[centre]];
    if (first < 0) first = centre;
    if (first != centre) continue;
    // HOOMD's box lies about 0, so wrapping gives the nearest image.
    const Vector3 offset =
        WrappedPosition(frame.box, minus(frame.position(row), frame.position(centre))).position;
    BodySite& site = topology.sites.emplace_back();
    site.type = particles.type_names[particles.types[centre]].front();
    site.name = particles.type_names[particles.types[row]].front();
    site.place =
        frame.orientations.empty() ? offset : Rotation(frame.orientation(centre)).to_body(offset);
    site.row = row;
    if (!std::isfinite(dot(site.place, site.place)))
      fail(Fault::bad_input, "the orientation of its particle {} is no rotation", centre);
  }
}

}  // namespace

Topology::Topology(const Context& context, Input input, bool with_bonds)
    : file(std::move(input)), kind(file.required_kind()) {
  constexpr std::string_view wanted = "a topology (LAMMPS data, GRO, PDB, PSF, GSD or oxDNA's)";
  const bool may_be_text =
      (kind == FileKind::unknown || kind == FileKind::wide_table) && !is_foreign(file.source());
  if (const TrajectoryReader* const reader = reader_of(kind)) {
    const ReadOptions options{{0, 0, 1}, "", with_bonds, kind == FileKind::gsd};
    const std::unique_ptr<Trajectory> trajectory = reader->open(context, file.source(), options);
    const FirstFrame frame(*trajectory, options.range);
    particles = frame->particles;
    bonds = frame->bonds;
    box = frame->box;
    if (particles->has_rigid_centres()) find_rigid_sites(*frame, *this);
  } else if (may_be_text && is_psf(file.source())) {
    Psf psf = read_psf(context, file.source());
    particles = std::make_shared<const Particles>(std::move(psf.particles));
    bonds = std::make_shared<const Terms>(std::move(psf.bonds));
  } else if (may_be_text && is_oxdna_topology(file.source())) {
    particles = std::make_shared<const Particles>(read_oxdna_topology(context, file.source()));
  } else if (kind == FileKind::unknown) {
    refuse_unknown_file(file.source(), wanted);
  }
  if (bonds && bonds->count() == 0) bonds = nullptr;
  if (!particles || !particles->typed) {
    fail(Fault::bad_input, "it is a file of the kind '{}', which names no types, but {} is needed",
         kind_name(kind), wanted);
  }
}

bool Topology::has_sites_of(const Particles& centres) const {
  return constituents > 0 && centres.grouping == Particles::Grouping::bodies &&
         centres.count() == particles->count() - constituents;
}

std::vector<Index> topology_rows(const Topology& topology, const Particles& particles) {
  const Particles& known = *topology.particles;
  const std::vector<Index> by_id = known.rows_by_id();
  if (particles.ids.empty() || (known.ids.empty() && particles.count() == known.count())) {
    if (particles.count() != known.count()) {
      fail(Fault::bad_input,
           "it has {} particles, but the topology {} has {}; if only a group was saved, give a "
           "topology of that group",
           particles.count(), topology.file.path, known.count());
    }
    std::vector<Index> rows(by_id.size());
    const std::vector<Index> ordered = particles.rows_by_id();
    for (std::size_t rank = 0; rank < ordered.size(); ++rank) rows[ordered[rank]] = by_id[rank];
    return rows;
  }
  const auto id_of = [&](Index row) { return known.ids.empty() ? row + 1 : known.ids[row]; };
  std::vector<Index> rows;
  for (const Index id : particles.ids) {
    const bool in_place = id >= 1 && id <= known.count() && id_of(by_id[id - 1]) == id;
    const auto found = in_place ? by_id.begin() + (id - 1)
                                : std::partition_point(by_id.begin(), by_id.end(),
                                                       [&](Index row) { return id_of(row) < id; });
    if (found == by_id.end() || id_of(*found) != id) {
      fail(Fault::bad_input, "it has an atom with the id {}, but the topology {} has none", id,
           topology.file.path);
    }
    rows.push_back(*found);
  }
  return rows;
}

}  // namespace mmsm
