#pragma once

#include "core/types.h"
#include "report/figure.h"

namespace mmsm::report {

/// A cluster's bond graph, laid out in the plane, from its text. `types` collects the names of the
/// subunits' types, whose places there give the colours.
Series bond_graph(std::string_view graph, Id size, std::vector<std::string>& types);

}  // namespace mmsm::report
