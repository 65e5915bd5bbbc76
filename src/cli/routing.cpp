#include "cli/routing.h"

namespace cli {

Option target_option() {
  return {"--target", "LIST",
          "Selectors of the target (default: the largest well-populated state)"};
}

Options set_options() {
  return {target_option(), {"--source", "LIST", "Selectors of the source (default: n1)"}};
}

Options clusterising_options() {
  return {{"--clusterise", "FORM",
           "Follow a cluster, not the subunit (monomer, the default) or any small piece (general) "
           "that leaves it; or none"},
          {"--clusterise-from", "SIZE", "The smallest size to clusterise (default: 4)"}};
}

Routing::Routing(const Arguments& arguments)
    : source(arguments.text("--source")), target(arguments.text("--target")) {
  mmsm_tpt_options_init(&options, sizeof options);
  if (arguments.has("--source")) options.source = source.c_str();
  if (arguments.has("--target")) options.target = target.c_str();
  options.subunit_paths = arguments.has("--subunit-paths") ? 1 : 0;
  options.clusterise = arguments.choice("--clusterise", {"monomer", "general", "none"});
  options.smallest_clusterised = arguments.whole("--clusterise-from", options.smallest_clusterised);
}

mmsm_index step_at_progress(Session& session, const mmsm_solution* solution, double share) {
  const Result summary(session, mmsm_solution_summary, solution);
  const double first = summary.real("first_monomer_fraction");
  const double last = summary.real("last_monomer_fraction");
  mmsm_index step = 0;
  if (last < first - 1e-9)
    session.call(mmsm_solution_first_below, solution, first + share * (last - first), &step);
  return step;
}

}  // namespace cli
