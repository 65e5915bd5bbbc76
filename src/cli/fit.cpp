#include "cli/stages.h"

namespace cli {
namespace {

void fit(Session& session, const Arguments& arguments) {
  const auto which = arguments.choice("--table", {"parameters", "summary", "samples", "points"});
  const std::string signal = arguments.text("--signal");
  const std::vector<std::string> freed = arguments.items("--free");
  const std::vector<std::string> fixed = arguments.items("--fix");
  const std::vector<const char*> freed_pointers = c_strings(freed);
  const std::vector<const char*> fixed_pointers = c_strings(fixed);
  const mmsm_fit_options options{
      sizeof options,        signal.c_str(),    freed_pointers.data(),       std::ssize(freed),
      fixed_pointers.data(), std::ssize(fixed), arguments.whole("--seed", 0)};
  const auto result = session.make<mmsm_fit>(mmsm_fit_create, load_model(session, arguments).get(),
                                             arguments.text("DATA").c_str(), &options);
  // The result comes first, so that a file that cannot be written does not lose it.
  Result(session, mmsm_fit_table, result.get(), which).print();
  if (arguments.has("--output"))
    session.call(mmsm_fit_save, result.get(), arguments.text("--output").c_str());
}

}  // namespace

Command fit_command() {
  return {"fit",
          "Fit a model to measured curves and end points",
          "It frees time_unit, bond_energy and scale. The other parameters are baseline, baselines "
          "(one per curve), "
          "dead_time, concentration_unit, concentration_power, constants (all of them), and each "
          "reaction, such as "
          "'2 n1 -> n2'.\n\n"
          "Example: mmsm fit shell.mmm plate.csv --signal scattering --free baseline -o fit",
          {model_option(),
           {"DATA", "FILE",
            "A table with concentration, time and signal, or with time and a column per sample",
            Option::single, true},
           {"--signal", "NAME", "What was recorded, such as scattering, bound or n12",
            Option::single, true},
           {"-o,--output", "DIR", "Write fitted.mmm, the tables and report.html"},
           {"--free", "NAME[=START]", "Fit this parameter too. Can be repeated", Option::repeated},
           {"--fix", "NAME[=VALUE]", "Hold this one. Can be repeated", Option::repeated},
           setting_option(),
           {"--table", "NAME", "parameters (the default), summary, samples or points"},
           {"--seed", "S", "The random seed (default: 0)"}},
          fit};
}

}  // namespace cli
