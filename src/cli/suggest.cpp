#include "cli/planning.h"
#include "cli/routing.h"

namespace cli {
namespace {

constexpr mmsm_index table_of_runs = MMSM_SUGGEST_CONDITIONS + 1;

void print_plan(Session& session, const Arguments& arguments, const Modelled& modelled,
                const Solving& solving) {
  const Tracking tracking(session, arguments);
  Planning planning(arguments);
  if (!modelled.history) planning.options.input_count = 0;
  const std::string folder = arguments.text("--output");
  Result(session, mmsm_plan, modelled.model.get(), &solving.options,
         arguments.text("--target").c_str(), &planning.options,
         arguments.has("--output") ? folder.c_str() : nullptr, tracking.rules.get(),
         &tracking.options)
      .print();
}

void suggest(Session& session, const Arguments& arguments) {
  auto which = arguments.choice("--table", {"fractions", "transitions", "conditions", "runs"});
  const bool plans =
      arguments.has("--budget") || arguments.has("--frames") || arguments.has("--output");
  if (plans && arguments.has("--table") && which != table_of_runs)
    throw UsageError("--budget, --frames and --output are for --table runs");
  const Modelled modelled(session, arguments);
  if (!arguments.has("--table") &&
      Result(session, mmsm_model_parameters, modelled.model.get()).rows() > 0)
    which = MMSM_SUGGEST_CONDITIONS;
  const Solving solving(session, arguments, modelled.model.get());
  if (plans || which == table_of_runs) return print_plan(session, arguments, modelled, solving);
  Result(session, mmsm_suggest, modelled.model.get(), &solving.options,
         arguments.text("--target").c_str(), which)
      .print();
}

}  // namespace

Command suggest_command() {
  return {
      "suggest", "Plan the next runs, or rank what adds to a yield's error",
      "INPUT is a stored model, or runs. 'mmsm adapt' plans and simulates by itself.\n\nExample: "
      "mmsm suggest runs/*.gsd --bond E E 0.3 --steps 4000 --target n12 --budget 2000 -o starts",
      tracking_options() + building_options() +
          Options{estimator_option(),
                  target_option(),
                  {"--table", "NAME",
                   "runs, fractions, transitions or conditions (default: runs with the next three "
                   "options, conditions after --vary, else fractions)"},
                  {"--budget", "F", "The frames of all the runs to plan (default: those of four)"},
                  {"--frames", "N", "The frames of a run (default: as in the runs so far)"},
                  {"-o,--output", "DIR", "Write their start files there"},
                  {"--seed", "S", "The random seed of those (default: 0)"}} +
          planting_options() + solving_options(),
      suggest};
}

}  // namespace cli
