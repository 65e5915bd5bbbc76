#include "cli/resampling.h"

namespace cli {
namespace {

void summarise(Session& session, const Arguments& arguments) {
  const auto model = load_model(session, arguments);
  const Solving solving(session, arguments, model.get());
  const std::string signal = arguments.text("--signal");
  const auto print = [&](auto function, auto* source) {
    Result(session, function, source, &solving.options, solving.concentrations.data(),
           std::ssize(solving.concentrations), signal.c_str())
        .print();
  };
  if (!wants_bootstrap(arguments)) return print(mmsm_summarise, model.get());
  print(mmsm_bootstrap_summarise, make_bootstrap(session, arguments, model.get()).get());
}

}  // namespace

Command summarise_command() {
  Options conditions = solving_options();
  std::erase_if(conditions, [](const Option& option) {
    return option.name == "--protocol" || option.name == "--smoothing" ||
           option.help.starts_with("Mass action");
  });
  return {"summarise",
          "Give a signal's lag time, half time, equilibrium and critical concentration",
          "Example: mmsm summarise shell.mmm --signal scattering --concentration 2uM,5uM,10uM "
          "--bootstrap 200",
          Options{model_option(),
                  {"--signal", "NAME", "Such as scattering, bound or n12", Option::single, true}} +
              conditions + resampling_options(),
          summarise};
}

}  // namespace cli
