#include "io/topology.h"

#include <algorithm>

#include "core/table.h"
#include "io/readers.h"
#include "linalg/disjoint_sets.h"

namespace mmsm {

Topology::Topology(const Context& context, Input input, bool with_bonds)
    : file(std::move(input)), kind(file.required_kind()) {
  constexpr std::string_view wanted = "a topology (LAMMPS data, GRO, PDB or GSD)";
  if (kind == FileKind::unknown) refuse_unknown_file(file.source(), wanted);
  const TrajectoryReader* const reader = reader_of(kind);
  if (reader != nullptr) {
    const ReadOptions options{{0, 0, 1}, "", with_bonds};
    const std::unique_ptr<Trajectory> trajectory = reader->open(context, file.source(), options);
    const FirstFrame frame(*trajectory, options.range);
    particles = frame->particles;
    if (frame->bonds && frame->bonds->count() > 0) bonds = frame->bonds;
  }
  if (reader == nullptr || !particles->typed) {
    fail(Fault::bad_input, "it is a file of the kind '{}', which names no types, but {} is needed",
         kind_name(kind), wanted);
  }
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
    const std::vector<Index> own = particles.rows_by_id();
    for (std::size_t rank = 0; rank < own.size(); ++rank) rows[own[rank]] = by_id[rank];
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

std::vector<Index> bonded_molecules(Index particles, const Terms& bonds) {
  DisjointSets sets;
  sets.reset(static_cast<Id>(particles));
  std::vector<Index> molecules(particles, Particles::no_body);
  for (Index bond = 0; bond < bonds.count(); ++bond) {
    sets.join(static_cast<Id>(bonds.members[2 * bond]),
              static_cast<Id>(bonds.members[2 * bond + 1]));
  }
  for (const Index member : bonds.members) molecules[member] = 0;
  Index count = 0;
  for (Id row = 0; row < particles; ++row) {
    if (molecules[row] == 0)
      molecules[row] = sets.root(row) == row ? ++count : molecules[sets.root(row)];
  }
  return molecules;
}

}  // namespace mmsm
