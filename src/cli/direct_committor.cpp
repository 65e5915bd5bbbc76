#include "cli/routing.h"

namespace cli {
namespace {

void direct_committor(Session& session, const Arguments& arguments) {
  const Routing routing(arguments);
  mmsm_direct_options options;
  mmsm_direct_options_init(&options, sizeof options);
  options.monomer_fraction = arguments.real("--monomer-fraction", options.monomer_fraction);
  options.window = arguments.real("--window", options.window);
  options.batches = arguments.whole("--batches", options.batches);
  options.concentration = arguments.positive("--total-concentration", 0);
  const auto history = Tracking(session, arguments).track(session, arguments.all("INPUT"));
  Result(session, mmsm_tpt_direct, history.get(), &routing.options, &options).print();
}

}  // namespace

Command direct_committor_command() {
  return {"direct-committor", "Count the committor by size from the trajectories, with no model",
          "Example: mmsm direct-committor histories --target n12_30 --monomer-fraction 0.7",
          tracking_options() + set_options() +
              Options{{"--monomer-fraction", "F",
                       "Count the sizes reached near this fraction (default: at any)"},
                      {"--window", "W", "How near (default: 0.05)"},
                      {"--batches", "N", "Batches of runs for the error (default: 6)"},
                      total_concentration_option()},
          direct_committor};
}

}  // namespace cli
