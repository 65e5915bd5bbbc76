#include "cli/routing.h"

namespace cli {
namespace {

void suggest(Session& session, const Arguments& arguments) {
  const auto which = arguments.choice("--table", {"fractions", "transitions"});
  const Modelled modelled(session, arguments);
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
                      {"--table", "NAME", "fractions (the default) or transitions"}} +
              solving_options(),
          suggest};
}

}  // namespace cli
