#include "cli/resampling.h"
#include "cli/routing.h"

namespace cli {
namespace {

enum Shown { states, sizes, summary, flux, paths, rates, stationary, network, groups, limits };

void tpt(Session& session, const Arguments& arguments) {
  arguments.exclude("--at", "--below");
  const auto shown =
      arguments.choice("--table", {"states", "sizes", "summary", "flux", "paths", "rates",
                                   "stationary", "network", "groups", "limits"});
  if (wants_bootstrap(arguments) && shown > sizes && shown != network && shown != groups)
    throw UsageError("--bootstrap is for the tables states, sizes, network and groups");
  if (shown >= network && (arguments.has("--at") || arguments.has("--below")))
    throw UsageError("this table is for all the time up to the horizon, which --steps sets");
  const Routing routing(arguments);
  const auto model = load_model(session, arguments);
  if (shown == stationary)
    return Result(session, mmsm_tpt_stationary, model.get(), &routing.options).print();

  Solving solving(session, arguments, model.get());
  if (shown != rates && solving.at.size() > 1)
    throw UsageError("--at takes one step for this table");
  // The horizon must lie well past the step, so it is not taken from --at.
  solving.options.at_count = 0;
  if (shown >= network && wants_bootstrap(arguments)) {
    solving.require_one_concentration();
    return Result(session, mmsm_bootstrap_network,
                  make_bootstrap(session, arguments, model.get()).get(), &solving.options,
                  &routing.options, shown - network)
        .print();
  }
  const auto solution = solving.solve(session, model.get());
  if (shown >= network)
    return Result(session, mmsm_network, solution.get(), &routing.options, shown - network).print();
  const auto drawn = session.make<mmsm_tpt>(mmsm_tpt_create, solution.get(), &routing.options);
  if (shown == rates) {
    return Result(session, mmsm_tpt_rates, drawn.get(), solving.at.data(), std::ssize(solving.at))
        .print();
  }

  mmsm_index step = 0;
  if (arguments.has("--at")) {
    step = solving.at.front();
  } else {
    if (arguments.has("--below")) {
      session.call(mmsm_solution_first_below, solution.get(), arguments.real("--below", 0), &step);
    } else {
      step = halfway_step(session, solution.get());
    }
    session.note("at step " + std::to_string(step));
  }
  if (wants_bootstrap(arguments)) {
    return Result(session, mmsm_bootstrap_committors,
                  make_bootstrap(session, arguments, model.get()).get(), &solving.options,
                  &routing.options, step, shown)
        .print();
  }
  if (shown == summary) return Result(session, mmsm_tpt_rates, drawn.get(), &step, 1).print();
  if (shown == paths)
    return Result(session, mmsm_tpt_paths, drawn.get(), step, arguments.whole("--count", 5))
        .print();
  Result(session,
         shown == states  ? mmsm_tpt_committors
         : shown == sizes ? mmsm_tpt_sizes
                          : mmsm_tpt_flux,
         drawn.get(), step)
      .print();
}

}  // namespace

Command tpt_command() {
  return {
      "tpt", "Committors, fluxes, pathways, the critical nucleus and nucleation times",
      "Example: mmsm tpt capsid.mmm --steps 4000 --target n12_30 --below 0.7 --table sizes",
      Options{model_option()} + set_options() +
          Options{
              {"--at", "STEP", "The step (default: when half of the monomers to be used are gone)"},
              {"--below", "F", "Or the first step below this monomer fraction"},
              {"--table", "NAME",
               "states (the default), sizes, summary (the rate and critical nucleus), flux, "
               "paths, rates (the summary over time), stationary (per bin, with passage times), or "
               "up to "
               "the horizon network (the flux between groups of states), groups or limits (the "
               "reactions that limit the yield)"},
              {"--count", "N", "The number of paths (default: 5)"},
              {"--subunit-paths", "", "Let a path follow a subunit that joins a large cluster",
               Option::flag}} +
          clusterising_options() + solving_options() + resampling_options(),
      tpt};
}

}  // namespace cli
