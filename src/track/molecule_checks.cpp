#include "track/molecule_checks.h"

#include <algorithm>
#include <set>

namespace mmsm {
namespace {

void check_listed_bonds(const Context& context, const SubunitIndex& index, const Frame& frame,
                        const Topology& listing) {
  if (!listing.bonds) return;
  const std::vector<Index> molecules = bonded_molecules(listing.particles->count(), *listing.bonds);
  const std::vector<Index> rows = topology_rows(listing, *frame.particles);
  const std::vector<Id> owners = index.first_owners();
  std::vector<Id> first_owner(molecules.size() + 1, -1);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const Index molecule = molecules[rows[row]];
    if (owners[row] < 0 || molecule == Particles::no_body) continue;
    if (first_owner[molecule] < 0) first_owner[molecule] = owners[row];
    if (first_owner[molecule] == owners[row] || frame.particles->bodies[row] != Particles::no_body)
      continue;
    return context.warn(
        "the file's bonds join particles into molecules, but each particle is taken as a subunit; "
        "give `molecules = bonds`, or `molecules = 1` if that is meant");
  }
}

void check_compact(const Context& context, const Frame& frame) {
  const Particles& particles = *frame.particles;
  const Cell cell(frame.box, 0);
  const double far = 0.7 * Landmarks(frame).spread();
  const std::vector<Index> rows = particles.rows_by_id();
  Index pairs = 0;
  Index torn = 0;
  for (std::size_t k = 1; k < rows.size(); ++k) {
    const Index body = particles.bodies[rows[k]];
    if (body == Particles::no_body || body != particles.bodies[rows[k - 1]]) continue;
    ++pairs;
    torn += cell.distance(frame.position(rows[k]), frame.position(rows[k - 1])) > far ? 1 : 0;
  }
  // In a small box, whole molecules reach that far too.
  if (particles.count() < 100 || 10 * torn <= pairs) return;
  context.warn(
      "{} of {} successive particles in a molecule lie far apart in the box; check that `topology` "
      "or `molecules` fits this trajectory",
      torn, pairs);
}

}  // namespace

void check_first_frame(const Context& context, const Frame& frame, const SubunitIndex& index,
                       const Input& file, const TrackOptions& options) {
  const Annotations& given = options.annotations;
  const Particles& particles = *frame.particles;
  if (particles.grouping == Particles::Grouping::peptide_residues) {
    context.warn(
        "each amino acid is taken as a subunit of its own; for whole peptides give `molecules = "
        "K`, "
        "the atoms in one, or `molecules = bonds`");
  }
  const bool any_free =
      std::count(particles.bodies.begin(), particles.bodies.end(), Particles::no_body) > 0;
  if (given.molecules == 0 && !options.bonds_given() && any_free) {
    if (given.topology) {
      check_listed_bonds(context, index, frame, *given.topology);
    } else if (file.kind == FileKind::gsd || file.kind == FileKind::data) {
      const Topology own(context, file, true);
      if (own.particles->count() == particles.count())
        check_listed_bonds(context, index, frame, own);
    }
  }
  if ((given.topology || given.molecules > 1) && !frame.positions.empty())
    check_compact(context, frame);
}

void BeadWatch::add(std::span<const Bond> bonds) {
  if (!std::exchange(started_, true)) {
    std::copy_if(bonds.begin(), bonds.end(), std::back_inserter(lasting_),
                 [](const Bond& bond) { return bond.second == bond.first + 1; });
  }
  std::erase_if(lasting_, [&](const Bond& bond) {
    return !std::binary_search(bonds.begin(), bonds.end(), bond);
  });
  if (3 * std::ssize(lasting_) < subunits_) lasting_.clear();
}

void BeadWatch::report(const Context& context, const Landmarks& first,
                       const Landmarks& last) const {
  std::set<Id> tied;
  for (const Bond& bond : lasting_) tied.insert({bond.first, bond.second});
  const Cell cell(last.box, 0);
  Index companions = 0;
  for (std::size_t i = 1; i < last.positions.size(); ++i) {
    const double apart = std::max(cell.distance(first.positions[i - 1], first.positions[i]),
                                  cell.distance(last.positions[i - 1], last.positions[i]));
    companions += 2 * apart < cell.distance(first.positions[i], last.positions[i]) ? 1 : 0;
  }
  const bool bonded = subunits_ >= 6 && 5 * std::ssize(tied) > 4 * Index{subunits_};
  if (!bonded && (subunits_ < 12 || 3 * companions < std::ssize(last.positions))) return;
  context.warn(
      "each particle is taken as a subunit, but successive ones {}, as the beads of a molecule do; "
      "name the molecules with `topology` or `molecules`, or give `molecules = 1` if that is meant",
      bonded ? "stay bonded" : "move together");
}

}  // namespace mmsm
