#include "track/bonds/molecule_checks.h"

#include <algorithm>
#include <map>
#include <set>

#include "io/molecules.h"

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

/// The rows of each subunit, in the order of their ids.
using Members = std::vector<std::vector<Index>>;

Members members_of(const Particles& particles, const SubunitIndex& index) {
  const std::vector<Id> owners = index.first_owners();
  Members members(index.count());
  for (const Index row : particles.rows_by_id()) {
    if (owners[row] >= 0) members[owners[row]].push_back(row);
  }
  return members;
}

/// Whether most of these pairs of rows lie much closer than two particles do by chance.
bool lie_together(const Frame& frame, const std::vector<std::pair<Index, Index>>& pairs) {
  const Cell cell(frame.box, 0);
  const double near = 0.25 * Landmarks(frame).spread();
  return 2 * std::ranges::count_if(pairs,
                                   [&](const auto& pair) {
                                     return cell.distance(frame.position(pair.first),
                                                          frame.position(pair.second)) < near;
                                   }) >
         std::ssize(pairs);
}

/// A chain may also be all the lipids of a leaflet, but then there are few, and their residues lie
/// apart.
void check_chains(const Context& context, const Frame& frame, const Members& members) {
  const std::vector<Index>& chains = frame.particles->chains;
  std::vector<std::pair<Index, Index>> links;
  std::set<Index> linked;
  for (std::size_t k = 1; k < members.size(); ++k) {
    if (chains[members[k].front()] != chains[members[k - 1].back()]) continue;
    links.emplace_back(members[k - 1].back(), members[k].front());
    linked.insert(chains[members[k].front()]);
  }
  if (linked.size() < 3 || 3 * links.size() < members.size() || !lie_together(frame, links)) return;
  context.warn(
      "each residue is taken as a subunit, but they form {} chains, by their chain names or by "
      "numbers that "
      "begin anew; give `molecules = chains`, or `molecules = K` with the particles in a subunit",
      linked.size());
}

/// As when every copy of a molecule has the same residue number.
void check_repeats(const Context& context, const Frame& frame, const Members& members) {
  const std::vector<Index>& rows =
      *std::ranges::max_element(members, {}, &std::vector<Index>::size);
  const std::vector<Id>& types = frame.particles->types;
  const auto same_type = [&](Index a, Index b) { return types[a] == types[b]; };
  const Index size = std::ssize(rows);
  Index period = 1;
  while (period < size && (size % period != 0 ||
                           !std::equal(rows.begin() + period, rows.end(), rows.begin(), same_type)))
    ++period;
  std::vector<std::pair<Index, Index>> joints;
  for (Index k = period; k < size; k += period) joints.emplace_back(rows[k - 1], rows[k]);
  if (members.size() == 1 && size > 1) {
    context.warn(
        "there is one subunit, of {} particles, so no cluster can form; give `molecules = {}`{}",
        size, period > 1 && period < size ? std::to_string(period) : "K",
        period > 1 && period < size ? ", as their names repeat so"
                                    : " with the particles in a molecule");
  } else if (period > 1 && joints.size() > 8 && !frame.particles->chains.empty() &&
             !lie_together(frame, joints)) {
    context.warn(
        "one residue is {} copies of the same {} atoms, which lie apart; give `molecules = {}`",
        size / period, period, period);
  }
}

/// To LAMMPS, the molecule 0 is none.
void check_first_id(const Context& context, const Particles& particles) {
  std::map<Index, std::vector<Id>> types;
  for (const Index row : particles.rows_by_id()) {
    if (particles.bodies[row] == Particles::no_body || particles.bodies[row] == 1)
      types[particles.bodies[row]].push_back(particles.types[row]);
  }
  if (types[1].size() < 2 || types[Particles::no_body] != types[1]) return;
  context.warn(
      "the {0} atoms of molecule 0 are each taken as a subunit, as that id means none, but they "
      "look like "
      "molecule 1; if the ids count from 0, give `molecules = {0}`",
      types[1].size());
}

/// Of the molecules that the file itself states.
void check_grouping(const Context& context, const Frame& frame, const SubunitIndex& index,
                    const TrackOptions& options) {
  const Particles& particles = *frame.particles;
  const Members members = members_of(particles, index);
  if (particles.grouping == Particles::Grouping::peptide_residues) {
    context.warn(
        "each amino acid is taken as a subunit of its own; for whole peptides give `molecules = "
        "chains`, "
        "`molecules = bonds`, or `molecules = K` with the atoms in one");
  } else if (particles.grouping == Particles::Grouping::unread) {
    context.warn(
        "the atom style hybrid does not say where its molecule ids are, so any are not read, and "
        "each atom is "
        "taken as a subunit; give `molecules = bonds` or `molecules = K`, or `molecules = 1` if "
        "that is meant");
  } else if (!particles.chains.empty() && !frame.positions.empty()) {
    check_chains(context, frame, members);
  }
  if (!frame.positions.empty()) check_repeats(context, frame, members);
  const bool single =
      std::ranges::all_of(members, [](const auto& rows) { return rows.size() == 1; });
  const bool any_single =
      std::ranges::any_of(members, [](const auto& rows) { return rows.size() == 1; });
  if (any_single && !particles.ids.empty()) check_first_id(context, particles);
  if (single && frame.oriented && index.body_sites().empty() && !options.bonds_given()) {
    context.warn(
        "the particles have orientations, but the rules go by their centres alone; if they bond by "
        "patches, give "
        "`patch` or `site`, and else `molecules = 1`");
  }
}

}  // namespace

void check_first_frame(const Context& context, const Frame& frame, const SubunitIndex& index,
                       const Input& file, const TrackOptions& options) {
  const Annotations& given = options.annotations;
  const Particles& particles = *frame.particles;
  if (given.molecules == 0) check_grouping(context, frame, index, options);
  const bool any_free =
      std::count(particles.bodies.begin(), particles.bodies.end(), Particles::no_body) > 0;
  if (given.topology && given.topology->has_sites_of(particles)) return;
  if (given.molecules == 0 && !options.bonds_given() && any_free) {
    if (given.topology) {
      check_listed_bonds(context, index, frame, *given.topology);
    } else if (file.kind == FileKind::gsd || file.kind == FileKind::data) {
      const Topology topology(context, file, true);
      if (topology.particles->count() == particles.count())
        check_listed_bonds(context, index, frame, topology);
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
