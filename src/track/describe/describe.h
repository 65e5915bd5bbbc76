#pragma once

#include <map>

#include "core/table.h"
#include "track/bonds/site_search.h"

/// What trajectories hold, before any rule is known. include/multimsm/describe.h lists the columns.
namespace mmsm {

Table describe_runs(const Context& context, const std::vector<std::string>& paths,
                    const TrackOptions& options, bool by_type);

/// A histogram of the distances between sites of two types in different subunits.
class PairDistances {
 public:
  /// `pair` has one rule, whose cutoff does not matter.
  PairDistances(const Context& context, const std::vector<std::string>& paths, Rules pair,
                const TrackOptions& options);

  [[nodiscard]] Table table() const;
  /// A bond breaks in the first valley after the first peak, and forms where the density has fallen
  /// halfway to it on a logarithmic scale.
  [[nodiscard]] Table cutoffs(const Context& context) const;

 private:
  void add(const Context& context, const Frame& frame, const TrackOptions& options);
  void add_closer(const Frame& frame, const SubunitIndex& index, std::span<const Contact> contacts);
  void warn_of_closer(const Context& context, Index last_bin) const;
  [[nodiscard]] Index bin_of(double distance) const;
  [[nodiscard]] double edge(double place) const;

  Rules pair_;
  double reach_ = 0;
  double frames_ = 0;
  /// In bins of equal ratio that end at `reach_`, as bonds may be a hundred times shorter than it.
  std::vector<double> pairs_;
  /// By bin, for some of its pairs: the types by which their subunits come over twice as close, or
  /// nothing.
  std::vector<std::map<std::string, Index>> closer_;
};

}  // namespace mmsm
