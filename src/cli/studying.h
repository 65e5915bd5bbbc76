#pragma once

#include "cli/routing.h"

/// What the commands that end in a study share.
namespace cli {

/// All but those of tracking.
Options study_options();

/// It points into itself, so it stays where it is made.
struct Studying {
  explicit Studying(const Arguments& arguments);
  Studying(const Studying&) = delete;
  Studying& operator=(const Studying&) = delete;

  Building building;
  Solving solving;
  Routing routing;
  Weights start;
  std::vector<const char*> start_states;
  std::string show;
  std::string standard;
  mmsm_study_options options{};
};

/// A study prints only this many warnings, and leaves the rest to its report.
constexpr std::size_t most_warnings = 3;

/// Saves it in the folder of --output, and prints its findings.
void report_study(Session& session, const Arguments& arguments, const mmsm_study* study);

}  // namespace cli
