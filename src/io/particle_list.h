#pragma once

#include <string_view>
#include <unordered_map>

#include "io/frame.h"

namespace mmsm {

/// As a file writes them. The chain is empty if the format has none.
struct ResidueLabel {
  std::string_view chain;
  std::string_view number;
  std::string_view name;
};

/// Collects the particles of a format that names each one's type, and perhaps its residue.
class ParticleList {
 public:
  void clear();

  void add(std::string_view type, Index molecule = Particles::no_body);
  /// A new molecule starts wherever the label changes. Its number alone would not do, as fixed
  /// columns make numbers wrap. A new chain starts with a new name, with numbers that begin anew,
  /// and on both sides of a solvent's residue.
  void add(std::string_view type, const ResidueLabel& residue);
  void end_chain() { chain_ended_ = true; }

  [[nodiscard]] const Particles& particles() const { return particles_; }

 private:
  void begin_residue(const ResidueLabel& residue, std::string_view type);

  Particles particles_;
  std::unordered_map<std::string, Id> type_ids_;
  /// Of the last residue, with the type of its first particle.
  std::string chain_;
  std::string number_;
  std::string name_;
  std::string first_type_;
  Index residues_ = 0;
  Index chains_ = 0;
  bool chain_ended_ = true;
};

}  // namespace mmsm
