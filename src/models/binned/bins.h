#pragma once

#include <span>
#include <vector>

#include "core/error.h"
#include "models/conditions.h"

/// Ranges of monomer fraction. Each is [low, high), and the last is closed.
namespace mmsm {

/// A fraction this far below an edge counts as on it, since 55/100 need not round to 0.55.
inline constexpr double edge_tolerance = 1e-9;

/// Fails unless the edges rise from 0 to 1.
void check_edges(std::span<const double> edges);

/// Fractions past either end belong to the end bins.
Index bin_of(std::span<const double> edges, double fraction);

/// The paper's smoothing: within `smoothing` bin widths of an edge, the weight of the upper bin
/// rises linearly to a half at the edge, and from there to one.
Blend blend_at(std::span<const double> edges, double smoothing, double fraction);

/// The edges for a sweep to `ratio` times the concentration.
std::vector<double> swept_edges(std::span<const double> edges, double ratio);

/// Such as "0,0.55,1".
std::string edges_text(std::span<const double> edges);

}  // namespace mmsm
