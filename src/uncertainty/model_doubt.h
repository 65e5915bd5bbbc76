#pragma once

#include "propagate/solution.h"

/// The part of an interval that no resampling of one model can show.
namespace mmsm {

/// Another model that the data allows.
struct Rival {
  std::shared_ptr<const Model> model;
  /// The share of the gap to it that an interval spans.
  double weight = 1;
};

struct ModelDoubt {
  std::vector<Rival> rivals;
  /// By how much more than noise the model missed runs that it was not fitted to, and when.
  double miss = 0;
  Index miss_step = 0;
};

/// Adds `other` to the rivals of `model`, unless it is known to be the worse of the two.
void add_rival(const Model& model, std::shared_ptr<const Model> other, std::vector<Rival>& rivals);

/// The rivals that a model's own counts give: the other reaction estimator, where both can have its
/// states.
std::vector<Rival> rivals_from_counts(const Context& context, const Model& model);

/// A distribution over one space of states as one over another: by label, or else by makeup. Empty
/// if a makeup is missing there.
std::vector<double> carried_over(const StateSpace& from, std::span<const double> mass,
                                 const StateSpace& to);

/// Widens each `_low` and `_high` of a solution's yields: toward the rivals' yields, by the
/// miss, by a share of how far the yield has moved since the runs ended, and by UnsampledDoubt.
/// `level` is that of the intervals.
Table with_model_doubt(const Context& context, const Table& yields, const Solution& solution,
                       const PropagateOptions& options, std::string_view show,
                       const ModelDoubt& doubt, double level);

/// In the model's steps.
Index longest_run_steps(const ModelBasis& basis);

}  // namespace mmsm
