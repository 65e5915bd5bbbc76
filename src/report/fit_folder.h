#pragma once

#include "experiment/experiment_fit.h"

namespace mmsm::report {

/// Writes fitted.mmm, the tables, report.html and its figures.
void save_folder(const ExperimentFit& fit, const std::string& path);

}  // namespace mmsm::report
