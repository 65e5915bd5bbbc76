#pragma once

#include "core/context.h"
#include "core/units.h"
#include "models/reactions/given/reaction_text.h"

namespace mmsm {

/// A table of reactions and rate constants, as docs/conditions.md describes it.
struct ReactionFile {
  /// Errors name the line, but not the file.
  ReactionFile(const Context& context, const std::string& path);

  struct Row {
    Index line;
    WrittenReaction reaction;
    /// Per step, for number concentrations. That of a single reaction includes its factor.
    double rate;
  };

  std::vector<Row> rows;
  /// NaN or empty if the file does not say.
  double concentration = missing;
  double step_time = missing;
  Units units;
  /// Labels with their shares of the mass.
  std::vector<std::pair<std::string, double>> start;
};

}  // namespace mmsm
