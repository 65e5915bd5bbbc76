#pragma once

#include "cli/report/figure.h"
#include "cli/result.h"

/// The report of `mmsm run`. It shows the run's tables, and leaves out what rests on a missing one.
namespace cli::report {

struct Finding {
  std::string heading;
  std::vector<std::string> sentences;
};

/// The answer in plain words.
std::vector<Finding> findings_of(const Results& results);

std::vector<Figure> yield_figures(const Results& results);
std::vector<Figure> mechanism_figures(const Results& results);
std::vector<Figure> trust_figures(const Results& results);

/// Writes report.html, and each figure into figures/ as SVG and CSV.
void write_report(const std::string& folder, const Results& results,
                  const std::vector<std::string>& warnings,
                  const std::vector<std::string>& command);

/// The selectors in the table "yields": the monomers, then each of the target's.
std::vector<std::string> followed_selectors(const Results& results);

}  // namespace cli::report
