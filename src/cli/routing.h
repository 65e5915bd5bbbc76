#pragma once

#include "cli/stages.h"

/// What the commands that follow clusters from a source to a target share.
namespace cli {

Option target_option();
Options set_options();
Options clusterising_options();

struct Routing {
  explicit Routing(const Arguments& arguments);
  Routing(const Routing&) = delete;
  Routing& operator=(const Routing&) = delete;

  std::string source;
  std::string target;
  mmsm_tpt_options options{};
};

/// The step by which this share of the monomers that the solution uses up are gone.
mmsm_index step_at_progress(Session& session, const mmsm_solution* solution, double share);

inline mmsm_index halfway_step(Session& session, const mmsm_solution* solution) {
  return step_at_progress(session, solution, 0.5);
}

}  // namespace cli
