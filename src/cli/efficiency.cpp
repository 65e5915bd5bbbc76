#include "cli/resampling.h"
#include "cli/routing.h"

namespace cli {
namespace {

void efficiency(Session& session, const Arguments& arguments) {
  const std::vector<double> errors =
      arguments.has("--error") ? arguments.reals("--error") : std::vector{0.1, 0.05, 0.02, 0.01};
  const auto model = load_model(session, arguments);
  const Solving solving(session, arguments, model.get());
  Result(session, mmsm_bootstrap_efficiency, make_bootstrap(session, arguments, model.get()).get(),
         &solving.options, arguments.text("--target").c_str(), errors.data(), std::ssize(errors))
      .print();
}

}  // namespace

Command efficiency_command() {
  return {"efficiency",
          "The simulated time that the model saves against brute force, for a given error",
          "Example: mmsm efficiency capsid.mmm --error 0.05,0.01",
          Options{model_option(),
                  target_option(),
                  {"--error", "LIST", "Errors in the final yield (default: 0.1,0.05,0.02,0.01)"}} +
              solving_options() + resampling_options(),
          efficiency};
}

}  // namespace cli
