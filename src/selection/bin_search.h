#pragma once

#include "propagate/solution.h"
#include "uncertainty/bootstrap.h"

/// The two ways in which the paper's supplement improves given bins. Both return the columns
/// `edge` and `fixed`, and their measure before and after as `first_cost` and `cost`.
namespace mmsm {

struct BinSearchOptions {
  /// The yields to fit. Empty takes the monomers and the largest well-populated size.
  std::string show;
  double norm = 2;
  /// Edges that must stay. Any that the model lacks is added.
  std::vector<double> fixed;
  Index candidates = 4;
  Index cycles = 5;
  double smoothing = Conditions().smoothing;
};

/// Moves one edge at a time, from the highest down, to bring the predicted yields nearer to the
/// observed ones: those of `observed` if it is given, else the model's own runs'.
Table optimise_bins(const Context& context, const Model& model, const Counts* observed,
                    const BinSearchOptions& options);

/// Splits the bin in which the bootstrap error grows most, for as long as that lowers the error.
Table refine_bins(const Context& context, const Model& model, const BootstrapOptions& bootstrap,
                  PropagateOptions solving, const BinSearchOptions& options);

}  // namespace mmsm
