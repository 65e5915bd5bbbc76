#include "cli/stages.h"

namespace cli {
namespace {

void simulate(Session& session, const Arguments& arguments) {
  const std::string target = arguments.text("--target");
  const bool by_run = arguments.has("--table")
                          ? arguments.choice("--table", {"yields", "runs"}) == 1
                          : !target.empty() && !arguments.has("--show");
  mmsm_simulate_options options;
  mmsm_simulate_options_init(&options, sizeof options);
  options.runs = arguments.whole("--runs", options.runs);
  options.seed = arguments.whole("--seed", options.seed);
  options.target = target.c_str();
  options.stop_at_target = by_run && !target.empty() ? 1 : 0;

  const auto model = load_model(session, arguments);
  Solving solving(session, arguments, model.get());
  solving.require_one_concentration();
  if (by_run) solving.options.points = 1;
  const auto simulation = session.make<mmsm_simulation>(
      mmsm_simulate, model.get(), arguments.whole("--subunits", 0), &solving.options, &options);
  if (by_run) return Result(session, mmsm_simulation_runs, simulation.get()).print();
  Result(session, mmsm_simulation_yields, simulation.get(),
         arguments.text("--show", "sizes").c_str())
      .print();
}

}  // namespace

Command simulate_command() {
  return {
      "simulate", "Make stochastic runs of a reaction model in a box of a few subunits",
      "Example: mmsm simulate answer.mmm --subunits 60 --runs 100 --at 0,400,4000 --show n1,n12",
      Options{model_option(),
              {"--subunits", "N", "The subunits in each box", Option::single, true},
              {"--runs", "K", "The number of boxes (default: 1)"},
              {"--seed", "S", "The random seed (default: 0)"},
              show_option(),
              {"--target", "SEL",
               "Print when each run first forms such a cluster, unless --show is given"},
              {"--table", "KIND", "yields; or runs, for each run's events and that time"}} +
          solving_options() + keeping_options(),
      simulate};
}

}  // namespace cli
