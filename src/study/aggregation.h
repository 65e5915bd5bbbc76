#pragma once

#include "count/counts.h"

/// Systems with no single product, such as micelles and filaments.
namespace mmsm {

/// Whether growth stops at some size in these runs, as it does at a closed shell. If not, their
/// sizes tail off.
bool has_single_product(const Counts& counts);

inline constexpr const char* aggregation_sums = "n1,bound,number,scattering";

/// From those yields over time: `step`, `time`, `free_fraction`, `free_concentration`,
/// and the `number_mean` and `weight_mean` of the sizes above 1. `concentration` is the total.
Table aggregation_table(const Table& sums, double concentration);

/// The sizes of a table of mass fractions, each with its column.
std::vector<std::pair<CountRange, const Table::Reals*>> size_columns(const Table& sizes);

}  // namespace mmsm
