#include "io/particle_list.h"

#include "core/text.h"

namespace mmsm {
namespace {

/// `names` has a blank on both sides of each.
bool is_among(std::string_view name, std::string_view names) {
  const std::size_t at = names.find(" " + std::string(name) + " ");
  return at != std::string_view::npos && name.find(' ') == std::string_view::npos;
}

bool is_amino_acid(std::string_view name) {
  return is_among(
      name, " ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL ");
}

bool is_solvent(std::string_view name) {
  return is_among(name, " SOL W WF PW WAT HOH TIP3 TIP4 SPC ION NA NA+ CL CL- SOD CLA POT ");
}

/// Numbers that fill their columns with nines go on from 0 or 1.
bool begins_anew(std::string_view before, std::string_view number) {
  const std::optional<Index> last = parse_whole(before);
  const std::optional<Index> next = parse_whole(number);
  return last && next && *next < *last && before != "9999" && before != "99999";
}

}  // namespace

void ParticleList::clear() {
  particles_.type_names.clear();
  particles_.types.clear();
  particles_.bodies.clear();
  particles_.chains.clear();
  particles_.grouping = Particles::Grouping::molecules;
  type_ids_.clear();
  residues_ = chains_ = 0;
  end_chain();
}

void ParticleList::add(std::string_view type, Index molecule) {
  const auto [entry, added] =
      type_ids_.try_emplace(std::string(type), static_cast<Id>(type_ids_.size()));
  if (added) particles_.type_names.push_back({entry->first});
  particles_.types.push_back(entry->second);
  particles_.bodies.push_back(molecule);
}

void ParticleList::begin_residue(const ResidueLabel& residue, std::string_view type) {
  const bool same_chain = !chain_ended_ && residue.chain == chain_;
  if (same_chain && is_amino_acid(residue.name) && is_amino_acid(name_))
    particles_.grouping = Particles::Grouping::peptide_residues;
  if (!same_chain || is_solvent(residue.name) || is_solvent(name_) ||
      begins_anew(number_, residue.number))
    ++chains_;
  ++residues_;
  chain_ = residue.chain;
  number_ = residue.number;
  name_ = residue.name;
  first_type_ = type;
  chain_ended_ = false;
}

void ParticleList::add(std::string_view type, const ResidueLabel& residue) {
  // Fortran writes stars for a number that is too wide. Only the atoms' names then part residues.
  if (chain_ended_ || residue.number != number_ || residue.name != name_ ||
      residue.chain != chain_ || (residue.number.starts_with("**") && type == first_type_))
    begin_residue(residue, type);
  add(type, residues_);
  particles_.chains.push_back(chains_);
}

}  // namespace mmsm
