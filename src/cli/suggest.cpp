#include "cli/routing.h"

namespace cli {
namespace {

void suggest(Session& session, const Arguments& arguments) {
  auto which = arguments.choice("--table", {"fractions", "transitions", "conditions"});
  const Modelled modelled(session, arguments);
  if (!arguments.has("--table") &&
      Result(session, mmsm_model_parameters, modelled.model.get()).rows() > 0)
    which = MMSM_SUGGEST_CONDITIONS;
  const Solving solving(session, arguments, modelled.model.get());
  Result(session, mmsm_suggest, modelled.model.get(), &solving.options,
         arguments.text("--target").c_str(), which)
      .print();
}

}  // namespace

Command suggest_command() {
  return {"suggest", "Rank what adds to a yield's error, and say what to simulate next",
          "INPUT is a stored model, or runs. 'mmsm frame' writes the start frames.\n\nExample: "
          "mmsm suggest capsid.mmm --steps 4000 --target n12",
          tracking_options() + building_options() +
              Options{estimator_option(),
                      target_option(),
                      {"--table", "NAME",
                       "fractions, transitions or conditions (default: conditions after --vary, "
                       "else fractions)"}} +
              solving_options(),
          suggest};
}

}  // namespace cli
