#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "propagate/integrator/dense_output.h"

namespace mmsm {

/// The steps from `first` to `last`, as an integrator crossed them without a restart.
struct Segment {
  Index first = 0;
  Index last = 0;
  /// Its clock starts at `first`, or for a backward equation runs down from `last`. Short steps
  /// after a late restart then lose no digits.
  DenseOutput output;
  bool backward = false;

  [[nodiscard]] double clock(double time) const {
    return backward ? static_cast<double>(last) - time : time - static_cast<double>(first);
  }
  [[nodiscard]] double time(double clock) const {
    return backward ? static_cast<double>(last) - clock : static_cast<double>(first) + clock;
  }
};

/// Segments in order of time. There are gaps where a discrete model took exact steps.
struct DenseSolution {
  std::vector<std::shared_ptr<const Segment>> segments;

  /// The last one that starts by `time`, or null.
  [[nodiscard]] const Segment* latest(double time) const;
  /// Returns false in a gap.
  bool at(double time, std::span<double> values) const;
  /// Appends the times of the nodes.
  void list_nodes(std::vector<double>& times) const;
};

/// Sets negative mass, which is within the tolerance of 0, to 0.
void clip_negative(std::span<double> mass, bool keep_sum);
/// Before that: each size class that ripples below 0 takes the mass from the one before it.
void fill_ripples(std::span<double> classes);

/// The first step after `from`, up to `to`, at which a smooth condition `holds`. It looks at eight
/// steps, and then bisects.
std::optional<Index> first_step_where(Index from, Index to,
                                      const std::function<bool(Index)>& holds);

}  // namespace mmsm
