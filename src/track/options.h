#pragma once

#include <algorithm>

#include "io/rules.h"
#include "io/topology.h"

namespace mmsm {

struct TrackOptions {
  FrameRange range;
  bool composition = false;
  /// Whether labels name the types.
  bool named_labels = false;
  /// Whether clusters are told apart by their bond graphs.
  bool shapes = false;
  /// Whether stored histories lose theirs.
  bool drops_shapes = false;
  double cutoff_scale = 1;
  RunLabels labels;
  Annotations annotations;
  /// Types whose particles make a subunit, beside those that the rules name.
  std::vector<std::string> subunit_types;
  /// In place of rules: the types of the file's own bonds to count, where "*" is all as one.
  std::vector<std::string> file_bonds;
  /// In place of rules: the column that holds cluster labels.
  std::string cluster_column;
  /// The labels that stand for no cluster. Nothing if the user has not said.
  std::optional<std::vector<Index>> free_labels;
  /// The columns that hold w, x, y and z of a quaternion, in lower case. Empty for the usual ones.
  std::vector<std::string> orientation_columns;
  /// Whether the rules have sites or patches.
  bool oriented = false;

  /// With what reading a file must know of the rules.
  [[nodiscard]] TrackOptions under(const Rules& rules) const;
  /// Whether the files say what is bonded, so that no distance is needed.
  [[nodiscard]] bool bonds_given() const { return !file_bonds.empty() || !cluster_column.empty(); }
  [[nodiscard]] ReadOptions reading() const;
  [[nodiscard]] bool frees(Index label) const {
    return free_labels &&
           std::find(free_labels->begin(), free_labels->end(), label) != free_labels->end();
  }
};

}  // namespace mmsm
