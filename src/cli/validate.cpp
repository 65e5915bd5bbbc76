#include "cli/spelling.h"
#include "cli/stages.h"

namespace cli {
namespace {

void validate(Session& session, const Arguments& arguments) {
  const std::vector<std::string> names{"summary",  "checks", "timescales", "chapman-kolmogorov",
                                       "held-out", "bins",   "states"};
  const auto which = arguments.choice("--table", names);
  const Modelled modelled(session, arguments);
  const Solving solving(session, arguments, modelled.model.get());
  const std::string show = arguments.text("--show");
  mmsm_validation_options options;
  mmsm_validation_options_init(&options, sizeof options);
  options.folds = arguments.whole("--folds", options.folds);
  options.most_lag = arguments.whole("--most-lag", options.most_lag);
  options.show = show.c_str();
  const auto validation =
      session.make<mmsm_validation>(mmsm_validation_create, modelled.model.get(),
                                    modelled.history.get(), &solving.options, &options);
  const Result shown(session, mmsm_validation_table, validation.get(), which);
  if (arguments.has("--output")) {
    const std::string folder = made_folder(arguments.text("--output"));
    for (mmsm_index table = 0; table < std::ssize(names); ++table) {
      if (!modelled.history &&
          (table == MMSM_VALIDATION_TIMESCALES || table == MMSM_VALIDATION_CHAPMAN_KOLMOGOROV))
        continue;
      Result(session, mmsm_validation_table, validation.get(), table)
          .save(folder + names[table] + ".csv");
    }
  }
  arguments.has("--table") ? shown.print() : print(with_flags(shown.text("verdict")) + "\n");
}

}  // namespace

Command validate_command() {
  return {
      "validate", "Test a model, and say how far its prediction can be trusted",
      "INPUT is runs, or a stored model, with which no other lag can be tested.\n\nExample: mmsm "
      "validate histories --steps 4000",
      tracking_options() + building_options() +
          Options{
              estimator_option(),
              {"--table", "NAME",
               "Print summary, checks, timescales, chapman-kolmogorov, held-out, bins or states, "
               "not the verdict"},
              {"-o,--output", "DIR", "Write all those tables"},
              {"--folds", "K", "Folds of runs to hold out in turn (default: 4)"},
              {"--most-lag", "K", "The longest lag to test (default: 16 times the model's)"},
              {"--show", "LIST",
               "The yields to compare (default: monomers and the largest well-populated size)"}} +
          solving_options(),
      validate};
}

}  // namespace cli
