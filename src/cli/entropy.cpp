#include "cli/resampling.h"
#include "cli/routing.h"

namespace cli {
namespace {

enum Listed { over_time, transitions, one_way, traps };

void entropy(Session& session, const Arguments& arguments) {
  const auto listed = arguments.choice("--table", {"rates", "transitions", "one-way", "traps"});
  const auto model = load_model(session, arguments);
  const Solving solving(session, arguments, model.get());
  if ((listed == transitions || listed == one_way) && solving.at.size() != 1) {
    throw UsageError("this table needs one step, as --at STEP");
  }
  if (wants_bootstrap(arguments)) {
    if (listed != over_time) throw UsageError("--bootstrap is for the table rates");
    return Result(session, mmsm_bootstrap_entropy,
                  make_bootstrap(session, arguments, model.get()).get(), &solving.options,
                  arguments.real("--floor", 0))
        .print();
  }
  const auto entropy = session.make<mmsm_entropy>(
      mmsm_entropy_create, solving.solve(session, model.get()).get(), arguments.real("--floor", 0));
  if (listed == over_time) return Result(session, mmsm_entropy_rates, entropy.get()).print();
  if (listed == traps)
    return Result(session, mmsm_entropy_traps, entropy.get(), Routing(arguments).options.target)
        .print();
  Result(session, listed == one_way ? mmsm_entropy_one_way : mmsm_entropy_transitions,
         entropy.get(), solving.at.front(), arguments.whole("--count", 10))
      .print();
}

}  // namespace

Command entropy_command() {
  return {
      "entropy", "Entropy production over time, the transitions behind it, and traps",
      "Example: mmsm entropy capsid.mmm --steps 4000 --log",
      Options{
          model_option(),
          {"--table", "NAME",
           "rates (the default); transitions or one-way, at one step; or traps, at the horizon"},
          {"--count", "N", "The number of transitions (default: 10)"},
          {"--floor", "X", "Count fluxes up to this as zero (default: 0)"},
          target_option()} +
          solving_options() + keeping_options() + resampling_options(),
      entropy};
}

}  // namespace cli
