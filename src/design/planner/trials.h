#pragma once

#include "design/planner/request.h"
#include "propagate/solution.h"

/// A *trial* is a run that could be asked for, with the events that the model expects of it.
namespace mmsm {

struct Trial {
  Request request;
  /// By reaction.
  std::vector<double> events = {};
};

/// Where starts can come from.
struct StartSources {
  /// `usable` is by run: whether its frames can be read. With `planting` it looks for donors.
  StartSources(const Context& context, const ModelBasis& basis, const std::vector<char>& usable,
               bool planting);

  /// A run from the simulator's own initial state.
  Index typical = 0;
  /// Runs whose last frame is worth going on from. The first `old_ends` are those of the oldest
  /// families that nobody arranged, from the youngest of them on.
  std::vector<Index> ends;
  Index old_ends = 0;
  /// Runs, and their frames that are mostly monomers, as the counts number them.
  std::vector<std::pair<Index, Index>> hosts;
  Donors donors;
};

/// An even grid over the runs' settings and those of the conditions.
std::vector<Setting> trial_settings(const ModelBasis& basis, const Conditions& conditions);

/// Requests that lack only their setting and length.
class TrialStarts {
 public:
  /// Both must outlive it.
  TrialStarts(const ModelBasis& basis, const StartSources& sources)
      : basis_(basis), counts_(*basis.counts), sources_(sources) {}

  [[nodiscard]] Request fresh() const;
  [[nodiscard]] Request continued(Index run) const;
  /// `concentration` is a ratio to c0. Nothing if no frame has that many monomers.
  [[nodiscard]] std::optional<Request> reduced(double concentration) const;
  /// For up to `most_sizes` sizes, with few and with many copies. `turn` picks among hosts and
  /// sizes.
  [[nodiscard]] std::vector<Request> planted(Id largest, Index most_sizes, Index turn) const;

 private:
  [[nodiscard]] Request of_frame(Request::Start start, Index run, Index frame) const;

  const ModelBasis& basis_;
  const Counts& counts_;
  const StartSources& sources_;
};

/// A trial for each request, setting and length. Lengths are in frames of the file, the longest
/// first, and only planted runs take any but that.
std::vector<Trial> trials_of(const Context& context, const std::shared_ptr<const Model>& model,
                             std::span<const Request> starts, std::span<const Setting> settings,
                             std::span<const Index> lengths);

}  // namespace mmsm
