#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// A parameter, a type or "concentration", and the values that it takes.
struct MapAxis {
  std::string name;
  std::vector<double> values;
};

MapAxis even_axis(std::string name, double low, double high, Index points);

/// The yields at the horizon for every combination of the axes' values: a column per axis, the last
/// changing fastest, and then those of yield_table(). A type's column is its name with `_total`.
Table yield_map(const Context& context, const std::shared_ptr<const Model>& model,
                PropagateOptions options, std::span<const MapAxis> axes, std::string_view show);

/// A row per type at the horizon: `type`, its `total` and its `free` concentration, as ratios to
/// the model's total, and `free_share`, the one over the other.
Table type_table(const Solution& solution);

}  // namespace mmsm
