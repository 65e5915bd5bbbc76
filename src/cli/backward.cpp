#include "cli/stages.h"

namespace cli {
namespace {

void backward(Session& session, const Arguments& arguments) {
  const auto model = load_model(session, arguments);
  const std::vector<double> reward =
      values_by_state(session, model.get(), arguments, "--reward", false);
  Solving solving(session, arguments, model.get());
  if (solving.at.empty()) solving.at = {0};
  solving.options.at_count = 0;
  Result(session, mmsm_solution_backward, solving.solve(session, model.get()).get(), reward.data(),
         std::ssize(reward), solving.at.data(), std::ssize(solving.at))
      .print();
}

}  // namespace

Command backward_command() {
  return {"backward", "The expected final reward of a subunit, from each state and step",
          "Example: mmsm backward capsid.mmm --steps 4000 --reward n12_30=1,n11=0.5 --at 0,1000",
          Options{model_option(),
                  {"--reward", "LIST", "Selectors with their rewards (1 if none is given)",
                   Option::single, true},
                  {"--at", "STEPS", "The steps to print (default: 0)"}} +
              solving_options(),
          backward};
}

}  // namespace cli
