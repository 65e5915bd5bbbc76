#pragma once

#include <string_view>
#include <unordered_map>

#include "io/frame.h"

namespace mmsm {

/// Collects the particles of a format that names each one's type, and perhaps its residue.
class ParticleList {
 public:
  void clear();

  /// A particle in no molecule.
  void add(std::string_view type);
  /// A new molecule starts wherever `residue`, any text that identifies it, changes. Its number
  /// alone would not do, as fixed columns make numbers wrap.
  void add(std::string_view type, std::string_view residue, std::string_view residue_name);
  void end_chain();

  [[nodiscard]] const Particles& particles() const { return particles_; }

 private:
  Particles particles_;
  std::unordered_map<std::string, Id> type_ids_;
  std::string residue_;
  Index residues_ = 0;
  bool after_amino_acid_ = false;
};

}  // namespace mmsm
