#pragma once

#include "core/table.h"
#include "track/options.h"

/// What trajectories hold, before any rule is known. include/multimsm/describe.h lists the columns.
namespace mmsm {

Table describe_runs(const Context& context, const std::vector<std::string>& paths,
                    const TrackOptions& options, bool by_type);

/// A histogram of the distances between sites of two types in different subunits.
class PairDistances {
 public:
  PairDistances(const Context& context, const std::vector<std::string>& paths, std::string first,
                std::string second, const TrackOptions& options);

  [[nodiscard]] Table table() const;
  /// A bond breaks in the first valley after the first peak, and forms where the density has fallen
  /// halfway to it on a logarithmic scale.
  [[nodiscard]] Table cutoffs(const Context& context) const;

 private:
  void add(const Context& context, const Frame& frame, const TrackOptions& options);
  [[nodiscard]] double edge(double place) const;

  std::string first_;
  std::string second_;
  double reach_ = 0;
  double frames_ = 0;
  /// In bins of equal ratio that end at `reach_`, as bonds may be a hundred times shorter than it.
  std::vector<double> pairs_;
};

}  // namespace mmsm
