#include "io/molecules.h"

#include <algorithm>
#include <map>

#include "linalg/disjoint_sets.h"

namespace mmsm {
namespace {

/// Places in a list, from the first up to the second.
using Stretch = std::pair<Index, Index>;

/// Goes on both ways for as long as the types are ones that it holds.
Stretch widened(const std::vector<Id>& types, Index type_count, Stretch stretch) {
  auto& [begin, end] = stretch;
  std::vector<char> held(type_count, 0);
  for (Index k = begin; k < end; ++k) held[types[k]] = 1;
  while (begin > 0 && held[types[begin - 1]] != 0) --begin;
  while (end < std::ssize(types) && held[types[end]] != 0) ++end;
  return stretch;
}

}  // namespace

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

std::vector<Index> bonded_bodies(const Particles& particles, const Terms& bonds) {
  Terms ties = bonds;
  std::map<Index, Index> first_rows;
  for (Index row = 0; row < particles.count(); ++row) {
    if (particles.grouping != Particles::Grouping::bodies || particles.bodies[row] < 0) continue;
    ties.members.insert(ties.members.end(),
                        {first_rows.try_emplace(particles.bodies[row], row).first->second, row});
    ties.types.push_back(0);
  }
  return bonded_molecules(particles.count(), ties);
}

std::vector<Index> chain_molecules(const Particles& particles) {
  if (!particles.chains.empty()) return particles.chains;
  if (std::ranges::count(particles.bodies, Particles::no_body) < particles.count())
    return particles.bodies;
  fail(Fault::bad_input,
       "`molecules = chains` needs a file that has chains or segments; give a PDB, PSF or GRO file "
       "as `topology`");
}

std::vector<Index> consecutive_molecules(const Particles& particles, Index size,
                                         const std::vector<std::string>& named) {
  const Index count = particles.count();
  std::vector<Index> molecules(count, Particles::no_body);
  if (size == 1) return molecules;
  const std::vector<Index> rows = particles.rows_by_id();
  std::vector<char> is_named;
  for (const std::vector<std::string>& aliases : particles.type_names)
    is_named.push_back(std::ranges::find_first_of(aliases, named) != aliases.end() ? 1 : 0);
  std::vector<Id> types;
  Stretch sites{count, 0};
  for (Index k = 0; k < count; ++k) {
    types.push_back(particles.types[rows[k]]);
    if (is_named[types.back()] != 0) sites = {std::min(sites.first, k), k + 1};
  }
  const auto wide = [&](Stretch stretch) { return widened(types, std::ssize(is_named), stretch); };
  // Where no type is named, molecules are looked for at both ends.
  const Index one = std::min(size, count);
  const std::vector<Stretch> stretches =
      sites.second > 0 ? std::vector{wide(sites), {0, count}}
      : std::ranges::count(named, "*") > 0
          ? std::vector{Stretch{0, count}}
          : std::vector{Stretch{0, count}, wide({0, one}), wide({count - one, count})};
  for (const auto& [begin, end] : stretches) {
    if ((end - begin) % size != 0) continue;
    for (Index k = begin; k < end; ++k) molecules[rows[k]] = 1 + (k - begin) / size;
    return molecules;
  }
  const auto [begin, end] = stretches.front();
  fail(Fault::bad_input, "{} particles do not divide into molecules of {}{}", end - begin, size,
       end - begin < count
           ? fmt::format(", even without the {} around them that seem to be solvent",
                         count - end + begin)
           : "");
}

}  // namespace mmsm
