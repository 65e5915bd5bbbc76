#pragma once

#include "design/optimum.h"

namespace mmsm::report {

/// Writes protocol.csv, yields.csv, summary.csv and the figure, protocol.svg.
void save_folder(const Optimum& optimum, const std::string& path);

}  // namespace mmsm::report
