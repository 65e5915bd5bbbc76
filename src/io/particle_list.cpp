#include "io/particle_list.h"

#include "core/text.h"

namespace mmsm {
namespace {

bool is_amino_acid(std::string_view name) {
  constexpr std::string_view names =
      " ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL ";
  return name.size() == 3 && name[1] != ' ' && names.find(name) != std::string_view::npos;
}

}  // namespace

void ParticleList::clear() {
  particles_.type_names.clear();
  particles_.types.clear();
  particles_.bodies.clear();
  particles_.grouping = Particles::Grouping::molecules;
  type_ids_.clear();
  residues_ = 0;
  end_chain();
}

void ParticleList::add(std::string_view type) {
  const auto [entry, added] =
      type_ids_.try_emplace(std::string(type), static_cast<Id>(type_ids_.size()));
  if (added) particles_.type_names.push_back({entry->first});
  particles_.types.push_back(entry->second);
  particles_.bodies.push_back(Particles::no_body);
}

void ParticleList::add(std::string_view type, std::string_view residue,
                       std::string_view residue_name) {
  if (residue != residue_) {
    residue_ = residue;
    ++residues_;
    const bool amino_acid = is_amino_acid(residue_name);
    if (amino_acid && after_amino_acid_)
      particles_.grouping = Particles::Grouping::peptide_residues;
    after_amino_acid_ = amino_acid;
  }
  add(type);
  particles_.bodies.back() = residues_;
}

void ParticleList::end_chain() {
  residue_.clear();
  after_amino_acid_ = false;
}

}  // namespace mmsm
