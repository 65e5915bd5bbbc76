#pragma once

#include <span>
#include <string>
#include <string_view>

namespace mmsm {

/// Where an atom style has each value in a line of a data file's Atoms; -1 if it has none.
struct AtomStyle {
  std::string_view name;
  int molecule;
  int type;
  int charge;
  int position;
  /// Without the image flags; 0 if it varies.
  int width;
  /// Whether all that it holds stays true as an atom moves. An orientation does not.
  bool constant;
};

/// The style that the comment after "Atoms" names, or else the one that the lines fit.
AtomStyle atom_style_of(std::string_view comment, std::span<const std::string> lines);

}  // namespace mmsm
