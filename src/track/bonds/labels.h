#pragma once

#include <span>

#include "track/options.h"

namespace mmsm {

/// Cluster labels as other programs give them, where 0 or -1 may stand for no cluster.
class ClusterLabels {
 public:
  explicit ClusterLabels(const TrackOptions& options) : options_(options) {}

  /// Gives each subunit that has a free label one of its own.
  void set_apart(std::span<Index> labels);

  /// Warns of a label that looks free, unless the user has said which are.
  void report(const Context& context) const;

 private:
  const TrackOptions& options_;
  bool shared_zero_ = false;
  bool shared_minus_one_ = false;
  /// Whether a subunit was ever alone under a label other than 0.
  bool any_monomer_ = false;
  std::vector<Index> sorted_;
};

void warn_of_free_label(const Context& context, Index label);

}  // namespace mmsm
